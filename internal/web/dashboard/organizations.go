package dashboard

import (
	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func organizationsPage() page {
	return page{view: "organizations", load: func(v *visit) (outcome, error) {
		res, err := client.Organizations(v.ctx, v, 25, v.cursor("after"), v.query("search"))
		return showFound(res.Me, err)
	}}
}

func newOrganizationPage() page {
	return page{view: "new-organization", actions: actions{
		"create": func(v *visit) (outcome, error) {
			res, err := client.CreateOrganization(v.ctx, v, v.field("name"), v.field("slug"))
			if err != nil {
				return outcome{}, err
			}
			projects := organizationPath(res.CreateOrganization.Slug) + "/projects"
			return done("The organization is ready, and you are its Owner.").at(projects), nil
		},
	}}
}

func organizationSettingsPage() page {
	return page{view: "organization-settings", actions: actions{
		"rename": func(v *visit) (outcome, error) {
			res, err := client.RenameOrganization(v.ctx, v, v.Scope.ID, v.field("name"), v.field("slug"))
			if err != nil {
				return outcome{}, err
			}
			return done("The settings are saved.").at(organizationPath(res.RenameOrganization.Slug) + "/settings"), nil
		},
		"delete": func(v *visit) (outcome, error) {
			_, err := client.DeleteOrganization(v.ctx, v, v.Scope.ID)
			return done("%s is deleted.", v.Scope.Name).at(homePath), err
		},
	}}
}

func mandatesPage() page {
	return page{
		view: "mandates",
		load: func(v *visit) (outcome, error) {
			res, err := client.Mandates(v.ctx, v, v.slug(), v.cursor("after"))
			return showFound(res.Organization, err)
		},
		actions: actions{
			"request": func(v *visit) (outcome, error) {
				_, err := client.RequestMandate(v.ctx, v, v.Scope.ID, v.field("clientSlug"))
				return done("The client’s Owners have been asked."), err
			},
			"approve": func(v *visit) (outcome, error) {
				_, err := client.ApproveMandate(v.ctx, v, v.field("id"))
				return done("The mandate is approved."), err
			},
			"end": func(v *visit) (outcome, error) {
				_, err := client.EndMandate(v.ctx, v, v.Scope.ID, v.field("id"))
				return done("The mandate has ended."), err
			},
		},
	}
}
