package dashboard_test

import (
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestAPlanChangesOnlyForTheQuotedAmount(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	ada.Buy(ada, "professional")
	b, enterprise := signedIn(ada), "/account/billing/plan?plan=enterprise"
	quoted := b.get(enterprise).all(regexp.MustCompile(`name="expectedTotal" value="(\d+)"`))[0]
	w.Clock.Advance(3 * 24 * time.Hour)

	stale := b.post(enterprise, "change", "expectedTotal", quoted)
	require.Equal(t, http.StatusUnprocessableEntity, stale.status)
	require.Len(t, stale.all(errorPattern), 1)

	cancelled := b.do("/account/billing/plan?plan=developer", "change", "expectedTotal", "0")
	require.Contains(t, cancelled, "Keep Professional")
	require.Contains(t, b.do("/account/billing", "remove-card"), "The card is removed.")
}

func TestAnOverdueInvoiceIsShownAndPaid(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	ada.Buy(ada, "professional")
	ada.AddCard(ada, payment.TokenFailsEachCharge)
	w.Clock.Advance(32 * 24 * time.Hour)
	require.NoError(t, w.RunBilling())
	b := signedIn(ada)

	page := b.get("/account/billing")
	require.Contains(t, page.body, "An invoice is overdue.")
	invoice := page.all(regexp.MustCompile(`name="id" value="([^"]*)"`))[0]
	require.Len(t, b.post("/account/billing", "pay", "id", invoice).all(errorPattern), 1)

	ada.AddCard(ada, payment.TokenPays)
	require.NotContains(t, b.do("/account/billing", "pay", "id", invoice), "overdue")
}

func TestWithoutPaymentsNoPlanOrCardIsOffered(t *testing.T) {
	w := apitest.New(t, func(c *server.Config) { c.Payments = "off" })

	page := signedIn(w.SignUp("ada")).get("/account/billing")

	require.Contains(t, page.body, "mailto:help@example.com")
	require.NotContains(t, page.body, "/billing/plan")
	require.NotContains(t, page.all(actionPattern), "add-card")
}

func TestAPlanThatOnlySupportGrantsIsNotOfferedAsFree(t *testing.T) {
	const plans = "plans:\n  - {key: free, name: Starter}\n  - {key: custom, name: Bespoke}\n"
	w := apitest.New(t, apitest.WithCatalog(t, plans))

	page := signedIn(w.SignUp("ada")).get("/account/billing").body

	require.Contains(t, page, "Ask support")
	require.NotContains(t, page, "Choose Bespoke")
}

func TestThePlanChooserListsEachPlansFeatures(t *testing.T) {
	w := apitest.New(t, apitest.WithCatalog(t, `
features: [{key: exports, description: Export to PDF}, {key: pages, description: Published pages}]
plans:
  - {key: free, name: Starter, features: {pages: 10}}
  - {key: pro, name: Pro, monthly_price: 900, features: {exports: true, pages: 5000}}
`))
	b, features := signedIn(w.SignUp("ada")), regexp.MustCompile(`<span>((?:Export|Published).*?)</span>`)
	const pages = `Published pages: <span class="nowrap">`

	require.Equal(t, []string{pages + "10", "Export to PDF", pages + "5,000"}, b.get("/account/billing").all(features))
	require.Equal(t, []string{"Export to PDF", pages + "5,000"}, b.get("/account/billing/plan?plan=pro").all(features))
}
