package organization

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// The scopes that writes about partners lock.
const (
	mandateSides       = "SELECT unnest(ARRAY[partner_id, client_id]) FROM mandates "
	organizationOfSlug = "SELECT id FROM organizations WHERE slug = ?0"
	partnerAndClients  = organizationOfSlug + " UNION " + mandateSides + "WHERE partner_id = (" + organizationOfSlug + ")"
)

// SetPartnerStatus accepts an organization into the partner program, or takes it out.
func (s *Service) SetPartnerStatus(ctx context.Context, slug string, partner bool) error {
	return s.Gate.WriteAcross(ctx, partnerAndClients, input.SlugAsStored(slug), func(tx *postgres.Tx) error {
		organization, err := requireSlug(ctx, tx, "slug", slug)
		if err != nil {
			return err
		}
		event.RecordChange(ctx, tx, organizationEvent(event.PartnerStatusChanged, organization,
			event.Values{"partner": strconv.FormatBool(organization.Partner)}, event.Values{"partner": strconv.FormatBool(partner)}))
		organization.Partner = partner
		if err := tx.Update(ctx, organization, "partner"); err != nil || partner {
			return err
		}

		members, err := membersWhere(ctx, tx, "organization_id = ? AND role IN (?)", organization.ID, bun.List(access.PartnerRoles))
		if err != nil {
			return err
		}
		for _, member := range members {
			if err := s.setRole(ctx, tx, member, dbmodels.Viewer); err != nil {
				return err
			}
		}
		if _, err := endMandates(ctx, tx, "partner_id = ?", organization.ID); err != nil {
			return err
		}
		return s.Invitations.SweepOrganization(ctx, tx, organization.ID)
	})
}

// RequestMandate asks a client's Owners to let a partner's members into its projects.
func (s *Service) RequestMandate(ctx context.Context, partnerID, clientSlug string) (*dbmodels.Mandate, error) {
	mandate := &dbmodels.Mandate{PartnerID: partnerID}
	return mandate, s.Gate.WriteAcross(ctx, organizationOfSlug, input.SlugAsStored(clientSlug), func(tx *postgres.Tx) error {
		partner, err := postgres.Get[dbmodels.Organization](ctx, tx, partnerID)
		if err != nil {
			return err
		}
		if !partner.Partner {
			return fault.NotEligible.On("partnerId", "%s is not in the partner program. Ask support to accept it.", partner.Name)
		}
		sender := access.CallerOf(ctx).Account
		if err := s.Mail.RequireVerified(sender); err != nil {
			return err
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
			return fault.AlreadyExists.On("clientSlug", "%s already has, or has asked for, a mandate from %s.", partner.Name, client.Name)
		} else if err != nil {
			return err
		}
		owners, news, err := recordMandate(ctx, tx, event.MandateRequested, mandate, "%s asks for a mandate to enter the projects of %s.")
		if err != nil {
			return err
		}
		for _, owner := range owners {
			err := s.Mail.SendOrDrop(ctx, tx, mail.Invitations, mail.Message{
				To: owner.Email, Subject: fmt.Sprintf("%s asks to work on the projects of %s", partner.Name, client.Name),
				Paragraphs: []string{
					news + " The request is from " + sender.Email + ".",
					"If you approve, its members enter every project with full privileges. They see nothing else of your organization, and you can end it at any time.",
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
		if _, _, err := recordMandate(ctx, tx, event.MandateApproved, mandate, "%s may now enter the projects of %s."); err != nil {
			return err
		}
		return tx.Update(ctx, mandate, "approved_at")
	})
	return mandate, err
}

// EndMandate declines, withdraws or revokes a mandate, as one of its sides.
func (s *Service) EndMandate(ctx context.Context, organizationID, id string) error {
	return s.Gate.WriteAcross(ctx, mandateSides+"WHERE id = ?0", id, func(tx *postgres.Tx) error {
		ended, err := endMandates(ctx, tx, "id = ? AND ? IN (partner_id, client_id)", id, organizationID)
		if err == nil && ended == 0 {
			return fault.Missing("id")
		}
		return err
	})
}

// Mandates lists each organization's mandates, as the partner or as the client.
func (s *Service) Mandates(ctx context.Context, organizationIDs []string, args paging.Args) ([]*paging.Page[*dbmodels.Mandate], error) {
	return paging.Of[dbmodels.Mandate](s.DB, paging.NewestFirst, "parent.id IN (mandate.partner_id, mandate.client_id)").Fetch(ctx, organizationIDs, args)
}

func endMandates(ctx context.Context, tx *postgres.Tx, where string, args ...any) (int, error) {
	mandates, err := postgres.DeleteAll[dbmodels.Mandate](ctx, tx, where, args...)
	if err != nil {
		return 0, err
	}
	for _, mandate := range mandates {
		if _, _, err := recordMandate(ctx, tx, event.MandateEnded, mandate, "%s has no mandate from %s any more, and no request for one."); err != nil {
			return 0, err
		}
	}
	return len(mandates), nil
}

// recordMandate writes an event in both sides' logs, and tells their Owners the news, whose
// format takes the partner's name and the client's. It returns the client's Owners and the news.
func recordMandate(ctx context.Context, tx *postgres.Tx, action event.Action, mandate *dbmodels.Mandate, format string) (owners []*dbmodels.Account, news string, err error) {
	sides, err := postgres.ByID[dbmodels.Organization](ctx, tx, []string{mandate.PartnerID, mandate.ClientID})
	if err != nil {
		return nil, "", err
	}
	news = fmt.Sprintf(format, sides[0].Name, sides[1].Name)
	for i, side := range sides {
		if owners, err = Owners(ctx, tx, side.ID); err != nil {
			return nil, "", err
		}
		e := event.Event{Action: action, ScopeID: side.ID, SubjectID: mandate.ID, SubjectName: sides[1-i].Name, Message: news}
		for _, owner := range owners {
			e.Tell = append(e.Tell, owner.ID)
		}
		if side.ID == mandate.PartnerID && !slices.Contains(e.Tell, access.CallerOf(ctx).Account.ID) {
			e.ShownAs = sides[1].Name // a partner never learns who its client's members are
		}
		if both := (event.Values{"partnerId": mandate.PartnerID, "clientId": mandate.ClientID}); action == event.MandateEnded {
			e.Before = both
		} else {
			e.After = both
		}
		event.Record(ctx, tx, e)
	}
	return owners, news, nil
}

func requireSlug(ctx context.Context, tx *postgres.Tx, field, slug string) (*dbmodels.Organization, error) {
	organization, err := postgres.Find[dbmodels.Organization](ctx, tx, "slug = ?", input.SlugAsStored(slug))
	if err == nil && organization == nil {
		return nil, fault.NotFound.On(field, "No organization has that slug.")
	}
	return organization, err
}
