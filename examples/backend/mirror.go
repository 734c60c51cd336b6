package main

import (
	"context"
	"net/http"
)

// mirrorAll runs at the start. A real product mirrors a user or a company whenever it changes.
func (a *app) mirrorAll(ctx context.Context) error {
	for _, u := range append([]*user{a.company.owner}, a.company.viewers...) {
		if err := a.mirrorUser(ctx, u); err != nil {
			return err
		}
	}
	return a.mirrorCompany(ctx, a.company)
}

// mirrorUser creates the user's account, or updates its name and email address.
func (a *app) mirrorUser(ctx context.Context, u *user) error {
	var data struct{ ProvisionAccount struct{ ID string } }
	err := a.orgdeck.do(ctx, `mutation ($id: String!, $email: String!, $name: String!) {
		provisionAccount(externalId: $id, email: $email, name: $name) { id }
	}`, variables{"id": u.id, "email": u.email, "name": u.name}, &data)
	if err == nil {
		u.accountID = data.ProvisionAccount.ID
	}
	return err
}

// mirrorCompany makes an organization with members and projects. If it fails halfway, call it again.
func (a *app) mirrorCompany(ctx context.Context, c *company) error {
	var data struct{ ProvisionOrganization struct{ ID string } }
	err := a.orgdeck.do(ctx, `mutation ($id: String!, $name: String!, $owner: ID!) {
		provisionOrganization(externalId: $id, name: $name, ownerId: $owner) { id }
	}`, variables{"id": c.id, "name": c.name, "owner": c.owner.accountID}, &data)
	if err != nil {
		return err
	}
	c.organizationID = data.ProvisionOrganization.ID

	for _, viewer := range c.viewers {
		err := a.orgdeck.do(ctx, `mutation ($organization: ID!, $account: ID!) {
			provisionMember(organizationId: $organization, accountId: $account, role: VIEWER) { id }
		}`, variables{"organization": c.organizationID, "account": viewer.accountID}, nil)
		if err != nil {
			return err
		}
	}
	for _, s := range c.sites {
		err := a.orgdeck.do(ctx, `mutation ($id: String!, $organization: ID!, $name: String!) {
			provisionProject(externalId: $id, scopeId: $organization, name: $name) { id }
		}`, variables{"id": s.id, "organization": c.organizationID, "name": s.name}, nil)
		if err != nil {
			return err
		}
	}
	return nil
}

// invite needs no guard of its own, because Orgdeck applies the rights of the user that it acts for.
func (a *app) invite(w http.ResponseWriter, r *http.Request) {
	err := a.orgdeck.actingFor(userOf(r).id).do(r.Context(), `mutation ($organization: ID!, $email: String!) {
		inviteMember(organizationId: $organization, email: $email, role: VIEWER) { id }
	}`, variables{"organization": a.company.organizationID, "email": r.PostFormValue("email")}, nil)
	if err != nil {
		fail(w, err)
		return
	}
	w.WriteHeader(http.StatusNoContent)
}

// openDashboard sends the user to Orgdeck's dashboard, signed in.
func (a *app) openDashboard(w http.ResponseWriter, r *http.Request) {
	var data struct{ CreateDashboardLink string }
	err := a.orgdeck.do(r.Context(), `mutation ($account: ID!) { createDashboardLink(accountId: $account) }`,
		variables{"account": userOf(r).accountID}, &data)
	if err != nil {
		fail(w, err)
		return
	}
	http.Redirect(w, r, data.CreateDashboardLink, http.StatusSeeOther)
}
