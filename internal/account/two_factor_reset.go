package account

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/organization"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

const resetRequestLifetime = 7 * 24 * time.Hour

// ResetReceipt tells where a reset request went.
type ResetReceipt struct {
	OrganizationName string
	ExpiresAt        time.Time
}

// resettingOrganization returns the organization whose Owners may reset an account's
// second factor, or else the obstacle. An account qualifies only if all that it
// could lose lies in that one organization.
func resettingOrganization(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account) (org *dbmodels.Organization, obstacle string, err error) {
	if account.Staff {
		return nil, "is on the support team", nil
	}
	if personal, err := postgres.Exists[dbmodels.Project](ctx, tx, "scope_id = ?", account.ID); err != nil || personal {
		return nil, "has personal projects", err
	}
	organizations, err := postgres.All[dbmodels.Organization](ctx, tx, "id IN ("+scopesOfAccount+")", account.ID)
	switch {
	case err != nil || len(organizations) == 0:
		return nil, "belongs to no organization", err
	case len(organizations) > 1:
		return nil, "belongs to more than one organization", nil
	}
	org = organizations[0]
	another, err := postgres.Exists[dbmodels.Membership](ctx, tx, "organization_id = ? AND role = 'OWNER' AND account_id <> ?", org.ID, account.ID)
	if !another {
		return nil, "is the only owner of its organization", err
	}
	return org, "", nil
}

func (s *Service) notEligible(obstacle string) error {
	return fault.NotEligible.New("An organization cannot reset two-factor authentication for this account, because it %s. Use a backup code, or %s.", obstacle, s.askSupport())
}

// RequestReset asks the Owners of the account's only organization to turn off its second factor.
func (s *Service) RequestReset(ctx context.Context, challenge string) (receipt *ResetReceipt, err error) {
	err = s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		account, _, err := lockHolder(ctx, tx, dbmodels.Challenge, challenge)
		if err != nil {
			return err
		}
		org, obstacle, err := resettingOrganization(ctx, tx, account)
		if org == nil {
			return cmp.Or(err, s.notEligible(obstacle))
		}
		pending, err := postgres.Find[dbmodels.TwoFactorResetRequest](ctx, tx,
			"account_id = ? AND organization_id = ? AND status = 'PENDING' AND expires_at > ?", account.ID, org.ID, tx.Now)
		if err == nil && pending == nil {
			pending, err = s.openResetRequest(ctx, tx, account, org)
		}
		if err != nil {
			return err
		}
		receipt = &ResetReceipt{OrganizationName: org.Name, ExpiresAt: pending.ExpiresAt}
		return nil
	})
	return receipt, err
}

func (s *Service) openResetRequest(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account, org *dbmodels.Organization) (*dbmodels.TwoFactorResetRequest, error) {
	if err := lapseResetRequest(ctx, tx, account); err != nil {
		return nil, err
	}
	from := request.From(ctx)
	reset := &dbmodels.TwoFactorResetRequest{
		Record: dbmodels.KindTwoFactorResetRequest.NewRecord(tx.Now), AccountID: account.ID, OrganizationID: org.ID, Status: dbmodels.ResetPending,
		IPAddress: dbmodels.Optional(from.IP), UserAgent: dbmodels.Optional(from.UserAgent), ExpiresAt: tx.Now.Add(resetRequestLifetime),
	}
	owners, err := organization.Owners(ctx, tx, org.ID)
	if err != nil {
		return nil, err
	}

	requested := resetEvent(event.TwoFactorResetRequested, reset, account)
	requested.By = account
	requested.Message = fmt.Sprintf("%s (%s) has lost their second factor, and asks the owners of %s to turn it off.", account.Name, account.Email, org.Name)
	origin := fmt.Sprintf("The request came from %s, using %s.", cmp.Or(from.IP, "an unknown address"), cmp.Or(from.UserAgent, "an unknown browser"))
	for _, owner := range owners {
		if owner.ID == account.ID {
			continue
		}
		requested.Tell = append(requested.Tell, owner.ID)
		err := s.Mail.Notify(ctx, tx, mail.Message{
			To: owner.Email, Subject: account.Name + " asks for a two-factor reset",
			Paragraphs: []string{
				requested.Message, origin,
				"Whoever made it knows their password, and may not be them. Before you approve, check with them by another channel, such as a call.",
			},
			Button: "Decide", Link: s.Mail.Link("/two-factor-reset?id=" + reset.ID),
		})
		if err != nil {
			return nil, err
		}
	}
	event.Record(ctx, tx, requested)
	if err := tx.Insert(ctx, reset); err != nil {
		return nil, err
	}
	return reset, s.report(ctx, tx, account, "Your two-factor reset was requested",
		fmt.Sprintf("The owners of %s were asked to turn off your two-factor authentication. %s Signing in with a code cancels it.", org.Name, origin))
}

// ApproveReset turns off the requester's second factor.
func (s *Service) ApproveReset(ctx context.Context, id string) (*dbmodels.TwoFactorResetRequest, error) {
	return s.decideReset(ctx, id, dbmodels.ResetApproved, func(tx *postgres.Tx, reset *dbmodels.TwoFactorResetRequest, account *dbmodels.Account) error {
		org, obstacle, err := resettingOrganization(ctx, tx, account)
		if org == nil || org.ID != reset.OrganizationID {
			return cmp.Or(err, s.notEligible(cmp.Or(obstacle, "now belongs to another organization")))
		}
		event.Record(ctx, tx, resetEvent(event.TwoFactorResetApproved, reset, account))
		return s.resetTwoFactor(ctx, tx, account, "An owner of "+org.Name, event.Values{"organization": org.Name})
	})
}

// RefuseReset leaves the requester's second factor on, and tells them.
func (s *Service) RefuseReset(ctx context.Context, id string) (*dbmodels.TwoFactorResetRequest, error) {
	return s.decideReset(ctx, id, dbmodels.ResetRefused, func(tx *postgres.Tx, reset *dbmodels.TwoFactorResetRequest, account *dbmodels.Account) error {
		event.Record(ctx, tx, resetEvent(event.TwoFactorResetRefused, reset, account))
		return s.Mail.Notify(ctx, tx, mail.Message{
			To: account.Email, Subject: "Your two-factor reset was refused",
			Paragraphs: []string{"An owner refused to turn off your two-factor authentication. Talk to them, use a backup code, or " + s.askSupport() + "."},
		})
	})
}

func (s *Service) decideReset(ctx context.Context, id string, status dbmodels.TwoFactorResetStatus, fn func(*postgres.Tx, *dbmodels.TwoFactorResetRequest, *dbmodels.Account) error) (reset *dbmodels.TwoFactorResetRequest, err error) {
	err = s.Gate.WriteAcross(ctx, "SELECT account_id FROM two_factor_reset_requests WHERE id = ?0", id, func(tx *postgres.Tx) error {
		if reset, err = postgres.Get[dbmodels.TwoFactorResetRequest](ctx, tx, id); err != nil {
			return err
		}
		if reset.AccountID == access.CallerOf(ctx).Account.ID {
			return fault.Forbidden.New("Another owner must decide your own request.")
		}
		if was := reset.StatusAt(tx.Now); was != dbmodels.ResetPending {
			return fault.NotEligible.On("id", "This request is no longer pending: it is %s.", strings.ToLower(string(was)))
		}
		reset.Status = status
		if err := tx.Update(ctx, reset, "status"); err != nil {
			return err
		}
		account, err := postgres.Get[dbmodels.Account](ctx, tx, reset.AccountID)
		if err != nil {
			return err
		}
		return fn(tx, reset, account)
	})
	return reset, err
}

// resetTwoFactor is what a reset does, whoever grants it.
func (s *Service) resetTwoFactor(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account, by string, why event.Values) error {
	if err := s.turnOffTwoFactor(ctx, tx, account); err != nil {
		return err
	}
	if err := endCredentials(ctx, tx, account.ID, ""); err != nil {
		return err
	}
	done := event.OfAccount(event.TwoFactorReset, account)
	done.After = why
	event.Record(ctx, tx, done)
	return s.Mail.SendOrDrop(ctx, tx, mail.Reports, mail.Message{
		To: account.Email, Subject: "Your two-factor authentication was reset",
		Paragraphs: []string{
			by + " turned off your two-factor authentication. Your backup codes, sessions and API tokens have ended.",
			"Sign in with your password, and set it up again. If you did not ask for this, " + s.askSupport() + " at once.",
		},
		Button: "Sign in", Link: s.Mail.Link("/sign-in"),
	})
}

// PendingResets lists each organization's pending requests.
func (s *Service) PendingResets(ctx context.Context, organizationIDs []string, args paging.Args) ([]*paging.Page[*dbmodels.TwoFactorResetRequest], error) {
	return paging.Of[dbmodels.TwoFactorResetRequest](s.DB, paging.NewestFirst, "organization_id = parent.id AND status = 'PENDING'").
		Where("expires_at > ?", s.DB.Now()).Fetch(ctx, organizationIDs, args)
}

func lapseResetRequest(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account) error {
	reset, err := postgres.Find[dbmodels.TwoFactorResetRequest](ctx, tx, "account_id = ? AND status = 'PENDING'", account.ID)
	if reset == nil {
		return err
	}
	reset.Status = dbmodels.ResetLapsed
	event.Record(ctx, tx, resetEvent(event.TwoFactorResetLapsed, reset, account))
	return tx.Update(ctx, reset, "status")
}

func resetEvent(action event.Action, reset *dbmodels.TwoFactorResetRequest, account *dbmodels.Account) event.Event {
	return event.Event{Action: action, ScopeID: reset.OrganizationID, SubjectID: reset.ID, SubjectName: account.Name, AccountID: account.ID}
}
