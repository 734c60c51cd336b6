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
			endsAt, err := startOfDay("endsAt", v.field("endsAt"), 1) // The whole of the last day is included.
			if err != nil {
				return outcome{}, err
			}
			_, err = client.GrantPlan(v.ctx, v, v.field("scope"), v.field("plan"), endsAt)
			return done("The plan is granted to %s.", v.field("scope")), err
		},
	}}
}

func loadSupport(v *visit) (outcome, error) {
	if !v.Me.Staff {
		return outcome{}, errNotFound
	}
	res, err := client.Plans(v.ctx, v)
	var plans []choice
	for _, plan := range res.Plans {
		plans = append(plans, choice{plan.Key, plan.Name})
	}
	return show(plans), err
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
