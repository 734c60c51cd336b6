package account

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// RequestPasswordReset mails a reset link, and answers the same whether or not the address has an account.
func (s *Service) RequestPasswordReset(ctx context.Context, email string) error {
	email, err := input.Email("email", email)
	if err != nil {
		return err
	}
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		account, err := postgres.Find[dbmodels.Account](ctx, tx, "email = ?", email)
		if err == nil && account != nil {
			account, err = lockAccount(ctx, tx, account.ID)
		}
		if err != nil {
			return err
		}
		if account == nil || account.Email != email {
			return s.Mail.Count(ctx, tx, mail.Resets, email)
		}
		token, err := newToken(ctx, tx, dbmodels.ResetPassword, account.ID, email)
		if err != nil {
			return err
		}
		requested := event.OfAccount(event.PasswordResetRequested, account)
		requested.Quiet = true
		event.Record(ctx, tx, requested)
		return s.Mail.Send(ctx, tx, mail.Resets, mail.Message{
			To: email, Subject: "Reset your password",
			Paragraphs: []string{"Someone asked to reset the password of your account. The link works once, for an hour.", "If it was not you, ignore this email: nothing changes."},
			Button:     "Choose a new password", Link: s.Mail.Link("/reset-password?token=" + token),
		})
	})
}

// ResetPassword sets a new password by a mailed link, and ends every way in that the old one gave.
func (s *Service) ResetPassword(ctx context.Context, token, plain string) error {
	// Looked at first, so that a made-up token costs no hash.
	if _, err := findToken(ctx, s.DB, s.DB.Now(), dbmodels.ResetPassword, token); err != nil {
		return err
	}
	hash, err := s.hashNew(ctx, "password", plain)
	if err != nil {
		return err
	}
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		account, _, err := lockHolder(ctx, tx, dbmodels.ResetPassword, token)
		if err != nil {
			return err
		}
		client := request.From(ctx).Client()
		if err := tx.Update(ctx, &dbmodels.Credential{AccountID: account.ID, PasswordHash: hash, ResetClient: client}, "password_hash", "reset_client"); err != nil {
			return err
		}
		if err := guessesFromClient.Forget(ctx, tx, account.Email+" "+client); err != nil {
			return err
		}
		account.EmailVerified = true
		if err := tx.Update(ctx, account, "email_verified"); err != nil {
			return err
		}
		if err := endCredentials(ctx, tx, account.ID, ""); err != nil {
			return err
		}
		return s.afterNewPassword(ctx, tx, event.PasswordReset, account)
	})
}

// ChangePassword sets a new password, and ends the caller's other sessions.
func (s *Service) ChangePassword(ctx context.Context, plain, newPlain string, code *string) (*dbmodels.Account, error) {
	hash, err := s.hashNew(ctx, "newPassword", newPlain)
	if err != nil {
		return nil, err
	}
	return s.writeConfirmed(ctx, plain, code, func(tx *postgres.Tx, account *dbmodels.Account, credential *dbmodels.Credential) error {
		credential.PasswordHash = hash
		if err := tx.Update(ctx, credential, "password_hash"); err != nil {
			return err
		}
		if err := endSessions(ctx, tx, account.ID, access.CallerOf(ctx).CredentialID); err != nil {
			return err
		}
		return s.afterNewPassword(ctx, tx, event.PasswordChanged, account)
	})
}

// afterNewPassword voids what someone with the old password may have started.
func (s *Service) afterNewPassword(ctx context.Context, tx *postgres.Tx, action event.Action, account *dbmodels.Account) error {
	if err := voidTokens(ctx, tx, account.ID, dbmodels.ResetPassword); err != nil {
		return err
	}
	if err := voidEmailChange(ctx, tx, account); err != nil {
		return err
	}
	recordOwn(ctx, tx, action, account, nil)
	return s.report(ctx, tx, account, "Your password was changed", "The password of your account was changed, and it was signed out elsewhere.")
}
