package invitation

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Sweep ends the invitations and offers that their senders could no longer send,
// so that they do not come back with the right. Every write that takes rights
// away calls it, with the account or the project whose rights it changed.
func (s *Service) Sweep(ctx context.Context, tx *postgres.Tx, id string) error {
	column := "sender_id"
	if dbmodels.KindOf(id) == dbmodels.KindProject {
		column = "project_id"
	}
	var pending bool
	err := tx.Pgx.QueryRow(ctx, "SELECT EXISTS (SELECT FROM invitations WHERE "+column+" = $1) "+
		"OR EXISTS (SELECT FROM project_offers WHERE "+column+" = $1)", id).Scan(&pending)
	if err != nil || !pending {
		return err
	}
	if err := s.sweepInvitations(ctx, tx, column+" = ? AND expires_at > ?", id, tx.Now); err != nil {
		return err
	}
	return s.sweepOffers(ctx, tx, column+" = ? AND expires_at > ?", id, tx.Now)
}

func (s *Service) sweepInvitations(ctx context.Context, tx *postgres.Tx, where string, args ...any) error {
	// An account's invitations also lie in scopes that this write has not locked.
	// Locking the rows keeps their targets from being deleted while they are judged.
	var invitations []*dbmodels.Invitation
	err := tx.NewSelect().Model(&invitations).Where(where, args...).Order("id").For("UPDATE").Scan(ctx)
	if err != nil {
		return err
	}
	// A bulk invitation is many that stand or fall together.
	type kin struct{ sender, target, role string }
	type verdict struct {
		to    target
		holds bool
	}
	verdicts := map[kin]verdict{}
	for _, invitation := range invitations {
		key := kin{invitation.SenderID, invitation.TargetID(), invitation.RoleKey()}
		v, known := verdicts[key]
		if !known {
			if v.to, v.holds, err = s.holds(ctx, tx, invitation); err != nil {
				return err
			}
			verdicts[key] = v
		}
		if !v.holds {
			event.Record(ctx, tx, v.to.event(event.InvitationLapsed, invitation))
			if err := tx.Delete(ctx, invitation); err != nil {
				return err
			}
		}
	}
	return nil
}

// holds reports whether an invitation's sender could still send it.
func (s *Service) holds(ctx context.Context, tx *postgres.Tx, invitation *dbmodels.Invitation) (target, bool, error) {
	to, err := targetOf(ctx, tx, invitation)
	if err != nil {
		return to, false, err
	}
	sender, err := s.senderStanding(ctx, tx, invitation.SenderID, invitation.TargetID())
	switch {
	case err != nil:
		return to, false, err
	case to.project != nil:
		return to, sender.CouldInviteCollaborator(to.projectRole), nil
	default:
		return to, sender.CouldInviteMember() && access.RequireRoleExists(to.organization, *invitation.Role) == nil, nil
	}
}

// SweepOrganization ends the invitations to roles that an organization no longer has.
func (s *Service) SweepOrganization(ctx context.Context, tx *postgres.Tx, id string) error {
	return s.sweepInvitations(ctx, tx, "organization_id = ? AND expires_at > ?", id, tx.Now)
}

func (s *Service) sweepOffers(ctx context.Context, tx *postgres.Tx, where string, args ...any) error {
	offers, err := postgres.All[dbmodels.ProjectOffer](ctx, tx, where, args...)
	if err != nil {
		return err
	}
	for _, offer := range offers {
		sender, err := s.senderStanding(ctx, tx, offer.SenderID, offer.ProjectID)
		if err != nil {
			return err
		}
		if sender.Project == nil || sender.CouldOffer() {
			continue
		}
		event.Record(ctx, tx, event.Event{Action: event.OfferLapsed, Project: sender.Project, SubjectID: offer.ID, SubjectName: offer.Email, Quiet: true})
		if err := tx.Delete(ctx, offer); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) senderStanding(ctx context.Context, tx *postgres.Tx, senderID, targetID string) (*access.Standing, error) {
	sender, err := postgres.Get[dbmodels.Account](ctx, tx, senderID)
	if err != nil {
		return nil, err
	}
	return s.Gate.StandingIn(ctx, tx, sender, targetID)
}

// Forget ends an address's invitation to an organization or a project when the
// transaction commits, so that no earlier link undoes a removal.
func Forget(tx *postgres.Tx, email, targetID string) {
	tx.AtCommit("DELETE FROM invitations WHERE email = $1 AND $2 IN (organization_id, project_id)", email, targetID)
}
