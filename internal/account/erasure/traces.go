package erasure

import (
	"context"
	"slices"
	"strings"
	"time"

	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/request"
)

// forgetMail deletes the queue's copies of mail to the person or about them. A message that names
// someone always gives their email address too, and one about a scope's billing links to that scope.
func (s *Service) forgetMail(ctx context.Context, person event.Person) error {
	if err := billing.ForgetInvoiceMail(ctx, s.DB, person.ID, person.Emails()); err != nil {
		return err
	}
	return s.Mail.Forget(ctx, s.DB, func(message mail.Message, queuedAt time.Time) bool {
		return person.Had(message.To, queuedAt) || strings.Contains(message.Link, person.ID) ||
			person.AddressedIn(strings.Join(message.Paragraphs, " "), queuedAt)
	})
}

const (
	// A throttle lasts a day at most, so the newest events show every IP address that one can hold.
	// Their billing email address counts as theirs too, unless it is another account's.
	throttledAsSQL = `
		SELECT ARRAY(SELECT DISTINCT ip_address FROM (
			SELECT ip_address, actor_id, actor_kind FROM events WHERE scope_id = $1 ORDER BY created_at DESC LIMIT 1000
		) AS recent WHERE ip_address IS NOT NULL AND (actor_id = $1 OR actor_kind = 'SYSTEM')),
		ARRAY(SELECT after->>'email' FROM events WHERE scope_id = $1 AND action = 'billing_details.updated'
			AND NOT EXISTS (SELECT FROM accounts WHERE email = after->>'email'))`

	// A key is a limit's name followed by an account's ID, an email address, a client, or the last two.
	// Other people's wrong passwords from the same client stay counted.
	forgetThrottlesSQL = `
		DELETE FROM throttles WHERE string_to_array(key, ' ') && $1
			OR string_to_array(key, ' ') && $2 AND (string_to_array(key, ' ') && $3 OR strpos(key, '@') = 0)`
)

// forgetThrottles deletes the counts of the person's guesses, mail and sign-ups. The table holds only
// the last day, and so has no index for this.
func (s *Service) forgetThrottles(ctx context.Context, person event.Person) error {
	var clients, billingEmails []string
	if err := s.DB.Pool.QueryRow(ctx, throttledAsSQL, person.ID).Scan(&clients, &billingEmails); err != nil {
		return err
	}
	for i, ip := range clients {
		clients[i] = request.Info{IP: ip}.Client()
	}
	theirsAlone := slices.Concat(stillTheirs(person, s.DB.Now()), billingEmails, []string{person.ID})
	_, err := s.DB.Pool.Exec(ctx, forgetThrottlesSQL, theirsAlone, clients, person.Emails())
	return err
}

// forgetImports deletes the fingerprints that imports made of the person's email addresses.
func (s *Service) forgetImports(ctx context.Context, person event.Person) error {
	// A running import locks the table against writes. Looking first spares everyone else that wait.
	imported, err := s.DB.NewSelect().Table("imported").Where("account_id = ?", person.ID).Exists(ctx)
	if imported {
		_, err = s.DB.Pool.Exec(ctx, "DELETE FROM imported WHERE account_id = $1", person.ID)
	}
	return err
}
