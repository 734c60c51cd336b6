package signin

import (
	"context"
	"slices"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const operatorSessionLifetime = 30 * time.Minute

// OperatorSession is an operator's key. This is the only time that its secret is available.
type OperatorSession struct {
	Token     string
	ExpiresAt time.Time
}

// StartOperatorSession gives the calling operator a WRITE key, and records why they wanted it.
func (s *Service) StartOperatorSession(ctx context.Context, reason string) (started *OperatorSession, err error) {
	if reason, err = input.Reason("reason", reason); err != nil {
		return nil, err
	}
	_, err = s.Gate.WriteOwn(ctx, func(tx *postgres.Tx, operator *dbmodels.Account) error {
		token, key := newServiceKey(tx.Now, dbmodels.LevelWrite)
		started = &OperatorSession{Token: token, ExpiresAt: tx.Now.Add(operatorSessionLifetime)}
		key.OperatorID, key.SessionID, key.ExpiresAt = &operator.ID, &access.CallerOf(ctx).ID, &started.ExpiresAt
		event.Record(ctx, tx, event.ByItself(ctx, event.OperatorSessionStarted, operator,
			event.Values{"reason": reason, "keyId": key.ID}))
		return tx.Insert(ctx, key)
	})
	return started, err
}

// EndOperatorSession ends all of the calling operator's keys.
func (s *Service) EndOperatorSession(ctx context.Context) error {
	_, err := s.Gate.WriteOwn(ctx, func(tx *postgres.Tx, operator *dbmodels.Account) error {
		account.EndOperatorKeys(tx, operator.ID)
		event.Record(ctx, tx, event.OfAccount(event.OperatorSessionEnded, operator))
		return nil
	})
	return err
}

// recordActing adds an event to an account's log the first time that an operator's key acts for that
// account. An operator who only reads would otherwise leave no trace there.
func (s *Service) recordActing(ctx context.Context, caller *access.Caller) error {
	if caller.Account == nil || slices.Contains(caller.Key.ActedFor, caller.Account.ID) {
		return nil
	}
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		noted, err := tx.Pgx.Exec(ctx,
			"UPDATE service_keys SET acted_for = acted_for || $2::text WHERE id = $1 AND $2 <> ALL (acted_for)",
			caller.ID, caller.Account.ID)
		if err == nil && noted.RowsAffected() == 1 {
			acted := event.OfAccount(event.OperatorActedFor, caller.Account)
			acted.By = caller.Operator
			event.Record(event.AsSupport(ctx), tx, acted)
		}
		return err
	})
}
