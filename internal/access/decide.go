package access

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Denial is why an account may not enter.
type Denial string

// The values of the schema's AccessDenial.
const (
	NoAccess          Denial = "NO_ACCESS"
	Suspended         Denial = "SUSPENDED"
	TwoFactorRequired Denial = "TWO_FACTOR_REQUIRED"
)

// Target is a project, with what the state of its owner adds to the decision.
type Target struct {
	*dbmodels.Project
	OwnerSuspended bool
}

// Decision is whether a caller may enter a project, with what, and why.
type Decision struct {
	Account *dbmodels.Account
	Allowed bool
	// Via and Role are those of the way in, if there is one. They stay set when entry is refused.
	Via            *Path
	Role           *dbmodels.ProjectRole
	Denial         *Denial
	FullPrivileges bool
	Permissions    []string

	// The rest only serves to word the decision.
	project    *Target
	grant      *Grant
	memberRole *dbmodels.OrganizationRole
}

// Decide is the entry decision. It reads nothing but its arguments: grants are those of the
// caller's account for the project, in any order, and project is nil if there is none.
func Decide(caller *Caller, project *Target, grants []Grant, now time.Time) *Decision {
	d := &Decision{Account: caller.Account, project: project}
	if project != nil && caller.Account != nil && caller.Reaches(project.ScopeID) {
		d.grant = firstGrant(grants, now)
	}
	if d.grant == nil {
		d.Denial = new(NoAccess)
		return d
	}

	d.Via, d.Role = &d.grant.Path, d.grant.Role
	switch {
	case caller.Suspended || project.OwnerSuspended:
		d.Denial = new(Suspended)
	case project.RequiresTwoFactor && !caller.Account.TwoFactor:
		d.Denial = new(TwoFactorRequired)
	default:
		d.Allowed, d.Permissions = true, d.grant.Permissions
		d.FullPrivileges = d.Role == nil || d.Role.FullPrivileges
	}
	return d
}

// Permits reports whether the caller may enter and, unless permission is nil, holds that permission.
func (d *Decision) Permits(permission *string) bool {
	return d.Allowed && (permission == nil || slices.Contains(d.Permissions, *permission))
}

// Until returns when the way in ends by itself, or nil.
func (d *Decision) Until() *time.Time {
	if d.grant == nil {
		return nil
	}
	return d.grant.Until
}

// firstGrant returns the grant whose way comes first in the table, among those that hold now.
// Of two grants by the same way it takes the lower ThroughID, so that the answer never varies.
func firstGrant(grants []Grant, now time.Time) (first *Grant) {
	for i, grant := range grants {
		if grant.Paused || grant.endedBy(now) {
			continue
		}
		if first == nil ||
			cmp.Or(rankOf(grant.Path)-rankOf(first.Path), cmp.Compare(grant.ThroughID, first.ThroughID)) < 0 {
			first = &grants[i]
		}
	}
	return first
}

// Refusal is the error for an entry that is not allowed, and nil for one that is.
func (d *Decision) Refusal() error {
	switch {
	case d.Allowed:
		return nil
	case *d.Denial == Suspended:
		return fault.Suspended.New("%s is shut while %s is suspended.", d.project.Name, d.whoIsSuspended())
	case *d.Denial == TwoFactorRequired:
		return fault.TwoFactorRequired.New(
			"%s requires two-factor authentication. Turn it on in your account first.", d.project.Name)
	default:
		return fault.Forbidden.New(
			"Your role does not enter projects. Ask to be invited to this one as a collaborator.")
	}
}

// Explanation is the decision in one sentence.
func (d *Decision) Explanation() string {
	if d.Via == nil {
		if d.memberRole != nil {
			return fmt.Sprintf("May not enter: a %s enters a project only as its collaborator.", d.memberRole.Title())
		}
		return "May not enter: is neither a collaborator nor a member."
	}
	capacity := ways[rankOf(*d.Via)].explain(d)
	switch {
	case !d.Allowed && *d.Denial == Suspended:
		return fmt.Sprintf("May not enter while %s is suspended, and would otherwise enter as %s.",
			d.whoIsSuspended(), capacity)
	case !d.Allowed:
		return "Needs two-factor authentication to enter as " + capacity + "."
	case d.FullPrivileges:
		return "Enters with full privileges as " + capacity + "."
	default:
		return "Enters as " + capacity + "."
	}
}

func (d *Decision) whoIsSuspended() string {
	switch {
	case !d.project.OwnerSuspended:
		return "the account"
	case dbmodels.KindOf(d.project.ScopeID) == dbmodels.KindOrganization:
		return "the organization"
	default:
		return "the project's owner"
	}
}

// Equal reports whether two decisions give the same rights for the same reason.
func (d *Decision) Equal(other *Decision) bool {
	return d.Explanation() == other.Explanation() && slices.Equal(d.Permissions, other.Permissions)
}
