package event

import (
	"context"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Person is what erasure recognizes the holder of a deleted account by.
type Person struct {
	ID    string
	names []string
	// holders lists, for each email address that they have had or asked for, every account that has had
	// it, the earliest first.
	holders  map[string][]holder
	dealings []dealing
	// progress is the last event that each pass of an interrupted erasure has dealt with.
	progress map[string]dbmodels.Record
}

// dealing is a time at which an operator did something to the person's account.
type dealing struct {
	OperatorID string
	At         time.Time
}

type holder struct {
	accountID string
	// until is nil for the account that has the email address now.
	until *time.Time
}

const (
	recallSQL = `
		SELECT ARRAY(SELECT DISTINCT before->>'name' FROM events WHERE scope_id = $1 AND action = ANY ($2)),
			ARRAY(SELECT email FROM former_emails WHERE account_id = $1), progress
		FROM deleted_accounts WHERE id = $1`
	dealingsSQL = `
		SELECT actor_id, created_at FROM events WHERE scope_id = $1 AND actor_kind = 'SUPPORT'`
	holdersSQL = `
		SELECT email, account_id, given_up_at FROM former_emails WHERE email = ANY ($1) AND held
		UNION ALL SELECT email, id, NULL FROM accounts WHERE email = ANY ($1)
		ORDER BY given_up_at NULLS LAST`
)

// Recall gathers the names and email addresses of a deleted account.
func Recall(ctx context.Context, db *postgres.DB, accountID string) (Person, error) {
	p := Person{ID: accountID}
	var emails []string
	err := db.Pool.QueryRow(ctx, recallSQL, accountID, []Action{AccountRenamed, AccountDeleted}).
		Scan(&p.names, &emails, &p.progress)
	if err != nil {
		return p, err
	}
	if p.holders, err = holdersOf(ctx, db, emails); err != nil {
		return p, err
	}
	rows, _ := db.Pool.Query(ctx, dealingsSQL, accountID)
	p.dealings, err = pgx.CollectRows(rows, pgx.RowToStructByPos[dealing])
	if caller := access.CallerOf(ctx); caller != nil && caller.Operator != nil {
		p.dealings = append(p.dealings, dealing{caller.Operator.ID, db.Now()})
	}
	return p, err
}

func holdersOf(ctx context.Context, db *postgres.DB, emails []string) (map[string][]holder, error) {
	holders := map[string][]holder{}
	for _, email := range emails {
		holders[email] = nil
	}
	rows, _ := db.Pool.Query(ctx, holdersSQL, emails)
	var (
		email string
		h     holder
	)
	_, err := pgx.ForEachRow(rows, []any{&email, &h.accountID, &h.until}, func() error {
		holders[email], h = append(holders[email], h), holder{}
		return nil
	})
	return holders, err
}

// Emails lists every email address that the person has had or asked for.
func (p Person) Emails() []string { return slices.Sorted(maps.Keys(p.holders)) }

// Had reports whether an email address referred to this person at a given time. An address refers to the
// account that had it then. If no account had it then, it refers to the next one to take it, who may have
// been invited before signing up, or else to the last one that had it. If no account has ever had it, it
// refers to whoever asked to change to it.
func (p Person) Had(email string, at time.Time) bool {
	holders, known := p.holders[email]
	for i, h := range holders {
		if h.until == nil || !at.After(*h.until) || i == len(holders)-1 {
			return h.accountID == p.ID
		}
	}
	return known
}

// AddressedIn reports whether a text that was written at a time gives one of the person's email addresses.
func (p Person) AddressedIn(text string, at time.Time) bool {
	return slices.ContainsFunc(strings.Fields(strings.ToLower(text)), func(word string) bool {
		return p.Had(word, at) || p.Had(strings.Trim(word, `()<>[]"'.,:;!?`), at)
	})
}
