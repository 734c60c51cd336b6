package signin

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// RequestPasswordReset mails a reset link. Its result does not reveal whether the email address has an
// account.
func (s *Service) RequestPasswordReset(ctx context.Context, email string) error {
	email, err := input.Email("email", email)
	if err != nil {
		return err
	}
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		holder, err := postgres.Find[dbmodels.Account](ctx, tx, "email = ?", email)
		if err == nil && holder != nil {
			holder, err = account.Lock(ctx, tx, holder.ID)
		}
		if err != nil {
			return err
		}
		if holder == nil || holder.Email != email {
			return s.Mail.Count(ctx, tx, mail.Resets, email)
		}
		token, err := newToken(ctx, tx, dbmodels.ResetPassword, holder.ID, email)
		if err != nil {
			return err
		}
		event.Record(ctx, tx, event.OfAccount(event.PasswordResetRequested, holder))
		return s.Mail.Send(ctx, tx, mail.Request{Quota: mail.Resets}, mail.Message{
			To: email, Subject: "Reset your password",
			Paragraphs: []string{
				"Someone asked to reset the password of your account. The link works once, for an hour.",
				"If it was not you, ignore this email: nothing changes.",
			},
			Button: "Choose a new password", Link: s.Mail.Link("/reset-password?token=" + token),
		})
	})
}

// ResetPassword sets a new password with the token from a mailed link, and ends all of the account's
// sessions and API tokens.
func (s *Service) ResetPassword(ctx context.Context, token, plain string) error {
	// The token is checked first, so that a made-up one does not cost a password hash.
	if _, err := findToken(ctx, s.DB, s.DB.Now(), dbmodels.ResetPassword, token); err != nil {
		return err
	}
	hash, err := s.hashNew(ctx, "password", plain)
	if err != nil {
		return err
	}
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		holder, _, err := lockHolder(ctx, tx, dbmodels.ResetPassword, token)
		if err != nil {
			return err
		}
		client := request.From(ctx).Client()
		credential := &dbmodels.Credential{AccountID: holder.ID, PasswordHash: hash, ResetClient: client}
		if err := tx.Update(ctx, credential, "password_hash", "reset_client"); err != nil {
			return err
		}
		if err := guessesFromClient.Forget(ctx, tx, holder.Email+" "+client); err != nil {
			return err
		}
		// Only someone who can read the mailbox has the link.
		if err := account.MarkVerified(ctx, tx, holder); err != nil {
			return err
		}
		return s.afterNewPassword(ctx, tx, event.PasswordReset, holder, signOut{apiTokensToo: true})
	})
}

// ChangePassword sets a new password, and ends the caller's other sessions.
func (s *Service) ChangePassword(ctx context.Context, plain, newPlain string, code *string) (*dbmodels.Account, error) {
	hash, err := s.hashNew(ctx, "newPassword", newPlain)
	if err != nil {
		return nil, err
	}
	setPassword := func(tx *postgres.Tx, holder *dbmodels.Account, credential *dbmodels.Credential) error {
		credential.PasswordHash = hash
		if err := tx.Update(ctx, credential, "password_hash"); err != nil {
			return err
		}
		others := signOut{keepSessionID: access.CallerOf(ctx).ID}
		return s.afterNewPassword(ctx, tx, event.PasswordChanged, holder, others)
	}
	return s.writeConfirmed(ctx, plain, code, setPassword)
}

// afterNewPassword ends or voids what someone with the old password may have started.
func (s *Service) afterNewPassword(
	ctx context.Context, tx *postgres.Tx, action event.Action, holder *dbmodels.Account, out signOut,
) error {
	if err := s.endCredentials(ctx, tx, event.ByItself(ctx, action, holder, nil), out); err != nil {
		return err
	}
	if err := voidTokens(ctx, tx, holder.ID, dbmodels.ResetPassword); err != nil {
		return err
	}
	if err := voidEmailChange(ctx, tx, holder); err != nil {
		return err
	}
	return s.Accounts.Report(ctx, tx, holder, "Your password was changed",
		"The password of your account was changed, and it was signed out elsewhere.")
}
