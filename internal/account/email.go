package account

import (
	"cmp"
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// verification stores a token for an address and returns its mail. The mail holds
// no text of the account's, since anyone can have it sent to anyone.
func (s *Service) verification(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account, email string) (mail.Message, error) {
	token, err := newToken(ctx, tx, dbmodels.VerifyEmail, account.ID, email)
	return mail.Message{
		To: email, Subject: "Verify your email address",
		Paragraphs: []string{"Open this link while you are signed in, to confirm that this address is yours. It works for 24 hours.", "If you did not ask for it, ignore this email."},
		Button:     "Verify my address", Link: s.Mail.Link("/verify-email?token=" + token),
	}, err
}

func (s *Service) sendVerification(ctx context.Context, tx *postgres.Tx, action event.Action, account *dbmodels.Account, email string) error {
	message, err := s.verification(ctx, tx, account, email)
	if err != nil {
		return err
	}
	recordOwn(ctx, tx, action, account, event.Values{"email": email})
	return s.Mail.Send(ctx, tx, mail.Verifications, message)
}

// ResendVerification mails a new link, unless the caller's address is verified.
func (s *Service) ResendVerification(ctx context.Context) error {
	_, err := s.writeOwn(ctx, func(tx *postgres.Tx, account *dbmodels.Account) error {
		if account.EmailVerified {
			return nil
		}
		return s.sendVerification(ctx, tx, event.VerificationRequested, account, account.Email)
	})
	return err
}

// ChangeEmail mails a link to a new address, which takes effect on VerifyEmail.
func (s *Service) ChangeEmail(ctx context.Context, email, plain string, code *string) (*dbmodels.Account, error) {
	email, err := input.Email("email", email)
	if err != nil {
		return nil, err
	}
	return s.writeConfirmed(ctx, plain, code, func(tx *postgres.Tx, account *dbmodels.Account, _ *dbmodels.Credential) error {
		if email == account.Email {
			return fault.BadInput.On("email", "That is already your address.")
		}
		if taken, err := postgres.Exists[dbmodels.Account](ctx, tx, "email = ?", email); err != nil || taken {
			return cmp.Or(err, takenEmail("email"))
		}
		if err := voidEmailChange(ctx, tx, account); err != nil {
			return err
		}
		return s.sendVerification(ctx, tx, event.EmailChangeRequested, account, email)
	})
}

// VerifyEmail confirms the address that a token was mailed to. It works only for
// the account that asked, so that nobody verifies a squatter's account with a click.
func (s *Service) VerifyEmail(ctx context.Context, text string) error {
	_, err := s.writeOwn(ctx, func(tx *postgres.Tx, account *dbmodels.Account) error {
		token, err := findToken(ctx, tx, tx.Now, dbmodels.VerifyEmail, text)
		if err != nil || token.AccountID != account.ID {
			return cmp.Or(err, invalidToken(dbmodels.VerifyEmail))
		}
		was, old := *account, account.Email
		account.Email, account.EmailVerified = token.Email, true
		if err := tx.Update(ctx, account, "email", "email_verified"); err != nil {
			return explainTakenEmail(err, "token")
		}
		if old == account.Email {
			recordOwn(ctx, tx, event.EmailVerified, account, event.Values{"email": old})
			_, err := postgres.DeleteAll[dbmodels.OneTimeToken](ctx, tx, "account_id = ? AND purpose = ? AND email = ?", account.ID, token.Purpose, old)
			return err
		}

		if err := voidTokens(ctx, tx, account.ID, dbmodels.VerifyEmail, dbmodels.ResetPassword); err != nil {
			return err
		}
		changed := event.OfAccount(event.EmailChanged, account)
		changed.Before, changed.After = event.Values{"email": old}, event.Values{"email": account.Email}
		event.Record(ctx, tx, changed)
		return s.report(ctx, tx, &was, "Your email address was changed", "The address of your account was changed to "+account.Email+".")
	})
	return err
}

func voidEmailChange(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account) error {
	_, err := postgres.DeleteAll[dbmodels.OneTimeToken](ctx, tx, "account_id = ? AND purpose = ? AND email <> ?", account.ID, dbmodels.VerifyEmail, account.Email)
	return err
}
