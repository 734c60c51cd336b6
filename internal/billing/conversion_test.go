package billing_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func (c *customer) convert() *customer {
	org := c.Call("convertAccountToOrganization", V{"name": "Converted"}).OK()
	return c.as(c.Person, &apitest.Organization{ID: org.ID()})
}

func personalCustomer(t *testing.T) *customer {
	c := newCustomer(t)
	return c.as(c.Person, c.Person)
}

func TestConversionMovesThePlanTheCardAndTheInvoicesAndChargesNothing(t *testing.T) {
	account := personalCustomer(t).on("professional")
	const state = "plan { key } periodEndsAt paymentMethod { last4 } details { name } invoices { nodes { id } }"
	before := account.billing(state)

	org := account.convert()

	require.Equal(t, before, org.billing(state))
	require.JSONEq(t, `{"plan": {"key": "developer"}, "periodEndsAt": null,
		"paymentMethod": null, "details": null, "invoices": {"nodes": []}}`,
		account.billing(state).JSON())
	account.requireCharged(19900)

	again := account.on("enterprise").convert()
	org.advance(30 * day)
	require.Equal(t, "professional", org.plan())
	require.Equal(t, "enterprise", again.plan())
	require.ElementsMatch(t, []int64{19900, 99900, 19900, 99900}, org.stripe.Charged())
}

func TestPlanThatIsPaidForDuringAConversionGoesToTheOrganization(t *testing.T) {
	account := personalCustomer(t).withCard(payment.TokenPays)
	converted := make(chan *apitest.Result, 1)
	account.stripe.AfterNextCharge(func() {
		converted <- account.Call("convertAccountToOrganization", V{"name": "Converted"})
	})

	account.choose("professional", "MONTH").OK()

	org := account.as(account.Person, &apitest.Organization{ID: (<-converted).OK().ID()})
	require.Equal(t, "professional", org.plan())
	require.Equal(t, []string{"PAID"}, org.invoices().Texts("status"))
	require.Equal(t, "developer", account.plan())
	org.requireCharged(19900)
}

func TestConversionRacingARenewalAndANewProjectLosesNothing(t *testing.T) {
	const rounds = 8
	c := newCustomer(t)
	replica := c.W.Replica()
	for round := range rounds {
		person := c.W.SignUp(fmt.Sprint("person", round))
		account := c.as(person, person).on("professional")
		account.CreateProject(person, "Old")
		c.W.Clock.Advance(32 * day)
		person.Token()

		var org string
		codes := apitest.Together(3, func(i int) fault.Code {
			switch i {
			case 0:
				assert.NoError(t, replica.RunBilling())
				return ""
			case 1:
				return person.On(replica).Call("createProject", V{"scopeId": person.ID, "name": "New"}).Code()
			default:
				result := person.Call("convertAccountToOrganization", V{"name": "Converted"})
				if result.Code() == "" {
					org = result.Data.ID()
				}
				return result.Code()
			}
		})

		require.Equal(t, []fault.Code{"", "", ""}, codes)
		converted := c.as(person, &apitest.Organization{ID: org})
		projects := func(of *customer) int { return of.billing("usage { projects }").Get("usage.projects").Int() }
		require.Equal(t, 2, projects(account)+projects(converted))
		require.Equal(t, []string{"PAID", "PAID"}, converted.invoices().Texts("status"))
		require.Empty(t, account.invoices().List())
		require.Equal(t, "professional", converted.choose("developer", "MONTH").OK().Get("plan.key").Text())
	}
	c.requireCharged(slices.Repeat([]int64{19900}, 2*rounds)...)
}
