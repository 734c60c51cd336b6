package account

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// MarkVerified records that an account has proved that it can read its mail. Every kind of proof ends
// here. It does nothing if the account is already verified. The transaction holds the account's lock.
func MarkVerified(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account) error {
	if account.EmailVerified {
		return nil
	}
	account.EmailVerified = true
	event.Record(ctx, tx, event.ByItself(ctx, event.EmailVerified, account, event.Values{"email": account.Email}))
	return tx.Update(ctx, account, "email_verified")
}

// SetEmail gives an account a new email address that is known to be its holder's. field is
// the argument that an error is reported on. The transaction holds the locks of the account and of its
// ScopesOf, so that none of those scopes can invite the new email address at the same moment.
func (s *Service) SetEmail(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account, field, email string) error {
	before := account.Email
	account.Email = email
	if err := tx.Update(ctx, account, "email"); err != nil {
		return explainTakenEmail(err, field)
	}
	// Invitations and offers go to an email address, so this changes which of them the account holds.
	changed := event.OfAccount(event.EmailChanged, account)
	changed.Before, changed.After = event.Values{"email": before}, event.Values{"email": email}
	s.Changes.Record(ctx, tx, changed)
	return MarkVerified(ctx, tx, account)
}

// RequireEmailFree refuses an email address that an account has.
func RequireEmailFree(ctx context.Context, tx *postgres.Tx, field, email string) error {
	taken, err := postgres.Exists[dbmodels.Account](ctx, tx, "email = ?", email)
	if taken {
		return takenEmail(field)
	}
	return err
}

// RequireByEmail returns the account with the email address that the argument `email` gave.
func RequireByEmail(ctx context.Context, tx *postgres.Tx, email string) (*dbmodels.Account, error) {
	account, err := postgres.Find[dbmodels.Account](ctx, tx, "email = ?", email)
	if account == nil {
		return nil, cmp.Or(err, fault.NotFound.On("email", "No account has the address %s.", email))
	}
	return account, nil
}

// RequireVerified returns the account whose ID an argument gave, for a backend to rely on. It refuses one
// that has not verified its email address, since anyone may have signed up with that address.
func RequireVerified(ctx context.Context, tx *postgres.Tx, field, id string) (*dbmodels.Account, error) {
	account, err := postgres.Find[dbmodels.Account](ctx, tx, "id = ?", id)
	switch {
	case account == nil:
		return nil, cmp.Or(err, fault.Missing(field))
	case !account.EmailVerified:
		return nil, fault.EmailNotVerified.On(field, "%s has not verified its address, so the account may be a "+
			"stranger's. The holder of that mailbox can take it over by resetting its password.", account.Email)
	}
	return account, nil
}

// VerifiedHolders maps each email address to the account that has verified it, if any. Each ID is in a
// slice of its own, so that it can be assigned to Event.Notify.
func VerifiedHolders(ctx context.Context, tx *postgres.Tx, emails ...string) (map[string][]string, error) {
	accounts, err := postgres.All[dbmodels.Account](ctx, tx, "email IN (?) AND email_verified", bun.List(emails))
	holders := make(map[string][]string, len(accounts))
	for _, account := range accounts {
		holders[account.Email] = []string{account.ID}
	}
	return holders, err
}

// VerifiedEmailOfParent selects the email address of a list's parent, if that account has verified it.
func VerifiedEmailOfParent() *bun.SelectQuery {
	return postgres.Query().Table("accounts").Column("email").Where("id = parent.id AND email_verified")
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
