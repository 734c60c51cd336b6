// Package throttle counts guesses and mail over a sliding window. It counts in
// the database, so that replicas, aliases and parallel requests share one limit.
package throttle

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Limit allows Max hits for each subject in any Window.
type Limit struct {
	// Name keeps its counts apart from other limits'.
	Name   string
	Max    int
	Window time.Duration
	// TooMany is the refusal's first sentence.
	TooMany string
}

// Check refuses with RATE_LIMITED if the subject has no hit left.
func (l Limit) Check(ctx context.Context, db postgres.Querier, now time.Time, subject string) error {
	var blocking time.Time // the hit that must leave the window before another fits
	err := db.QueryRow(ctx, `
		SELECT hit FROM throttles, unnest(hits) AS hit
		WHERE key = $1 AND hit > $2 ORDER BY hit DESC OFFSET $3 LIMIT 1`,
		l.key(subject), now.Add(-l.Window), l.Max-1).Scan(&blocking)
	if errors.Is(err, pgx.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	wait := blocking.Add(l.Window).Sub(now)
	return &fault.Error{Code: fault.RateLimited, RetryAfter: wait, Message: l.TooMany + " Try again in " + inWords(wait) + "."}
}

// Take counts a hit, or refuses as Check does. The subject's count stays locked
// until the transaction ends.
func (l Limit) Take(ctx context.Context, tx *postgres.Tx, subject string) error {
	taken, err := tx.Pgx.Exec(ctx, `
		INSERT INTO throttles AS t (key, hits, expires_at) VALUES ($1, ARRAY[$2::timestamptz], $3)
		ON CONFLICT (key) DO UPDATE
		SET hits = ARRAY(SELECT hit FROM unnest(t.hits) AS hit WHERE hit > $4) || excluded.hits,
		    expires_at = excluded.expires_at
		WHERE (SELECT count(*) FROM unnest(t.hits) AS hit WHERE hit > $4) < $5`,
		l.key(subject), tx.Now, tx.Now.Add(l.Window), tx.Now.Add(-l.Window), l.Max)
	if err != nil || taken.RowsAffected() == 1 {
		return err
	}
	return l.Check(ctx, tx.Pgx, tx.Now, subject)
}

// Forget clears the subject's count.
func (l Limit) Forget(ctx context.Context, tx *postgres.Tx, subject string) error {
	_, err := tx.Pgx.Exec(ctx, "DELETE FROM throttles WHERE key = $1", l.key(subject))
	return err
}

func (l Limit) key(subject string) string { return l.Name + " " + subject }

func inWords(wait time.Duration) string {
	switch minutes := math.Ceil(wait.Minutes()); {
	case minutes <= 1:
		return "a minute"
	case minutes < 120:
		return fmt.Sprintf("%.0f minutes", minutes)
	default:
		return fmt.Sprintf("%.0f hours", math.Ceil(wait.Hours()))
	}
}
