package invitation

import (
	"cmp"
	"context"
	"crypto/subtle"
	"fmt"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/secret"
)

// Preview is what an invitation's landing page shows before anyone signs in.
type Preview struct {
	InvitationID string
	Email        string
	InviterName  string
	TargetName   string
	RoleName     string
	ExpiresAt    time.Time
}

// Preview describes the invitation that a token stands for, or returns nil.
func (s *Service) Preview(ctx context.Context, token string) (preview *Preview, err error) {
	err = s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		// The lock keeps its sender and its target from going while they are read.
		var invitations []*dbmodels.Invitation
		err := tx.NewSelect().Model(&invitations).Where("token_hash = ? AND expires_at > ?", secret.Hash(token), tx.Now).For("KEY SHARE").Scan(ctx)
		if len(invitations) == 0 {
			return err
		}
		invitation := invitations[0]
		to, err := targetOf(ctx, tx, invitation)
		if err != nil {
			return err
		}
		sender, err := postgres.Get[dbmodels.Account](ctx, tx, invitation.SenderID)
		preview = &Preview{invitation.ID, invitation.Email, sender.Name, to.name, to.roleName, invitation.ExpiresAt}
		return err
	})
	return preview, err
}

// Accept makes the caller a member or a collaborator, and returns their account.
func (s *Service) Accept(ctx context.Context, id string, token *string) (*dbmodels.Account, error) {
	err := s.answer(ctx, id, token, func(tx *postgres.Tx, account *dbmodels.Account, invitation *dbmodels.Invitation, to target) error {
		if !account.EmailVerified {
			account.EmailVerified = true
			event.Record(ctx, tx, event.OfAccount(event.EmailVerified, account))
			if err := tx.Update(ctx, account, "email_verified"); err != nil {
				return err
			}
		}
		joined := event.Event{
			Project: to.project, SubjectName: account.Name, AccountID: account.ID,
			After: event.Values{"email": account.Email, "role": to.roleName},
			Tell:  []string{invitation.SenderID}, Message: fmt.Sprintf("%s joined %s as %s.", account.Name, to.name, to.roleName),
		}
		if to.project != nil {
			return s.joinProject(ctx, tx, account, to, joined)
		}
		members, err := membersAmong(ctx, tx, to.organization, account.Email)
		if err := cmp.Or(err, members.requireNot(account.Email)); err != nil {
			return err
		}
		membership := &dbmodels.Membership{
			Record: dbmodels.KindMembership.NewRecord(tx.Now), OrganizationID: to.organization.ID, AccountID: account.ID, Role: *invitation.Role,
		}
		joined.Action, joined.ScopeID, joined.SubjectID = event.MemberJoined, to.organization.ID, membership.ID
		event.Record(ctx, tx, joined)
		return tx.Insert(ctx, membership)
	})
	return access.CallerOf(ctx).Account, err
}

func (s *Service) joinProject(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account, to target, joined event.Event) error {
	if err := requireNoCollaborator(ctx, tx, to.project, account.Email); err != nil {
		return err
	}
	// Other invitations do not count here: whoever accepts first gets a seat that is free.
	collaborators, _, err := Seats(ctx, tx, to.project.ID)
	if err != nil {
		return err
	}
	if err := s.Billing.RoomForCollaborators(ctx, tx, to.project.ScopeID, collaborators+1); err != nil {
		return err
	}
	collaborator := &dbmodels.Collaborator{
		Record: dbmodels.KindCollaborator.NewRecord(tx.Now), ProjectID: to.project.ID, AccountID: account.ID, RoleID: to.projectRole.ID,
	}
	joined.Action, joined.SubjectID = event.CollaboratorJoined, collaborator.ID
	event.Record(ctx, tx, joined)
	return tx.Insert(ctx, collaborator)
}

// Decline refuses an invitation to the caller's address.
func (s *Service) Decline(ctx context.Context, id string, token *string) error {
	return s.answer(ctx, id, token, func(tx *postgres.Tx, account *dbmodels.Account, invitation *dbmodels.Invitation, to target) error {
		declined := to.event(event.InvitationDeclined, invitation)
		declined.ShownAs = account.Email
		declined.Tell, declined.Message = []string{invitation.SenderID}, fmt.Sprintf("%s declined the invitation to %s.", account.Email, to.name)
		event.Record(ctx, tx, declined)
		return nil
	})
}

const scopeOfInvitation = `
	SELECT coalesce(organization_id, (SELECT scope_id FROM projects WHERE id = project_id)) FROM invitations WHERE id = ?0`

// answer uses up an invitation and calls fn, if the caller has shown that its mailbox is theirs.
func (s *Service) answer(ctx context.Context, id string, token *string, fn func(*postgres.Tx, *dbmodels.Account, *dbmodels.Invitation, target) error) error {
	return s.Gate.WriteAcross(ctx, scopeOfInvitation, id, func(tx *postgres.Tx) error {
		account := access.CallerOf(ctx).Account
		found, err := postgres.DeleteAll[dbmodels.Invitation](ctx, tx, "id = ? AND email = ? AND expires_at > ?", id, account.Email, tx.Now)
		if err != nil {
			return err
		}
		if len(found) == 0 {
			return fault.Missing("id")
		}
		invitation := found[0]
		hasToken := token != nil && subtle.ConstantTimeCompare(secret.Hash(*token), invitation.TokenHash) == 1
		if !account.EmailVerified && !hasToken {
			return fault.Missing("id")
		}
		to, holds, err := s.holds(ctx, tx, invitation)
		if err != nil {
			return err
		}
		if !holds {
			return fault.Missing("id")
		}
		return fn(tx, account, invitation, to)
	})
}
