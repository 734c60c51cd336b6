// Package postgres connects to the database, migrates it and runs transactions.
//
// There are two ways to run SQL. Nearly every query goes through bun, which writes the values into
// the text, so PostgreSQL plans it each time. The few queries on hot paths go through pgx, which
// prepares them once for each connection. Both use the same connections and transactions.
package postgres

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"runtime"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgxpool"
	"github.com/jackc/pgx/v5/stdlib"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"
)

const (
	connectTimeout = 3 * time.Second
	// maxReserved caps the size of DB.Reserved on machines with many cores.
	maxReserved = 8
)

// sessionSettings are set by statement, since poolers refuse them at connection.
// bun's quoting is safe only with standard_conforming_strings on.
const sessionSettings = `
	SET standard_conforming_strings = on;
	SET timezone = 'UTC';
	SET jit = off;
	SET statement_timeout = '10s';
	SET idle_in_transaction_session_timeout = '60s'`

// dialect is shared because it caches what it reflects from the models.
var dialect = exactJSON{pgdialect.New()}

// exactJSON quotes JSON like any text. bun's own way turns the six characters
// `\u0000` in a user's text into a NUL, which PostgreSQL refuses.
type exactJSON struct{ *pgdialect.Dialect }

func (d exactJSON) AppendJSON(b, json []byte) []byte { return d.AppendString(b, string(json)) }

// DB is the database, with the clock that all rules read.
type DB struct {
	*bun.DB
	Pool *pgxpool.Pool
	// Reserved is a small pool for access checks and the readiness probe. Only lookups by key may
	// use it, so that these still find a connection when slow work has filled Pool.
	Reserved *pgxpool.Pool

	clock   func() time.Time
	jobs    *river.Client[pgx.Tx]
	sockets *sockets
	wakes   *Shared[[]string, struct{}]
}

// Options are what tests and tracing change about a DB.
type Options struct {
	// Clock defaults to time.Now.
	Clock func() time.Time
	// Tracer sees every statement. bun's hold their values, secrets included.
	Tracer pgx.QueryTracer
}

// Open connects to the database at url. Its errors never repeat the password.
func Open(ctx context.Context, url string, options Options) (*DB, error) {
	config, err := pgxpool.ParseConfig(url)
	if err != nil {
		return nil, errors.New("DATABASE_URL is malformed; write it as postgres://user:password@host:5432/database")
	}
	if !strings.Contains(url, "pool_max_conns") {
		config.MaxConns = int32(min(64, max(12, 4*runtime.GOMAXPROCS(0))))
	}
	config.ConnConfig.ConnectTimeout = cmp.Or(config.ConnConfig.ConnectTimeout, connectTimeout)
	config.ConnConfig.Tracer = options.Tracer
	if config.ConnConfig.DefaultQueryExecMode != pgx.QueryExecModeCacheDescribe {
		config.ConnConfig.DescriptionCacheCapacity = 0 // Only that mode uses it, but each connection would allocate it.
	}
	watched := &sockets{connect: config.ConnConfig.DialFunc}
	config.ConnConfig.DialFunc = watched.dial
	config.AfterConnect = func(ctx context.Context, conn *pgx.Conn) error {
		return conn.PgConn().Exec(ctx, sessionSettings).Close()
	}

	// This client only inserts, so it needs no pool and no list of workers.
	jobs, err := river.NewClient(riverpgxv5.New(nil), &river.Config{
		FetchCooldown: river.FetchCooldownMin, // also the gap between wake-up calls to the workers
		Logger:        slog.New(slog.DiscardHandler),
	})
	if err != nil {
		return nil, err
	}
	pool, err := pgxpool.NewWithConfig(ctx, config)
	if err != nil {
		return nil, err
	}
	if err := pool.Ping(ctx); err != nil {
		pool.Close()
		return nil, fmt.Errorf("cannot reach PostgreSQL: %w", err)
	}

	reservedConfig := config.Copy()
	reservedConfig.MaxConns = int32(min(maxReserved, runtime.GOMAXPROCS(0)+1)) //nolint:gosec // It is at most 8.
	reservedConfig.MinConns, reservedConfig.MinIdleConns = 0, 0
	reserved, err := pgxpool.NewWithConfig(ctx, reservedConfig)
	if err != nil {
		pool.Close()
		return nil, err
	}

	sqlDB := sql.OpenDB(unpreparedConnector{stdlib.GetPoolConnector(pool)})
	sqlDB.SetMaxIdleConns(0) // idle connections belong to the pool
	db := &DB{
		DB: bun.NewDB(sqlDB, dialect), Pool: pool, Reserved: reserved,
		clock: options.Clock, jobs: jobs, sockets: watched,
	}
	db.wakes = NewShared(db.notify)
	if db.clock == nil {
		db.clock = time.Now
	}
	return db, nil
}

// Now is the time in UTC, as exact as PostgreSQL stores it.
func (db *DB) Now() time.Time {
	return db.clock().UTC().Truncate(time.Microsecond)
}

// Unreachable reports whether err was caused by a database that is down or does not answer.
func Unreachable(err error) bool {
	if failure, ok := errors.AsType[*pgconn.PgError](err); ok {
		return strings.HasPrefix(failure.Code, "57P") // it is shutting down or starting
	}
	if _, refused := errors.AsType[*pgconn.ConnectError](err); refused {
		return true
	}
	// A deadline is a net.Error too, but it only shows that the database was busy.
	_, broken := errors.AsType[net.Error](err)
	return broken && !errors.Is(err, context.DeadlineExceeded) ||
		errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, driver.ErrBadConn) || errors.Is(err, pgconn.ErrConnClosed)
}

// Close waits for connections in use, and closes them all.
func (db *DB) Close() {
	_ = db.DB.Close()
	db.Pool.Close()
	db.Reserved.Close()
}

// unpreparedConnector keeps bun's queries out of pgx's statement cache. No two of
// them have the same text, so preparing each would only cost a round trip.
type unpreparedConnector struct{ driver.Connector }

func (c unpreparedConnector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, err
	}
	return unpreparedConn{conn.(*stdlib.Conn)}, nil
}

type unpreparedConn struct{ *stdlib.Conn }

func (c unpreparedConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	return c.Conn.QueryContext(ctx, query, append([]driver.NamedValue{{Value: pgx.QueryExecModeExec}}, args...))
}
