package access

import (
	"slices"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// RequireCovers refuses a role that holds more than the account does, unless it
// manages the project from the owning scope. It is asked of every role that
// someone gives, edits or takes away.
func (s *Standing) RequireCovers(field string, role *dbmodels.ProjectRole) error {
	if s.Can(ManageProjects) || s.ProjectRole != nil && s.ProjectRole.FullPrivileges {
		return nil
	}
	if role.FullPrivileges || s.ProjectRole == nil {
		return fault.Forbidden.On(field, "The role %s has full privileges, which you lack.", role.Name)
	}
	for _, key := range s.gate.PermissionsOf(role) {
		if !slices.Contains(s.ProjectRole.Permissions, key) {
			return fault.Forbidden.On(field, "The role %s holds the permission %s, which you lack.", role.Name, key)
		}
	}
	return nil
}

// RequireMayEnd refuses to end a collaboration that holds its account back,
// unless this account manages the project from the owning scope. Else a Developer
// held to Read-only could simply leave.
func (s *Standing) RequireMayEnd(collaborator *Standing) error {
	without := *collaborator
	without.ProjectRole = nil
	if collaborator.ProjectRole.FullPrivileges || without.wayIn() == "" || s.Can(ManageProjects) {
		return nil
	}
	return fault.Forbidden.New("Without this collaboration %s would enter with full privileges. "+
		"Only someone who manages the owner's projects may end it.", collaborator.Account.Name)
}

// MayLeave reports whether the account is a collaborator who may end that.
func (s *Standing) MayLeave() bool { return s.ProjectRole != nil && s.RequireMayEnd(s) == nil }

// The three below say whether a sender, by their standing to its target, could
// still send what is pending.

// CouldInviteMember is for an invitation to an organization.
func (s *Standing) CouldInviteMember() bool { return s.Can(ManageMembers) }

// CouldInviteCollaborator is for an invitation to a project.
func (s *Standing) CouldInviteCollaborator(role *dbmodels.ProjectRole) bool {
	return Collaborator(catalog.ManageCollaborators, ManageProjects)(s) == nil && s.RequireCovers("", role) == nil
}

// CouldOffer is for an offer of a project.
func (s *Standing) CouldOffer() bool { return s.Can(TransferProjects) }
