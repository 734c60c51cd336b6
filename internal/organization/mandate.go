package organization

import (
	"context"
	"fmt"
	"slices"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// RequestMandate asks a client's Owners to let a partner's members into its projects.
func (s *Service) RequestMandate(ctx context.Context, partnerID, clientSlug string) (*dbmodels.Mandate, error) {
	mandate := &dbmodels.Mandate{PartnerID: partnerID}
	return mandate, s.Gate.WriteAcross(ctx, organizationWithSlug(clientSlug), func(tx *postgres.Tx) error {
		partner, err := postgres.Get[dbmodels.Organization](ctx, tx, partnerID)
		if err != nil {
			return err
		}
		if !partner.Partner {
			return fault.NotEligible.On("partnerId",
				"%s is not in the partner program. Ask support to accept it.", partner.Name)
		}
		var from string
		if sender := access.CallerOf(ctx).Account; sender != nil {
			if err := s.Mail.RequireVerified(sender); err != nil {
				return err
			}
			from = " The request is from " + sender.Email + "."
		}
		client, err := requireSlug(ctx, tx, "clientSlug", clientSlug)
		if err != nil {
			return err
		}
		if client.ID == partnerID {
			return fault.BadInput.On("clientSlug", "An organization cannot be its own client.")
		}

		mandate.Record, mandate.ClientID = dbmodels.KindMandate.NewRecord(tx.Now), client.ID
		if err := tx.Insert(ctx, mandate); postgres.Violates(err, "mandates_are_unique") {
			return fault.AlreadyExists.On("clientSlug",
				"%s already has, or has asked for, a mandate from %s.", partner.Name, client.Name)
		} else if err != nil {
			return err
		}
		events, err := mandateEvents(ctx, tx, event.MandateRequested, mandate,
			"%s asks for a mandate to enter the projects of %s.")
		if err != nil {
			return err
		}
		for _, e := range events {
			event.Record(ctx, tx, e)
		}
		owners, err := access.AccountsThatCan(ctx, tx, access.ManageOrganization, client.ID)
		if err != nil {
			return err
		}
		for _, owner := range owners {
			err := s.Mail.SendOrDrop(ctx, tx, mail.Invitations, mail.Message{
				To:      owner.Email,
				Subject: fmt.Sprintf("%s asks to work on the projects of %s", partner.Name, client.Name),
				Paragraphs: []string{
					events[0].Message + from,
					"If you approve, its members enter every project with full privileges. " +
						"They see nothing else of your organization, and you can end it at any time.",
				},
				Button: "Decide", Link: s.Mail.Link("/mandate?id=" + mandate.ID),
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// ApproveMandate lets the partner's members in.
func (s *Service) ApproveMandate(ctx context.Context, id string) (mandate *dbmodels.Mandate, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		if mandate, err = postgres.Get[dbmodels.Mandate](ctx, tx, id); err != nil || mandate.ApprovedAt != nil {
			return err
		}
		mandate.ApprovedAt = &tx.Now
		const message = "%s may now enter the projects of %s."
		if err := s.recordMandateChange(ctx, tx, event.MandateApproved, mandate, message); err != nil {
			return err
		}
		return tx.Update(ctx, mandate, "approved_at")
	})
	return mandate, err
}

// EndMandate declines, withdraws or revokes a mandate, as one of its sides.
func (s *Service) EndMandate(ctx context.Context, organizationID, id string) error {
	return s.Gate.WriteAcross(ctx, sidesOfMandates("id = ?", id), func(tx *postgres.Tx) error {
		ended, err := s.endMandates(ctx, tx, "id = ? AND ? IN (partner_id, client_id)", id, organizationID)
		if err == nil && ended == 0 {
			return fault.Missing("id")
		}
		return err
	})
}

// Mandates lists each organization's mandates, as the partner or as the client.
func (s *Service) Mandates(
	ctx context.Context, organizationIDs []string, args paging.Args,
) ([]*paging.Page[*dbmodels.Mandate], error) {
	rows := postgres.Select[dbmodels.Mandate]().Where("parent.id IN (partner_id, client_id)")
	return paging.Of[dbmodels.Mandate](paging.NewestFirst, rows).Fetch(ctx, s.DB, organizationIDs, args)
}

// sidesOfMandates selects both organizations of each mandate that meets a condition.
func sidesOfMandates(where string, args ...any) *bun.SelectQuery {
	return postgres.Query().Table("mandates").ColumnExpr("unnest(ARRAY[partner_id, client_id])").Where(where, args...)
}

func (s *Service) endMandates(ctx context.Context, tx *postgres.Tx, where string, args ...any) (int, error) {
	mandates, err := postgres.DeleteAll[dbmodels.Mandate](ctx, tx, where, args...)
	if err != nil {
		return 0, err
	}
	for _, mandate := range mandates {
		const message = "%s has no mandate from %s any more, and no request for one."
		if err := s.recordMandateChange(ctx, tx, event.MandateEnded, mandate, message); err != nil {
			return 0, err
		}
	}
	return len(mandates), nil
}

// mandateEvents returns the event for the partner's log and the one for the client's. Each notifies
// that side's Owners. The format of their message takes the partner's name and the client's.
func mandateEvents(
	ctx context.Context, tx *postgres.Tx, action event.Action, mandate *dbmodels.Mandate, format string,
) ([]event.Event, error) {
	sides, err := postgres.ByID[dbmodels.Organization](ctx, tx, []string{mandate.PartnerID, mandate.ClientID})
	if err != nil {
		return nil, err
	}
	events := make([]event.Event, len(sides))
	for i, side := range sides {
		owners, err := access.AccountsThatCan(ctx, tx, access.ManageOrganization, side.ID)
		if err != nil {
			return nil, err
		}
		e := event.Event{
			Action: action, ScopeID: side.ID, SubjectID: mandate.ID, SubjectName: sides[1-i].Name,
			Message: fmt.Sprintf(format, sides[0].Name, sides[1].Name),
		}
		for _, owner := range owners {
			e.Notify = append(e.Notify, owner.ID)
		}
		if side.ID == mandate.PartnerID && !slices.Contains(e.Notify, access.CallerOf(ctx).AccountID()) {
			e.ShownAs = sides[1].Name // A partner must not learn who its client's members are.
		}
		both := event.Values{"partnerId": mandate.PartnerID, "clientId": mandate.ClientID}
		if action == event.MandateEnded {
			e.Before = both
		} else {
			e.After = both
		}
		events[i] = e
	}
	return events, nil
}

// recordMandateChange records, for both sides, that a mandate has begun or ended.
func (s *Service) recordMandateChange(
	ctx context.Context, tx *postgres.Tx, action event.Action, mandate *dbmodels.Mandate, format string,
) error {
	events, err := mandateEvents(ctx, tx, action, mandate, format)
	for _, e := range events {
		s.Changes.Record(ctx, tx, e)
	}
	return err
}
