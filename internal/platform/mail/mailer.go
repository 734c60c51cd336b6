// Package mail queues messages with the write that causes them, and sends them with retries.
package mail

import (
	"context"
	"encoding/json"
	"fmt"
	"log/slog"
	netmail "net/mail"
	"net/url"
	"time"

	"github.com/riverqueue/river"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/keyring"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/throttle"
)

// Mailer queues and sends mail.
type Mailer struct {
	Keys *keyring.Keyring
	// AppURL is the base of links, without a trailing slash.
	AppURL string
	From   *netmail.Address
	// SMTP is the server to send through. Without one, mail is saved in Dir and its link is logged.
	SMTP *url.URL
	Dir  string
	// Unlimited lifts the quotas.
	Unlimited bool
	Log       *slog.Logger
}

// Each kind of mail has its own quota for a recipient, so that a stranger who
// fills one cannot keep another kind from arriving.
var (
	// Invitations is for invitations and offers.
	Invitations = recipientQuota("invitations", 50)
	// Verifications is for links that verify an address.
	Verifications = recipientQuota("verifications", 10)
	// Resets is for links that reset a password.
	Resets = recipientQuota("resets", 5)
	// Reports is for news of a change to the recipient's own credentials.
	Reports = recipientQuota("reports", 100)

	notices = recipientQuota("notices", 100)
	caused  = throttle.Limit{Name: "mail from", Max: 2000, Window: 24 * time.Hour, TooMany: "You have sent 2,000 emails in a day."}
)

func recipientQuota(kind string, perHour int) throttle.Limit {
	return throttle.Limit{
		Name: "mail " + kind, Max: perHour, Window: time.Hour,
		TooMany: fmt.Sprintf("That address was sent %d such emails in an hour.", perHour),
	}
}

// Link returns the full address of a page, such as "/sign-in".
func (m *Mailer) Link(path string) string { return m.AppURL + path }

// Send queues mail that someone asked for. Past the recipient's quota or the
// caller's, it refuses with RATE_LIMITED.
func (m *Mailer) Send(ctx context.Context, tx *postgres.Tx, quota throttle.Limit, message Message) error {
	if caller := access.CallerOf(ctx); caller != nil {
		if err := m.Count(ctx, tx, caused, caller.Account.ID); err != nil {
			return err
		}
	}
	if err := m.Count(ctx, tx, quota, message.To); err != nil {
		return err
	}
	return m.enqueue(ctx, tx, message)
}

// Notify queues mail that only reports.
func (m *Mailer) Notify(ctx context.Context, tx *postgres.Tx, message Message) error {
	return m.SendOrDrop(ctx, tx, notices, message)
}

// SendOrDrop queues mail about something that must happen all the same. Past the
// recipient's quota it is dropped.
func (m *Mailer) SendOrDrop(ctx context.Context, tx *postgres.Tx, quota throttle.Limit, message Message) error {
	switch err := m.Count(ctx, tx, quota, message.To); {
	case fault.Is(err, fault.RateLimited):
		m.Log.WarnContext(ctx, "dropped mail past its recipient's quota", "to", message.To, "subject", message.Subject)
		return nil
	case err != nil:
		return err
	}
	return m.enqueue(ctx, tx, message)
}

// Count uses up one of a quota, as Send does, without sending anything.
func (m *Mailer) Count(ctx context.Context, tx *postgres.Tx, quota throttle.Limit, subject string) error {
	if m.Unlimited {
		return nil
	}
	return quota.Take(ctx, tx, subject)
}

func (m *Mailer) enqueue(ctx context.Context, tx *postgres.Tx, message Message) error {
	plain, err := json.Marshal(message)
	if err != nil {
		return err
	}
	return tx.Enqueue(ctx, sendArgs{Sealed: m.Keys.Seal(sealLabel, plain)}, &river.InsertOpts{Queue: Queue, MaxAttempts: maxAttempts})
}

// RequireVerified refuses an account whose address is not verified, and says where its link is.
func (m *Mailer) RequireVerified(account *dbmodels.Account) error {
	switch {
	case account.EmailVerified:
		return nil
	case m.SMTP == nil:
		return fault.EmailNotVerified.New("Verify your address first. This server sends no mail: " +
			"the link is in its log, and in the mail folder of its DATA_DIR.")
	default:
		return fault.EmailNotVerified.New("Verify your address first, with the link that was mailed to %s.", account.Email)
	}
}
