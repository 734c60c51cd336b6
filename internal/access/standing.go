package access

import (
	"slices"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
)

// Standing is everything that connects one caller to one object: roles, grants and ownership.
// Every rule is a function of it. An object that does not exist gives a stranger's standing.
type Standing struct {
	Caller *Caller
	// ID is the object's.
	ID string
	// ScopeID is the scope that the object is in, if any.
	ScopeID string
	// MemberRole is the account's role in that scope, if it is a member.
	MemberRole *dbmodels.OrganizationRole
	// Project is the project that the object is or belongs to, if any.
	Project *dbmodels.Project

	gate *Gate
	// scopeSuspended is set if the scope that the object is in is suspended.
	scopeSuspended bool
	// grants are the account's ways into Project, as they were read at readAt.
	grants []Grant
	readAt time.Time
	// holder is the ID or the email address of the account that the object is, belongs to or is addressed to.
	holder string
}

// applyLimits removes what the caller's credential does not reach.
func (s *Standing) applyLimits() {
	if s.Caller.OnlyScopeID != nil {
		s.holder = ""
	}
	if !s.Caller.Reaches(s.ScopeID) {
		*s = Standing{Caller: s.Caller, ID: s.ID, gate: s.gate, readAt: s.readAt}
	}
}

// Decision says whether the caller may enter the object's project.
func (s *Standing) Decision() *Decision {
	var target *Target
	if s.Project != nil {
		target = &Target{Project: s.Project, OwnerSuspended: s.scopeSuspended}
	}
	d := Decide(s.Caller, target, s.grants, s.readAt)
	d.memberRole = s.MemberRole
	return d
}

// hasWayIn is also true if the project then refuses the caller, for a suspension or for lack of a second factor.
func (s *Standing) hasWayIn() bool { return firstGrant(s.grants, s.readAt) != nil }

// CollaboratorRole returns the account's role in the project, or nil if it is not a collaborator.
func (s *Standing) CollaboratorRole() *dbmodels.ProjectRole {
	if grant := firstGrant(s.grants, s.readAt); grant != nil && grant.Path == AsCollaborator {
		return grant.Role
	}
	return nil
}

// isHolder reports whether the object is the caller's account, belongs to it or is addressed to it.
// A service key that may read counts as the holder of all such objects.
func (s *Standing) isHolder() bool {
	account := s.Caller.Account
	if account == nil {
		return s.holder != "" && s.Caller.Has(dbmodels.LevelRead)
	}
	return s.holder == account.ID || s.holder == account.Email && account.EmailVerified
}

// Permissions are what the caller may do in the object's scope.
func (s *Standing) Permissions() []Permission {
	switch {
	case s.ScopeID == "":
		return nil
	case s.Caller.Account == nil:
		return levelTable[s.Caller.Level]
	case s.ScopeID == s.Caller.Account.ID:
		return everything
	case s.MemberRole != nil:
		return roleTable[*s.MemberRole]
	default:
		return nil
	}
}

// Can reports whether the caller holds a permission in the object's scope.
func (s *Standing) Can(permission Permission) bool {
	return slices.Contains(s.Permissions(), permission)
}
