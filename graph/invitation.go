package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/invitation"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r query) InvitationPreview(ctx context.Context, token string) (*invitation.Preview, error) {
	return r.s.Invitations.Preview(ctx, token)
}

func (r mutation) InviteMember(
	ctx context.Context, organizationID, email string, role dbmodels.OrganizationRole,
) (*dbmodels.MemberInvitation, error) {
	return r.s.Invitations.InviteMember(ctx, organizationID, email, role)
}

func (r mutation) InviteMembers(
	ctx context.Context, organizationID string, text, fileBase64 *string, role dbmodels.OrganizationRole, preview bool,
) ([]*invitation.Row, error) {
	return r.s.Invitations.InviteMembers(ctx, organizationID, invitation.Bulk{
		Text: text, FileBase64: fileBase64, Role: role, Preview: preview,
	})
}

func (r mutation) InviteCollaborator(
	ctx context.Context, projectID, email, roleID string,
) (*dbmodels.CollaboratorInvitation, error) {
	return r.s.Invitations.InviteCollaborator(ctx, projectID, email, roleID)
}

func (r mutation) RevokeMemberInvitation(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Invitations.Revoke(ctx, id)
}

func (r mutation) RevokeCollaboratorInvitation(ctx context.Context, id string) (*string, error) {
	return &id, r.s.Invitations.Revoke(ctx, id)
}

func (r mutation) AcceptInvitation(ctx context.Context, id string, token *string) (*dbmodels.Account, error) {
	return r.s.Invitations.Accept(ctx, id, token)
}

func (r mutation) DeclineInvitation(ctx context.Context, id string, token *string) (*string, error) {
	return &id, r.s.Invitations.Decline(ctx, id, token)
}

func (r accountFields) Invitations(
	ctx context.Context, parent *dbmodels.Account, first *int, after *string,
) (*model.InvitationConnection, error) {
	return pendingInvitations(ctx, parent, first, after)
}

func (r organizationFields) Invitations(
	ctx context.Context, parent *dbmodels.Organization, first *int, after *string,
) (*model.InvitationConnection, error) {
	return pendingInvitations(ctx, parent, first, after)
}

func (r projectFields) Invitations(
	ctx context.Context, parent *dbmodels.Project, first *int, after *string,
) (*model.InvitationConnection, error) {
	return pendingInvitations(ctx, parent, first, after)
}

func pendingInvitations[P dbmodels.Node](
	ctx context.Context, parent P, first *int, after *string,
) (*model.InvitationConnection, error) {
	fetch := func(ids []string, args paging.Args) ([]*model.InvitationConnection, error) {
		return viewOf(ctx).s.Invitations.Pending(ctx, ids, args)
	}
	return pageOf(ctx, parent, first, after, fetch)
}

func (r memberInvitationFields) InvitedBy(
	ctx context.Context, parent *dbmodels.MemberInvitation,
) (*dbmodels.Account, error) {
	return linked[dbmodels.Account](ctx, parent, func(i *dbmodels.MemberInvitation) string { return i.SenderID })
}

func (r memberInvitationFields) Organization(
	ctx context.Context, parent *dbmodels.MemberInvitation,
) (*dbmodels.Organization, error) {
	return linked[dbmodels.Organization](ctx, parent, (*dbmodels.MemberInvitation).TargetID)
}

func (r collaboratorInvitationFields) InvitedBy(
	ctx context.Context, parent *dbmodels.CollaboratorInvitation,
) (*dbmodels.Account, error) {
	return linked[dbmodels.Account](ctx, parent, func(i *dbmodels.CollaboratorInvitation) string { return i.SenderID })
}

func (r collaboratorInvitationFields) Project(
	ctx context.Context, parent *dbmodels.CollaboratorInvitation,
) (*dbmodels.Project, error) {
	return linked[dbmodels.Project](ctx, parent, (*dbmodels.CollaboratorInvitation).TargetID)
}

func (r collaboratorInvitationFields) ProjectRole(
	ctx context.Context, parent *dbmodels.CollaboratorInvitation,
) (*dbmodels.ProjectRole, error) {
	return linked[dbmodels.ProjectRole](ctx, parent, (*dbmodels.CollaboratorInvitation).RoleKey)
}
