package dbmodels

import "time"

// Invitation invites an email address to join either an organization or a project, with a role. Its
// row is deleted once it is answered or withdrawn.
type Invitation struct {
	Record
	Email          string
	OrganizationID *string
	Role           *OrganizationRole
	ProjectID      *string
	ProjectRoleID  *string
	SenderID       string
	TokenHash      []byte
	ExpiresAt      time.Time
}

// MemberInvitation is an Invitation to an organization. The API has a separate type for each kind
// of invitation.
type MemberInvitation struct{ *Invitation }

// CollaboratorInvitation is an Invitation to a project.
type CollaboratorInvitation struct{ *Invitation }

// AnyInvitation is a MemberInvitation or a CollaboratorInvitation.
type AnyInvitation interface {
	Node
	isInvitation()
}

func (*MemberInvitation) isInvitation()       {}
func (*CollaboratorInvitation) isInvitation() {}

// Typed wraps the invitation as a MemberInvitation or a CollaboratorInvitation.
func (i *Invitation) Typed() AnyInvitation {
	if i.ProjectID != nil {
		return &CollaboratorInvitation{i}
	}
	return &MemberInvitation{i}
}

// TargetID returns the ID of the organization or the project that the invitation is for.
func (i *Invitation) TargetID() string {
	if i.ProjectID != nil {
		return *i.ProjectID
	}
	return *i.OrganizationID
}

// RoleKey returns the organization role for a member, or the project role's ID for a collaborator.
func (i *Invitation) RoleKey() string {
	if i.ProjectID != nil {
		return *i.ProjectRoleID
	}
	return string(*i.Role)
}
