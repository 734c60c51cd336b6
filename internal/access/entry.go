package access

import (
	"fmt"
	"slices"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Path is a way into a project.
type Path string

// The ways in, in the order in which they apply.
const (
	AsPersonalOwner    Path = "PERSONAL_OWNER"
	AsCollaborator     Path = "COLLABORATOR"
	ByOrganizationRole Path = "ORGANIZATION_ROLE"
	ByMandate          Path = "MANDATE"
)

// Denial is why an account may not enter.
type Denial string

// The reasons to refuse entry.
const (
	NoAccess          Denial = "NO_ACCESS"
	TwoFactorRequired Denial = "TWO_FACTOR_REQUIRED"
)

// Entry is whether an account may enter a project, with what, and why.
type Entry struct {
	Account        *dbmodels.Account
	Allowed        bool
	Via            *Path
	Denial         *Denial
	Role           *dbmodels.ProjectRole
	FullPrivileges bool
	Permissions    []string

	standing *Standing
}

// wayIn is the manual's table: the first line that applies decides.
func (s *Standing) wayIn() Path {
	switch {
	case s.Project == nil:
		return ""
	case s.ownsScope():
		return AsPersonalOwner
	case s.ProjectRole != nil:
		return AsCollaborator
	case s.Can(EnterAllProjects):
		return ByOrganizationRole
	case s.partnerName != nil:
		return ByMandate
	default:
		return ""
	}
}

// Entry decides whether the account may enter the object's project.
func (s *Standing) Entry() *Entry {
	entry := &Entry{Account: s.Account, standing: s}
	via := s.wayIn()
	if via == "" {
		entry.Denial = new(NoAccess)
		return entry
	}
	entry.Via = &via
	if via == AsCollaborator {
		entry.Role = s.ProjectRole
	}
	if s.Project.RequiresTwoFactor && !s.Account.TwoFactor {
		entry.Denial = new(TwoFactorRequired)
		return entry
	}
	entry.Allowed = true
	entry.FullPrivileges = entry.Role == nil || entry.Role.FullPrivileges
	entry.Permissions = s.gate.PermissionsOf(entry.Role)
	return entry
}

// PermissionsOf lists what a role holds of the catalogue's permissions, in its
// order. Full privileges, and a nil role, hold them all.
func (g *Gate) PermissionsOf(role *dbmodels.ProjectRole) []string {
	if role == nil || role.FullPrivileges {
		return g.permissions
	}
	return slices.DeleteFunc(slices.Clone(g.permissions), func(key string) bool { return !slices.Contains(role.Permissions, key) })
}

// Refusal is the error for an entry that is not allowed, and nil for one that is.
func (e *Entry) Refusal() error {
	switch {
	case e.Allowed:
		return nil
	case *e.Denial == TwoFactorRequired:
		return fault.TwoFactorRequired.New("%s requires two-factor authentication. Turn it on in your account first.", e.standing.Project.Name)
	default:
		return fault.Forbidden.New("Your role does not enter projects. Ask to be invited to this one as a collaborator.")
	}
}

// Explanation is the decision in one sentence.
func (e *Entry) Explanation() string {
	s := e.standing
	if e.Via == nil {
		if s.MemberRole != nil {
			return fmt.Sprintf("May not enter: a %s enters a project only as its collaborator.", s.MemberRole.Title())
		}
		return "May not enter: is neither a collaborator nor a member."
	}
	var capacity string
	switch *e.Via {
	case AsPersonalOwner:
		capacity = "the project's owner"
	case AsCollaborator:
		capacity = "a collaborator in the role " + e.Role.Name
		if s.MemberRole != nil {
			capacity += ", which takes precedence over being the organization's " + s.MemberRole.Title()
		}
	case ByOrganizationRole:
		capacity = "the organization's " + s.MemberRole.Title()
	case ByMandate:
		capacity = "a member of " + *s.partnerName + ", a partner with a mandate"
	}
	switch {
	case !e.Allowed:
		return "Needs two-factor authentication to enter as " + capacity + "."
	case e.FullPrivileges:
		return "Enters with full privileges as " + capacity + "."
	default:
		return "Enters as " + capacity + "."
	}
}

// Equal reports whether two decisions tell the same.
func (e *Entry) Equal(other *Entry) bool {
	return e.Explanation() == other.Explanation() && slices.Equal(e.Permissions, other.Permissions)
}
