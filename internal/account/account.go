// Package account holds the rules of accounts: signing up and in, sessions,
// passwords, addresses, two-factor authentication and API tokens.
package account

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/invitation"
	"github.com/orgdeck/orgdeck/internal/organization"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/keyring"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/project"
	"github.com/orgdeck/orgdeck/internal/signin/password"
)

// Service holds the rules of accounts.
type Service struct {
	DB            *postgres.DB
	Gate          *access.Gate
	Mail          *mail.Mailer
	Keys          *keyring.Keyring
	AccessTokens  *AccessTokens
	Passwords     *password.Hasher
	Billing       *billing.Service
	Invitations   *invitation.Service
	Projects      *project.Service
	Organizations *organization.Service
	// Issuer names this installation in authenticator apps.
	Issuer string
	// SupportContact is an address or a link, and may be empty.
	SupportContact string
}

// SignUp creates an account, signs it in and mails a link to verify its address.
func (s *Service) SignUp(ctx context.Context, email, plain, name string) (tokens *Tokens, err error) {
	if email, err = input.Email("email", email); err != nil {
		return nil, err
	}
	if name, err = input.Name("name", name); err != nil {
		return nil, err
	}
	hash, err := s.hashNew(ctx, "password", plain)
	if err != nil {
		return nil, err
	}
	err = s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		account := &dbmodels.Account{Record: dbmodels.KindAccount.NewRecord(tx.Now), Named: dbmodels.Name(name), Email: email}
		err := tx.Insert(ctx, &dbmodels.Scope{ID: account.ID}, account, &dbmodels.Credential{AccountID: account.ID, PasswordHash: hash})
		if err != nil {
			return explainTakenEmail(err, "email")
		}
		recordOwn(ctx, tx, event.AccountCreated, account, event.Values{"name": name, "email": email})

		message, err := s.verification(ctx, tx, account, email)
		if err != nil {
			return err
		}
		if err := s.Mail.SendOrDrop(ctx, tx, mail.Verifications, message); err != nil {
			return err
		}
		tokens, err = s.startSession(ctx, tx, account)
		return err
	})
	return tokens, err
}

// Rename changes the caller's display name.
func (s *Service) Rename(ctx context.Context, name string) (*dbmodels.Account, error) {
	name, err := input.Name("name", name)
	if err != nil {
		return nil, err
	}
	return s.writeOwn(ctx, func(tx *postgres.Tx, account *dbmodels.Account) error {
		renamed := event.OfAccount(event.AccountRenamed, account)
		renamed.Before, renamed.After = event.Values{"name": account.Name}, event.Values{"name": name}
		event.RecordChange(ctx, tx, renamed)
		account.Named = dbmodels.Name(name)
		return tx.Update(ctx, account, "name", "name_key")
	})
}

const scopesOfAccount = `
	SELECT organization_id FROM memberships WHERE account_id = ?0
	UNION SELECT scope_id FROM projects WHERE id IN (SELECT project_id FROM collaborators WHERE account_id = ?0)`

// Delete removes the caller's account, and returns its ID.
func (s *Service) Delete(ctx context.Context, plain string, code *string) (string, error) {
	account := access.CallerOf(ctx).Account
	checked, err := s.checkPassword(ctx, account.Email, plain)
	if err != nil {
		return "", err
	}
	return account.ID, s.Gate.WriteAcross(ctx, scopesOfAccount, account.ID, func(tx *postgres.Tx) error {
		account := access.CallerOf(ctx).Account
		if _, err := s.confirm(ctx, tx, account, checked, code); err != nil {
			return err
		}
		if err := project.RequireNone(ctx, tx, account.ID, "Your account"); err != nil {
			return err
		}
		if err := s.Organizations.LeaveAll(ctx, tx, account.ID); err != nil {
			return err
		}
		if _, err := s.Projects.EndCollaborations(ctx, tx, event.CollaboratorLeft, account.ID, "true"); err != nil {
			return err
		}
		if err := s.Billing.Close(ctx, tx, account.ID); err != nil {
			return err
		}
		deleted := event.OfAccount(event.AccountDeleted, account)
		deleted.Before = event.Values{"name": account.Name, "email": account.Email}
		event.Record(ctx, tx, deleted)
		if err := s.report(ctx, tx, account, "Your account was deleted", "Your account was deleted, as you asked."); err != nil {
			return err
		}
		return tx.Delete(ctx, &dbmodels.Scope{ID: account.ID})
	})
}

// writeOwn is a write to the caller's own account, which it returns.
func (s *Service) writeOwn(ctx context.Context, fn func(*postgres.Tx, *dbmodels.Account) error) (*dbmodels.Account, error) {
	err := s.Gate.Write(ctx, func(tx *postgres.Tx) error { return fn(tx, access.CallerOf(ctx).Account) })
	return access.CallerOf(ctx).Account, err
}

// lockAccount takes an account's lock and returns it as it is then, or nil if it is gone.
func lockAccount(ctx context.Context, tx *postgres.Tx, id string) (*dbmodels.Account, error) {
	if err := access.Lock(ctx, tx, id); err != nil {
		return nil, err
	}
	return postgres.Find[dbmodels.Account](ctx, tx, "id = ?", id)
}

// recordOwn records what an account did to itself, with or without a session.
func recordOwn(ctx context.Context, tx *postgres.Tx, action event.Action, account *dbmodels.Account, after event.Values) {
	e := event.OfAccount(action, account)
	if e.After = after; access.CallerOf(ctx) == nil {
		e.By = account
	}
	event.Record(ctx, tx, e)
}

// report mails a change of credentials, so that one which somebody else made is noticed.
func (s *Service) report(ctx context.Context, tx *postgres.Tx, to *dbmodels.Account, subject, news string) error {
	quota := mail.Reports
	if !to.EmailVerified { // it may be a stranger's address, who gets no more of these than of links to verify it
		quota = mail.Verifications
	}
	return s.Mail.SendOrDrop(ctx, tx, quota, mail.Message{
		To: to.Email, Subject: subject, Paragraphs: []string{news, "If you did not expect this, " + s.askSupport() + " at once."},
	})
}

func (s *Service) askSupport() string {
	if s.SupportContact == "" {
		return "contact support"
	}
	return "contact support (" + s.SupportContact + ")"
}

func takenEmail(field string) error {
	return fault.AlreadyExists.On(field, "That address already has an account. Sign in, or reset its password.")
}

func explainTakenEmail(err error, field string) error {
	if postgres.Violates(err, "accounts_email_is_unique") {
		return takenEmail(field)
	}
	return err
}
