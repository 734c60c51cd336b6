package billing_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestOneAccountTriesAtMost50CardsAndPaymentsAnHourInAllItsScopes(t *testing.T) {
	w := apitest.New(t, func(c *server.Config) { c.RateLimits = "on" })
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme").WithOwner(bob)
	elsewhere := ada.On(w.Replica())
	upgrade := apitest.V{"scopeId": acme.ID, "plan": "professional"}

	ada.AddCard(acme, payment.TokenFailsEachCharge)
	for range 16 {
		ada.Call("setPaymentMethod", apitest.V{"scopeId": ada.ID, "token": "pm_unknown"}).Fails(fault.BadInput)
		elsewhere.Call("startPaymentMethodSetup", apitest.V{"scopeId": acme.ID}).OK()
		elsewhere.Call("changePlan", upgrade).Fails(fault.PaymentRequired)
	}
	ada.Call("startPaymentMethodSetup", apitest.V{"scopeId": ada.ID}).OK()

	ada.Call("setPaymentMethod", apitest.V{"scopeId": acme.ID, "token": payment.TokenPays}).Fails(fault.RateLimited)
	ada.Call("startPaymentMethodSetup", apitest.V{"scopeId": acme.ID}).Fails(fault.RateLimited)
	elsewhere.Call("changePlan", upgrade).Fails(fault.RateLimited)
	require.Equal(t, 16, w.Count("SELECT count(*) FROM charges"))

	bob.Buy(acme, "professional")
	ada.Call("changePlan", apitest.V{"scopeId": acme.ID, "plan": "developer"}).OK() // cancelling is never limited
	w.Clock.Advance(time.Hour)
	ada.AddCard(ada, payment.TokenPays)
}
