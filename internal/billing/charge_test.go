package billing_test

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/billing/payment/stripetest"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestTenSimultaneousUpgradesOnTwoReplicasChargeOnce(t *testing.T) {
	c := newCustomer(t).withCard(payment.TokenPays)
	replicas := []*customer{c, c.as(c.On(c.W.Replica()), c.org)}

	results := apitest.Together(10, func(i int) *apitest.Result {
		return replicas[i%2].choose("professional", "MONTH")
	})

	require.Equal(t, map[fault.Code]int{"": 10}, apitest.Codes(results))
	require.Equal(t, "professional", c.plan())
	require.Len(t, c.invoices().List(), 1)
	c.requireCharged(19900)
}

func TestTwoReplicasRenewEachScopeOnceWithoutAGapInTheNumbers(t *testing.T) {
	c := newCustomer(t)
	for i := range 6 {
		c.Buy(c.CreateOrganization(fmt.Sprint("Shop ", i)), "professional")
	}
	replicas := []*apitest.World{c.W, c.W.Replica()}
	c.W.Clock.Advance(30 * day)

	for _, err := range apitest.Together(4, func(i int) error { return replicas[i%2].RunBilling() }) {
		require.NoError(t, err)
	}

	c.requireCharged(slices.Repeat([]int64{19900}, 12)...)
	require.Equal(t, 12, c.W.Count("SELECT count(*) FROM invoices WHERE status = 'PAID' AND number <= '00000012'"))
}

func TestCrashBetweenTheChargeAndItsRecordEndsWithOneChargeAndThePlan(t *testing.T) {
	c := newCustomer(t).withCard(payment.TokenPays)
	// This simulates a crash: once the money has moved, every write to the charges table fails.
	c.stripe.AfterNextCharge(func() {
		_, err := c.W.DB.Exec("ALTER TABLE charges ADD CONSTRAINT crashed CHECK (false) NOT VALID")
		assert.NoError(t, err)
	})
	require.True(t, c.choose("professional", "MONTH").OK().Get("paymentPending").Bool())
	c.W.Stop()

	c = c.as(c.On(c.W.Replica()), c.org)
	_, err := c.W.DB.Exec("ALTER TABLE charges DROP CONSTRAINT crashed")
	require.NoError(t, err)
	c.stripe.ExpireKeys()
	c.advance(2 * day)

	require.Equal(t, "professional", c.plan())
	require.Equal(t, []string{"00000001"}, c.invoices().Texts("number"))
	c.requireCharged(19900)
}

// pending returns a customer who has asked for Professional. The provider's response was lost in an
// outage that has not ended yet.
func pending(t *testing.T, token string) *customer {
	c := newCustomer(t).withCard(token)
	c.stripe.LoseNextAnswer()
	answer := c.choose("professional", "MONTH").OK()
	require.True(t, answer.Get("paymentPending").Bool())
	require.Equal(t, "developer", answer.Get("plan.key").Text())
	return c
}

func TestUnknownOutcomeBlocksOtherChargesAndEndsWithOneChargeAndThePlan(t *testing.T) {
	c := pending(t, payment.TokenPays)

	require.True(t, c.choose("professional", "MONTH").OK().Get("paymentPending").Bool())
	c.choose("enterprise", "MONTH").Fails(fault.PaymentRequired)
	c.call("removePaymentMethod", nil).Fails(fault.InUse)
	c.Call("deleteOrganization", V{"id": c.org.ID}).Fails(fault.InUse)
	c.W.Clock.Advance(time.Minute)
	require.ErrorContains(t, c.W.RunBilling(), "unknown")
	c.stripe.SetDown(false)
	c.advance(time.Minute)

	require.JSONEq(t, `{"plan": {"key": "professional"}, "paymentPending": false}`,
		c.billing("plan { key } paymentPending").JSON())
	c.requireCharged(19900)
}

func TestCancellingWhileAnUpgradeIsPendingHoldsOnceItGoesThrough(t *testing.T) {
	c := pending(t, payment.TokenPays)

	c.choose("developer", "MONTH").OK()
	c.stripe.SetDown(false)
	c.advance(time.Minute)

	require.Equal(t, "professional", c.plan())
	c.advance(30 * day)
	require.Equal(t, "developer", c.plan())
	c.requireCharged(19900)
}

func TestPendingUpgradeThatTurnsOutDeclinedIsReportedAndOwesNothing(t *testing.T) {
	c := pending(t, payment.TokenFailsEachCharge)

	c.stripe.SetDown(false)
	c.advance(time.Minute)

	require.JSONEq(t, `{"plan": {"key": "developer"}, "paymentPending": false, "invoices": {"totalCount": 0}}`,
		c.billing("plan { key } paymentPending invoices { totalCount }").JSON())
	c.W.Mail.Take(c.Email, "payment for Acme failed")
}

func TestProvidersEventsMayComeLateTwiceAndOutOfOrder(t *testing.T) {
	c := pending(t, payment.TokenPays)
	c.stripe.SetDown(false)
	require.Equal(t, http.StatusOK, c.stripe.Deliver(c.W.URL, c.stripe.Events()[0]))
	require.Equal(t, "professional", c.plan())
	c.withCard(payment.TokenFailsEachCharge).choose("enterprise", "MONTH").Fails(fault.PaymentRequired)
	c.withCard(payment.TokenPays).choose("enterprise", "MONTH").OK()

	for _, event := range slices.Backward(slices.Repeat(c.stripe.Events(), 2)) {
		require.Equal(t, http.StatusOK, c.stripe.Deliver(c.W.URL, event))
	}

	require.Equal(t, "enterprise", c.plan())
	require.Len(t, c.invoices().List(), 2)
	c.requireCharged(19900, 80000)
}

func TestOutageRefusesClearlyUsesUpNoRetryAndEndsByItself(t *testing.T) {
	c := newCustomer(t).on("professional")
	c.stripe.SetDown(true)

	for _, result := range []*apitest.Result{
		c.choose("enterprise", "MONTH"),
		c.call("setPaymentMethod", V{"token": payment.TokenPays}),
		c.call("startPaymentMethodSetup", nil),
	} {
		require.Contains(t, result.Fails(fault.Internal).Message, "payment provider cannot be reached")
	}
	require.False(t, c.billing("paymentPending").Get("paymentPending").Bool())
	c.W.Clock.Advance(30 * day)
	for range 6 {
		c.W.Clock.Advance(4 * day)
		require.Error(t, c.W.RunBilling())
	}
	require.JSONEq(t, `{"pastDue": false, "paymentPending": true}`, c.billing("pastDue paymentPending").JSON())
	c.stripe.SetDown(false)
	c.advance(time.Minute)

	require.Equal(t, "professional", c.plan())
	c.requireCharged(19900, 19900)
	require.NotContains(t, c.W.Log.String(), stripetest.SecretKey)
}

// hangingProvider makes the first charge, and then withholds its outcome until the test says that the
// time limit has passed.
type hangingProvider struct {
	payment.Provider
	t        *testing.T
	hasHung  atomic.Bool
	hanging  chan struct{}
	timedOut <-chan struct{}
}

func (p *hangingProvider) Collect(ctx context.Context, reference string) error {
	err := p.Provider.Collect(ctx, reference)
	if p.hasHung.Swap(true) {
		return err
	}
	assert.NoError(p.t, err)
	deadline, limited := ctx.Deadline()
	assert.True(p.t, limited && time.Until(deadline) <= apitest.Patience, "the call must have a time limit")
	close(p.hanging)
	<-p.timedOut
	return context.DeadlineExceeded
}

func TestHangingProviderHoldsNoLockAndIsGivenUpOn(t *testing.T) {
	c := newCustomer(t).withCard(payment.TokenPays)
	timeLimit, timeOut := context.WithCancel(t.Context())
	defer timeOut()
	provider := &hangingProvider{
		Provider: c.stripe.Provider(""), t: t, hanging: make(chan struct{}), timedOut: timeLimit.Done(),
	}
	replica := c.W.Replica(func(config *server.Config) { config.Provider = provider })
	c = c.as(c.On(replica), c.org)

	upgrade := make(chan *apitest.Result, 1)
	go func() { upgrade <- c.choose("professional", "MONTH") }()
	select {
	case <-provider.hanging:
	case result := <-upgrade:
		t.Fatalf("the upgrade ended without a charge: %+v", result.Errors)
	}
	c.call("createProject", V{"name": "Meanwhile"}).OK()
	timeOut()

	require.True(t, (<-upgrade).OK().Get("paymentPending").Bool())
	c.advance(time.Minute)
	require.JSONEq(t, `{"plan": {"key": "professional"}, "usage": {"projects": 1}}`,
		c.billing("plan { key } usage { projects }").JSON())
	c.requireCharged(19900)
}
