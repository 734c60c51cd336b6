package postgres

import (
	"context"
	"errors"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/riverqueue/river"
	"github.com/uptrace/bun"
)

const (
	maxAttempts      = 5
	deadlockDetected = "40P01"
)

// ErrRetry makes InTx roll back and start again.
var ErrRetry = errors.New("the transaction raced another and must start again")

// Tx is a transaction. bun and pgx run in it on the same connection.
type Tx struct {
	bun.IDB
	Pgx pgx.Tx
	// Now is the transaction's one reading of the clock.
	Now time.Time

	db        *DB
	atCommit  pgx.Batch
	committed bool
	topics    []string
	ticks     time.Duration
}

// Querier runs prepared statements, on the pool or in a transaction.
type Querier interface {
	Query(ctx context.Context, sql string, args ...any) (pgx.Rows, error)
	QueryRow(ctx context.Context, sql string, args ...any) pgx.Row
	SendBatch(ctx context.Context, batch *pgx.Batch) pgx.BatchResults
}

// InTx runs fn in a transaction, and commits unless fn fails. After a deadlock
// it runs fn again, so fn must have no effect outside the database.
func (db *DB) InTx(ctx context.Context, fn func(*Tx) error) error {
	for attempt := 1; ; attempt++ {
		tx := &Tx{Now: db.Now(), db: db}
		err := db.attempt(ctx, tx, fn)
		if tx.committed && len(tx.topics) > 0 {
			_, _ = db.wakes.Get(ctx, tx.topics) // the write stands, whatever comes of this
		}
		failure, _ := errors.AsType[*pgconn.PgError](err)
		again := errors.Is(err, ErrRetry) || failure != nil && failure.Code == deadlockDetected
		if !again || attempt == maxAttempts {
			return err
		}
	}
}

func (db *DB) attempt(ctx context.Context, tx *Tx, fn func(*Tx) error) error {
	conn, err := db.Conn(ctx)
	if err != nil {
		return err
	}
	defer conn.Close()

	tx.IDB = conn
	err = conn.Raw(func(raw any) (err error) {
		tx.Pgx, err = raw.(unpreparedConn).Conn.Conn().Begin(ctx)
		return err
	})
	if err != nil {
		return err
	}
	defer func() {
		if !tx.committed {
			_ = tx.Pgx.Rollback(ctx) // if this fails, the pool discards the connection
		}
	}()

	err = fn(tx)
	kept, keep := errors.AsType[keptError](err)
	if err != nil && !keep {
		return err
	}
	tx.atCommit.Queue("COMMIT").Exec(func(tag pgconn.CommandTag) error {
		if tag.String() == "ROLLBACK" { // fn let a failed statement pass
			return pgx.ErrTxCommitRollback
		}
		return nil
	})
	if err := tx.Pgx.SendBatch(ctx, &tx.atCommit).Close(); err != nil {
		return err
	}
	tx.committed = true
	return kept.error
}

// Tick returns Now, a microsecond later at each call, for rows that must sort in the order they were made.
func (tx *Tx) Tick() time.Time {
	tx.ticks += time.Microsecond
	return tx.Now.Add(tx.ticks - time.Microsecond)
}

// AtCommit queues a statement whose result nobody reads. All such statements
// share one round trip with the commit.
func (tx *Tx) AtCommit(sql string, args ...any) {
	tx.atCommit.Queue(sql, args...)
}

// Enqueue adds a job that runs if, and only if, the transaction commits.
func (tx *Tx) Enqueue(ctx context.Context, job river.JobArgs, options *river.InsertOpts) error {
	_, err := tx.db.jobs.InsertTx(ctx, tx.Pgx, job, options)
	return err
}

type keptError struct{ error }

// CommitAnyway marks a refusal whose traces must stay, such as a counted wrong
// guess: InTx commits, and then returns err.
func CommitAnyway(err error) error { return keptError{err} }

// Violates reports whether err is a violation of the named constraint.
func Violates(err error, constraint string) bool {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.ConstraintName == constraint
}
