package dashboard

import (
	"cmp"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

// openCustomer makes the customer the scope of a console page. That scope has no permissions, so the
// parts that the console shares with the ordinary pages draw none of their controls.
func (v *visit) openCustomer(id string) error {
	res, err := client.FindCustomer(v.ctx, v, id)
	if err != nil {
		return err
	}
	c := res.Node
	if c == nil || !c.IsAccount() && c.Typename != "Organization" {
		return errNotFound
	}
	v.Customer, v.Scope = c, scope{ID: c.ID, Name: c.Name, Path: customerPath(c.ID)}
	if !c.IsAccount() {
		v.Scope.Organization = &client.Organization{Id: c.ID, Name: c.Name, Slug: c.Slug, Partner: c.Partner}
	}
	return nil
}

// customerPage returns one of a customer's pages. They share a heading, with its "View as" button.
func customerPage(view string, load step, own actions) page {
	if own == nil {
		own = actions{}
	}
	own["view-as"] = viewAsCustomer
	return page{view: view, as: asOperator, load: load, actions: own}
}

// viewAsCustomer views the dashboard as an account or, for an organization, as the chosen member.
func viewAsCustomer(v *visit) (outcome, error) {
	if v.Customer.IsAccount() {
		return v.startViewing(v.Customer.ID, homePath)
	}
	return v.startViewing(v.field("id"), organizationPath(v.Customer.Slug)+"/projects")
}

func customerOverviewPage() page {
	return customerPage("customer", loadCustomerOverview, actions{
		"grant-plan": func(v *visit) (outcome, error) {
			err := v.grantPlan(cmp.Or(v.Customer.Slug, v.Customer.Email))
			return done("The plan is granted to %s.", v.Customer.Name), err
		},
		"suspend": func(v *visit) (outcome, error) {
			_, err := client.Suspend(v.ctx, v, v.Customer.ID, v.field("reason"))
			return done("%s is suspended.", v.Customer.Name), err
		},
		"unsuspend": func(v *visit) (outcome, error) {
			_, err := client.Unsuspend(v.ctx, v, v.Customer.ID)
			return done("%s is no longer suspended.", v.Customer.Name), err
		},
		"erase": eraseCustomer,
	})
}

func loadCustomerOverview(v *visit) (outcome, error) {
	res, err := client.CustomerBilling(v.ctx, v, v.Customer.ID, "")
	if err != nil || res.Node == nil {
		return showFound(res.Node, err)
	}
	plans, err := v.planChoices()
	return show(map[string]any{"Billing": res.Node.Billing, "Plans": plans}), err
}

func loadCustomerMembers(v *visit) (outcome, error) {
	if v.Customer.IsAccount() {
		res, err := client.CustomerMemberships(v.ctx, v, v.Customer.ID, v.cursor("after"))
		return showFound(res.Node, err)
	}
	return v.loadMembers(v.Customer.Slug)
}

func loadCustomerProjects(v *visit) (outcome, error) {
	res, err := client.CustomerProjects(v.ctx, v, v.Customer.ID, v.cursor("after"), v.cursor("shared"))
	return showFound(res.Node, err)
}

func loadCustomerBilling(v *visit) (outcome, error) {
	res, err := client.CustomerBilling(v.ctx, v, v.Customer.ID, v.cursor("after"))
	if err != nil || res.Node == nil {
		return showFound(res.Node, err)
	}
	return show(res.Node.Billing), nil
}

// loadCustomerAuditLog reads an organization's log like the ordinary page, and an account's by its ID.
func loadCustomerAuditLog(v *visit) (outcome, error) {
	if !v.Customer.IsAccount() {
		return v.loadAuditLog(v.Customer.Slug, nil)
	}
	since, until, err := v.auditPeriod()
	if err != nil {
		return outcome{}, err
	}
	res, err := client.CustomerAuditLog(v.ctx, v, v.Customer.ID, v.cursor("after"),
		v.query("actorId"), v.query("action"), v.query("projectId"), since, until)
	if err != nil || res.Node == nil {
		return showFound(res.Node, err)
	}
	return show(v.newAuditView(res.Node, res.AuditActions, []choice{{v.Customer.ID, v.Customer.Name}})), nil
}

func customerProjectPage() page {
	return page{view: "customer-project", as: asOperator, load: func(v *visit) (outcome, error) {
		res, err := client.CustomerProject(v.ctx, v, v.r.PathValue("id"))
		if err != nil || res.Project == nil {
			return showFound(res.Project, err)
		}
		access, err := client.ProjectPeople(v.ctx, v, res.Project.Id, true, v.cursor("after"), v.query("search"))
		return show(map[string]any{"Facts": res.Project, "Project": access.Project}), err
	}}
}
