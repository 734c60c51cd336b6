package project

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

const offerLifetime = 7 * 24 * time.Hour

// Offer mails an offer of a project, in place of any that is pending.
func (s *Service) Offer(ctx context.Context, id, email string) (*dbmodels.ProjectOffer, error) {
	email, err := input.Email("email", email)
	if err != nil {
		return nil, err
	}
	offer := &dbmodels.ProjectOffer{ProjectID: id, Email: email}
	return offer, s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		sender, project := standing.Caller.Account, standing.Project
		if err := s.Mail.RequireVerified(sender); err != nil {
			return err
		}
		if email == sender.Email {
			return fault.BadInput.On("email", "That is your own address. Transfer the project instead.")
		}
		if _, err := postgres.DeleteAll[dbmodels.ProjectOffer](ctx, tx, "project_id = ?", id); err != nil {
			return err
		}
		offer.Record = dbmodels.KindProjectOffer.NewRecord(tx.Now)
		offer.SenderID, offer.ExpiresAt = sender.ID, tx.Now.Add(offerLifetime)
		if err := tx.Insert(ctx, offer); err != nil {
			return err
		}

		sent := offerEvent(event.OfferSent, project, offer)
		sent.Message = fmt.Sprintf("%s offers you the project %s.", sender.Name, project.Name)
		holders, err := account.VerifiedHolders(ctx, tx, email)
		if err != nil {
			return err
		}
		sent.Notify = holders[email]
		event.Record(ctx, tx, sent)
		return s.Mail.Send(ctx, tx, mail.Request{Quota: mail.Invitations, SenderID: sender.ID}, mail.Message{
			To: email, Subject: fmt.Sprintf("%s offers you %s", sender.Name, project.Name),
			Paragraphs: []string{
				sent.Message + " If you accept, it moves with its collaborators " +
					"to your account or to an organization of yours.",
				fmt.Sprintf("The offer is from %s, and lasts 7 days. "+
					"To answer it, sign in or sign up with this address.", sender.Email),
			},
			Button: "See the offer", Link: s.Mail.Link("/offer?id=" + offer.ID),
		})
	})
}

// WithdrawOffer ends a pending offer.
func (s *Service) WithdrawOffer(ctx context.Context, id string) error {
	return s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		offer, err := takeOffer(ctx, tx, id)
		if err == nil {
			event.Record(ctx, tx, offerEvent(event.OfferWithdrawn, standing.Project, offer))
		}
		return err
	})
}

// AcceptOffer takes an offered project into a scope of the caller's.
func (s *Service) AcceptOffer(ctx context.Context, id, scopeID string) (project *dbmodels.Project, err error) {
	err = s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		project = standing.Project
		if err := s.requireAcceptable(ctx, tx, id); err != nil {
			return err
		}
		if err := s.answerOffer(ctx, tx, standing, event.OfferAccepted, "accepted"); err != nil {
			return err
		}
		to := destination{scopeID: scopeID, field: "scopeId", outsider: standing.Caller.Account.Email}
		return s.transfer(ctx, tx, project, to)
	})
	return project, err
}

func (s *Service) requireAcceptable(ctx context.Context, tx *postgres.Tx, offerID string) error {
	offer, err := postgres.Get[dbmodels.ProjectOffer](ctx, tx, offerID)
	if err != nil {
		return err
	}
	asked := []access.Pair{{AccountID: offer.SenderID, ID: offer.ProjectID}}
	senders, err := s.Gate.StandingsOfAccounts(ctx, tx.Pgx, asked)
	if err != nil || senders[0] == nil {
		return cmp.Or(err, fault.Missing("id"))
	}
	return senders[0].RequireAcceptable()
}

// DeclineOffer refuses an offered project.
func (s *Service) DeclineOffer(ctx context.Context, id string) error {
	return s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		return s.answerOffer(ctx, tx, standing, event.OfferDeclined, "declined")
	})
}

func (s *Service) answerOffer(
	ctx context.Context, tx *postgres.Tx, standing *access.Standing, action event.Action, verb string,
) error {
	project := standing.Project
	offer, err := takeOffer(ctx, tx, standing.ID)
	if err != nil {
		return err
	}
	sender, err := postgres.Get[dbmodels.Account](ctx, tx, offer.SenderID)
	if err != nil {
		return err
	}
	answered := offerEvent(action, project, offer)
	answered.ShownAs = offer.Email
	answered.Notify = []string{sender.ID}
	answered.Message = fmt.Sprintf("%s %s your offer of %s.", offer.Email, verb, project.Name)
	event.Record(ctx, tx, answered)
	return s.Mail.Notify(ctx, tx, mail.Message{
		To: sender.Email, Subject: fmt.Sprintf("Your offer of %s was %s", project.Name, verb),
		Paragraphs: []string{answered.Message},
	})
}

func takeOffer(ctx context.Context, tx *postgres.Tx, id string) (*dbmodels.ProjectOffer, error) {
	offer, err := postgres.Get[dbmodels.ProjectOffer](ctx, tx, id)
	if err != nil {
		return nil, err
	}
	return offer, tx.Delete(ctx, offer)
}

// OffersTo lists the pending offers to each account's verified email address.
func (s *Service) OffersTo(
	ctx context.Context, accountIDs []string, args paging.Args,
) ([]*paging.Page[*dbmodels.ProjectOffer], error) {
	rows := postgres.Select[dbmodels.ProjectOffer]().
		Where("email = (?) AND expires_at > clock.now", account.VerifiedEmailOfParent())
	return paging.Of[dbmodels.ProjectOffer](paging.NewestFirst, rows).Fetch(ctx, s.DB, accountIDs, args)
}

// PendingOffers returns each project's pending offer, or nil.
func (s *Service) PendingOffers(ctx context.Context, projectIDs []string) ([]*dbmodels.ProjectOffer, error) {
	offers, err := postgres.All[dbmodels.ProjectOffer](ctx, s.DB,
		"project_id IN (?) AND expires_at > ?", bun.List(projectIDs), s.DB.Now())
	return postgres.Align(projectIDs, offers, func(offer *dbmodels.ProjectOffer) string { return offer.ProjectID }), err
}

func offerEvent(action event.Action, project *dbmodels.Project, offer *dbmodels.ProjectOffer) event.Event {
	return event.Event{Action: action, Project: project, SubjectID: offer.ID, SubjectName: offer.Email}
}
