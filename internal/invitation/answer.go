package invitation

import (
	"cmp"
	"context"
	"crypto/subtle"
	"fmt"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/billing"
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
		// The row lock keeps the invitation's sender and target from being deleted while they are read.
		var invitations []*dbmodels.Invitation
		err := tx.NewSelect().Model(&invitations).
			Where("token_hash = ? AND expires_at > ?", secret.Hash(token), tx.Now).For("KEY SHARE").Scan(ctx)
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

// answer is an invitation that its recipient has just used up.
type answer struct {
	*dbmodels.Invitation
	by *dbmodels.Account
	to target
	// sender is the sender's standing to the organization or the project.
	sender *access.Standing
}

// Accept makes the caller a member or a collaborator, and returns their account.
func (s *Service) Accept(ctx context.Context, id string, token *string) (*dbmodels.Account, error) {
	err := s.answer(ctx, id, token, func(tx *postgres.Tx, a answer) error {
		if err := a.sender.RequireAcceptable(); err != nil {
			return err
		}
		// An unverified account gets here only with the mailed token, which shows that it can read the
		// mailbox.
		if err := account.MarkVerified(ctx, tx, a.by); err != nil {
			return err
		}
		joined := event.Event{
			Project: a.to.project, SubjectName: a.by.Name, AccountID: a.by.ID,
			After:   event.Values{"email": a.by.Email, "role": a.to.roleName},
			Notify:  []string{a.SenderID},
			Message: fmt.Sprintf("%s joined %s as %s.", a.by.Name, a.to.name, a.to.roleName),
		}
		if a.to.project != nil {
			return s.joinProject(ctx, tx, a, joined)
		}
		return s.joinOrganization(ctx, tx, a, joined)
	})
	return access.CallerOf(ctx).Account, err
}

func (s *Service) joinOrganization(ctx context.Context, tx *postgres.Tx, a answer, joined event.Event) error {
	members, err := membersAmong(ctx, tx, a.to.organization, a.by.Email)
	if err := cmp.Or(err, members.requireNot(a.by.Email)); err != nil {
		return err
	}
	membership := &dbmodels.Membership{
		Record:         dbmodels.KindMembership.NewRecord(tx.Now),
		OrganizationID: a.to.organization.ID, AccountID: a.by.ID, Role: *a.Role,
	}
	joined.Action, joined.ScopeID, joined.SubjectID = event.MemberJoined, a.to.organization.ID, membership.ID
	s.Changes.Record(ctx, tx, joined)
	return tx.Insert(ctx, membership)
}

func (s *Service) joinProject(ctx context.Context, tx *postgres.Tx, a answer, joined event.Event) error {
	if err := requireNoCollaborator(ctx, tx, a.to.project, a.by.Email); err != nil {
		return err
	}
	// Other invitations do not count here: whoever accepts first gets a seat that is free.
	if err := s.Billing.RoomForSeats(ctx, tx, a.to.project, billing.Seats{More: 1}); err != nil {
		return err
	}
	collaborator := &dbmodels.Collaborator{
		Record:    dbmodels.KindCollaborator.NewRecord(tx.Now),
		ProjectID: a.to.project.ID, AccountID: a.by.ID, RoleID: a.to.projectRole.ID,
	}
	joined.Action, joined.SubjectID = event.CollaboratorJoined, collaborator.ID
	s.Changes.Record(ctx, tx, joined)
	return tx.Insert(ctx, collaborator)
}

// Decline refuses an invitation to the caller's email address.
func (s *Service) Decline(ctx context.Context, id string, token *string) error {
	return s.answer(ctx, id, token, func(tx *postgres.Tx, a answer) error {
		declined := a.to.event(event.InvitationDeclined, a.Invitation)
		declined.ShownAs, declined.Notify = a.by.Email, []string{a.SenderID}
		declined.Message = fmt.Sprintf("%s declined the invitation to %s.", a.by.Email, a.to.name)
		event.Record(ctx, tx, declined)
		return nil
	})
}

// answer uses up an invitation and calls fn, if the caller has shown that its mailbox is theirs.
func (s *Service) answer(ctx context.Context, id string, token *string, fn func(*postgres.Tx, answer) error) error {
	itsScope := postgres.Query().Table("invitations").Where("id = ?", id).
		ColumnExpr("coalesce(organization_id, (SELECT scope_id FROM projects WHERE id = project_id))")
	return s.Gate.WriteAcross(ctx, itsScope, func(tx *postgres.Tx) error {
		a := answer{by: access.CallerOf(ctx).Account}
		found, err := postgres.DeleteAll[dbmodels.Invitation](ctx, tx,
			"id = ? AND email = ? AND expires_at > ?", id, a.by.Email, tx.Now)
		if len(found) == 0 {
			return cmp.Or(err, fault.Missing("id"))
		}
		a.Invitation = found[0]
		hasToken := token != nil && subtle.ConstantTimeCompare(secret.Hash(*token), a.TokenHash) == 1
		if !a.by.EmailVerified && !hasToken {
			return fault.Missing("id")
		}
		if a.to, err = targetOf(ctx, tx, a.Invitation); err != nil {
			return err
		}
		asked := []access.Pair{{AccountID: a.SenderID, ID: a.TargetID()}}
		senders, err := s.Gate.StandingsOfAccounts(ctx, tx.Pgx, asked)
		a.sender = senders[0]
		if err != nil || !a.senderCouldStillSend() {
			return cmp.Or(err, fault.Missing("id"))
		}
		return fn(tx, a)
	})
}

// senderCouldStillSend reports whether the sender still has the right to send the invitation. Package
// change normally deletes an invitation when that right ends. It can miss one that is sent just as the
// sender turns off their second factor, because that locks only their own account.
func (a answer) senderCouldStillSend() bool {
	switch {
	case a.sender == nil:
		return false
	case a.to.project != nil:
		return a.sender.CouldInviteCollaborator(a.to.projectRole)
	default:
		return a.sender.CouldInviteMember(a.to.organization, *a.Role)
	}
}
