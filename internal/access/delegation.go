package access

import (
	"cmp"
	"context"
	"slices"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// RequireCovers refuses a role that holds a permission which the caller lacks, unless the caller
// manages the project from the owning scope. Check every role that someone gives, edits or takes away.
func (s *Standing) RequireCovers(field string, role *dbmodels.ProjectRole) error {
	own := s.CollaboratorRole()
	if s.Can(ManageProjects) || own != nil && own.FullPrivileges {
		return nil
	}
	if role.FullPrivileges || own == nil {
		return fault.Forbidden.On(field, "The role %s has full privileges, which you lack.", role.Name)
	}
	for _, key := range s.gate.PermissionsOf(role) {
		if !slices.Contains(own.Permissions, key) {
			return fault.Forbidden.On(field, "The role %s holds the permission %s, which you lack.", role.Name, key)
		}
	}
	return nil
}

// RoleToGive returns the role in the argument `roleId`, if it belongs to the project and the caller may give it.
func (s *Standing) RoleToGive(ctx context.Context, tx *postgres.Tx, roleID string) (*dbmodels.ProjectRole, error) {
	role, err := postgres.Find[dbmodels.ProjectRole](ctx, tx, "id = ? AND project_id = ?", roleID, s.Project.ID)
	if role == nil {
		return nil, cmp.Or(err, fault.Missing("roleId"))
	}
	return role, s.RequireCovers("roleId", role)
}

// RequireMayEnd refuses to end a collaboration if its account would then have full privileges by
// another way in, unless the caller manages the project from the owning scope. Otherwise a
// Developer who was limited to Read-only could lift that limit by leaving.
func (s *Standing) RequireMayEnd(collaborator *Standing) error {
	// A paused grant counts, since it would let them in as soon as the pause is over.
	hasOther := slices.ContainsFunc(collaborator.grants, func(g Grant) bool {
		return g.Path != AsCollaborator && !g.endedBy(collaborator.readAt)
	})
	role := collaborator.CollaboratorRole()
	if role == nil || role.FullPrivileges || !hasOther || s.Can(ManageProjects) {
		return nil
	}
	return fault.Forbidden.New("Without this collaboration %s would enter with full privileges. "+
		"Only someone who manages the owner's projects may end it.", collaborator.Caller.Account.Name)
}

// MayLeave reports whether the caller is a collaborator who may end their own collaboration.
func (s *Standing) MayLeave() bool { return s.CollaboratorRole() != nil && s.RequireMayEnd(s) == nil }

// RequireMaySetTwoFactor refuses to turn the project's two-factor requirement on or off for someone
// without a second factor. They would shut themselves out, or let themselves in with a password alone.
func (s *Standing) RequireMaySetTwoFactor(required bool) error {
	const field = "requiresTwoFactor"
	switch {
	case required == s.Project.RequiresTwoFactor || s.Caller.Account == nil || s.Caller.Account.TwoFactor:
		return nil
	case required:
		return fault.TwoFactorRequired.On(field,
			"Turn on two-factor authentication for your own account first, or you would be shut out.")
	default:
		return fault.TwoFactorRequired.On(field,
			"Only someone with two-factor authentication can lift this requirement. Turn it on for your account first.")
	}
}

// CouldInviteMember reports whether the caller could invite someone to a role in the organization now.
func (s *Standing) CouldInviteMember(organization *dbmodels.Organization, role dbmodels.OrganizationRole) bool {
	return s.Can(ManageMembers) && RequireRoleExists(organization, role) == nil
}

// CouldInviteCollaborator reports whether the caller could invite someone to a role in the project now.
// It ignores suspensions, because a suspension only pauses an invitation and does not end it.
func (s *Standing) CouldInviteCollaborator(role *dbmodels.ProjectRole) bool {
	unsuspended := *s
	unsuspended.Caller, unsuspended.scopeSuspended = AsAccount(s.Caller.Account), false
	return Collaborator(catalog.ManageCollaborators, ManageProjects)(&unsuspended) == nil &&
		s.RequireCovers("", role) == nil
}

// CouldOffer reports whether the caller could offer the project to someone now.
func (s *Standing) CouldOffer() bool { return s.Can(TransferProjects) }
