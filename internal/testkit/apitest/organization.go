package apitest

import "github.com/orgdeck/orgdeck/dbmodels"

// Scope is a Person's account or an Organization.
type Scope interface{ ScopeID() string }

// ScopeID implements Scope.
func (p *Person) ScopeID() string { return p.ID }

// Organization is an organization that a test has created.
type Organization struct {
	ID, Slug string
	// Founder is the person who created it. Methods such as Invite and WithMember act as this
	// person.
	Founder *Person
}

// ScopeID implements Scope.
func (o *Organization) ScopeID() string { return o.ID }

// CreateOrganization creates an organization with p as its Owner.
func (p *Person) CreateOrganization(name string) *Organization {
	p.W.T.Helper()
	made := p.Call("createOrganization", V{"name": name}, "id slug").OK()
	return &Organization{ID: made.ID(), Slug: made.Get("slug").Text(), Founder: p}
}

// Invite has the founder invite an email address, and returns the invitation's ID.
func (o *Organization) Invite(email string, role dbmodels.OrganizationRole) string {
	o.Founder.W.T.Helper()
	return o.Founder.Call("inviteMember", V{"organizationId": o.ID, "email": email, "role": role}).OK().ID()
}

// WithMember invites a person, who accepts.
func (o *Organization) WithMember(p *Person, role dbmodels.OrganizationRole) *Organization {
	p.W.T.Helper()
	p.Call("acceptInvitation", V{"id": o.Invite(p.Email, role)}).OK()
	return o
}

// WithOwner adds an Owner.
func (o *Organization) WithOwner(p *Person) *Organization { return o.WithMember(p, dbmodels.Owner) }

// WithViewer adds a Viewer.
func (o *Organization) WithViewer(p *Person) *Organization { return o.WithMember(p, dbmodels.Viewer) }

// AsPartner has a member of staff accept the organization into the partner program.
func (o *Organization) AsPartner(staff *Person) *Organization {
	staff.W.T.Helper()
	staff.Call("setPartnerStatus", V{"slug": o.Slug, "partner": true}).OK()
	return o
}

// Unlimited has a member of staff grant the organization the plan that has no limits.
func (o *Organization) Unlimited(staff *Person) *Organization {
	staff.W.T.Helper()
	staff.Call("grantPlan", V{"scope": o.Slug, "plan": "enterprise"}).OK()
	return o
}

// MandateFrom has this partner request a mandate and the client approve it. It returns the
// mandate's ID.
func (o *Organization) MandateFrom(client *Organization) string {
	o.Founder.W.T.Helper()
	id := o.Founder.Call("requestMandate", V{"partnerId": o.ID, "clientSlug": client.Slug}).OK().ID()
	client.Founder.Call("approveMandate", V{"id": id}).OK()
	return id
}

// MembershipOf returns the ID of a member's membership.
func (o *Organization) MembershipOf(p *Person) string {
	p.W.T.Helper()
	memberships := p.Me("memberships(first: 100) { nodes { id organization { id } } }").Get("memberships.nodes")
	return idWhere(memberships, "organization.id", o.ID)
}

func idWhere(list Value, path, want string) string {
	for _, item := range list.List() {
		if item.Get(path).Text() == want {
			return item.ID()
		}
	}
	panic("apitest: no item has " + path + " " + want + " in " + list.JSON())
}
