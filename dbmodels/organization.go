package dbmodels

import "time"

// Organization is a scope that accounts share.
type Organization struct {
	Record
	Named
	Slug    string
	Partner bool
}

// OrganizationRole is a member's role in an organization.
type OrganizationRole string

// The roles of a member.
const (
	Owner           OrganizationRole = "OWNER"
	Viewer          OrganizationRole = "VIEWER"
	ProjectsManager OrganizationRole = "PROJECTS_MANAGER"
	Developer       OrganizationRole = "DEVELOPER"
)

// OrganizationRoles lists every role.
var OrganizationRoles = []OrganizationRole{Owner, Viewer, ProjectsManager, Developer}

var roleTitles = map[OrganizationRole]string{
	Owner: "Owner", Viewer: "Viewer", ProjectsManager: "Projects Manager", Developer: "Developer",
}

// Title returns the role's display name.
func (r OrganizationRole) Title() string { return roleTitles[r] }

// Membership makes an account a member of an organization, with a role.
type Membership struct {
	Record
	OrganizationID string
	AccountID      string
	Role           OrganizationRole

	Account      *Account      `bun:"rel:belongs-to"`
	Organization *Organization `bun:"rel:belongs-to"`
}

// TwoFactorEnabled reports whether the member has two-factor authentication on. It is the only
// private detail of an account that other members can see.
func (m *Membership) TwoFactorEnabled() bool { return m.Account.TwoFactor }

// Mandate lets a partner's members enter a client's projects, once approved.
type Mandate struct {
	Record
	PartnerID  string
	ClientID   string
	ApprovedAt *time.Time
}
