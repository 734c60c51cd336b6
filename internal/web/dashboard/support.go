package dashboard

import (
	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func supportPage() page {
	return page{view: "support", load: loadSupport, actions: actions{
		"reset-two-factor": func(v *visit) (outcome, error) {
			_, err := client.ResetTwoFactor(v.ctx, v, v.field("email"), v.field("reason"))
			return done("Two-factor authentication is off for %s.", v.field("email")), err
		},
		"set-partner": func(v *visit) (outcome, error) {
			_, err := client.SetPartnerStatus(v.ctx, v, v.field("slug"), true)
			return done("%s is in the partner program.", v.field("slug")), err
		},
		"unset-partner": func(v *visit) (outcome, error) {
			_, err := client.SetPartnerStatus(v.ctx, v, v.field("slug"), false)
			return done("%s is out of the partner program.", v.field("slug")), err
		},
		"grant-plan": func(v *visit) (outcome, error) {
			return done("The plan is granted to %s.", v.field("scope")), v.grantPlan(v.field("scope"))
		},
	}}
}

func loadSupport(v *visit) (outcome, error) {
	if !v.Me.Staff {
		return outcome{}, errNotFound
	}
	plans, err := v.planChoices()
	return show(plans), err
}

func (v *visit) planChoices() (plans []choice, err error) {
	res, err := client.Plans(v.ctx, v)
	for _, plan := range res.Plans {
		plans = append(plans, choice{plan.Key, plan.Name})
	}
	return plans, err
}

// addPlanFields adds the fields that grantPlan reads.
func addPlanFields(plans []choice, d dialog) dialog {
	plan, endsAt := d.Field("plan", "Plan"), d.Field("endsAt", "Last day (optional)")
	plan.Type, plan.Choices = "select", append([]choice{{"", "Choose a plan"}}, plans...)
	endsAt.Type, endsAt.Optional = "date", true
	d.Fields = append(d.Fields, plan, endsAt)
	return d
}

// grantPlan grants the posted plan to the scope that has this slug or email address.
func (v *visit) grantPlan(scope string) error {
	endsAt, err := startOfDay("endsAt", v.field("endsAt"), 1) // The whole of the last day is included.
	if err != nil {
		return err
	}
	_, err = client.GrantPlan(v.ctx, v, scope, v.field("plan"), endsAt)
	return err
}

func webhooksPage() page {
	return page{
		view: "webhooks",
		load: func(v *visit) (outcome, error) {
			status := client.WebhookDeliveryStatus(v.query("status"))
			return showFound(client.Webhooks(v.ctx, v, v.cursor("after"), status))
		},
		actions: actions{"redeliver": func(v *visit) (outcome, error) {
			_, err := client.RedeliverWebhook(v.ctx, v, v.field("id"))
			return done("It will be sent again."), err
		}},
	}
}
