package access

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// suspended is the SQL for whether the scope with an ID is suspended. With EXISTS, the planner might read
// the whole table for each statement.
func suspended(scopeID string) string {
	return "((SELECT true FROM suspensions WHERE suspensions.scope_id = " + scopeID + ") IS NOT NULL)"
}

// IsSuspended reports whether an account or an organization is suspended.
func IsSuspended(ctx context.Context, tx *postgres.Tx, scopeID string) (bool, error) {
	return postgres.Exists[dbmodels.Suspension](ctx, tx, "scope_id = ?", scopeID)
}

// RequireNotSuspended refuses a change in a suspended account or organization. Only a service key that is
// not acting for an account may still make one.
func (s *Standing) RequireNotSuspended() error {
	switch {
	case !s.scopeSuspended || s.Caller.Account == nil:
		return nil
	case dbmodels.KindOf(s.ScopeID) == dbmodels.KindAccount:
		return fault.Suspended.New("The account that owns this project is suspended.")
	default:
		return fault.Suspended.New("This organization is suspended. " +
			"Its members can still read, pay, cancel, leave and remove people. Contact support for the rest.")
	}
}

// RequireAcceptable refuses to accept an invitation or an offer while its sender, or the scope that it
// comes from, is suspended. The standing is the sender's, to the organization or the project.
func (s *Standing) RequireAcceptable() error {
	if s.Caller.Suspended || s.scopeSuspended {
		return fault.Suspended.On("id", "This comes from an account or an organization that is suspended, "+
			"and cannot be accepted for now.")
	}
	return nil
}
