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

	db           *DB
	queued       pgx.Batch
	beforeCommit []func() error
	locals       []any
	committed    bool
	topics       []string
	ticks        time.Duration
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
			_, _ = db.wakes.Get(ctx, tx.topics) // the write has committed, even if this fails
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
	for i := 0; i < len(tx.beforeCommit); i++ { // a step may add another
		if err := tx.beforeCommit[i](); err != nil {
			return err
		}
	}
	tx.Queue("COMMIT").Exec(func(tag pgconn.CommandTag) error {
		if tag.String() == "ROLLBACK" { // a statement failed, and fn ignored its error
			return pgx.ErrTxCommitRollback
		}
		return nil
	})
	if err := tx.Flush(ctx); err != nil {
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

// Queue holds a statement back until the next Flush, or else until the commit. All queued
// statements share one round trip. Statements that are not queued run before them.
func (tx *Tx) Queue(sql string, args ...any) *pgx.QueuedQuery { return tx.queued.Queue(sql, args...) }

// Flush runs the queued statements.
func (tx *Tx) Flush(ctx context.Context) error {
	batch := tx.queued
	tx.queued = pgx.Batch{}
	return tx.Pgx.SendBatch(ctx, &batch).Close()
}

// BeforeCommit adds a step that runs after the transaction's function has succeeded. Steps run in
// the order in which they were added, and an error from one rolls the transaction back.
func (tx *Tx) BeforeCommit(step func() error) { tx.beforeCommit = append(tx.beforeCommit, step) }

// Local returns the transaction's one value of type T, and whether this call created it.
// A package can collect work in it for a BeforeCommit step.
func Local[T any](tx *Tx) (value *T, created bool) {
	for _, local := range tx.locals {
		if value, ok := local.(*T); ok {
			return value, false
		}
	}
	value = new(T)
	tx.locals = append(tx.locals, value)
	return value, true
}

// Enqueue adds jobs that run if, and only if, the transaction commits.
func (tx *Tx) Enqueue(ctx context.Context, options *river.InsertOpts, jobs ...river.JobArgs) error {
	if len(jobs) == 0 {
		return nil
	}
	params := make([]river.InsertManyParams, len(jobs))
	for i, job := range jobs {
		params[i] = river.InsertManyParams{Args: job, InsertOpts: options}
	}
	_, err := tx.db.jobs.InsertManyTx(ctx, tx.Pgx, params)
	return err
}

type keptError struct{ error }

// CommitAnyway wraps a refusal whose writes must be kept, such as the count of a wrong guess.
// InTx commits, and then returns err.
func CommitAnyway(err error) error { return keptError{err} }

// Violates reports whether err is a violation of the named constraint.
func Violates(err error, constraint string) bool {
	failure, ok := errors.AsType[*pgconn.PgError](err)
	return ok && failure.ConstraintName == constraint
}
