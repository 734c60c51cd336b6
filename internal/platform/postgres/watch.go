package postgres

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
)

const (
	probeEvery   = time.Second
	probeTimeout = 3 * time.Second
)

var errSilent = errors.New("PostgreSQL does not answer")

// Watch makes a database that hangs fail like one that is down, until ctx ends.
//
// A hung server looks like a slow statement, so requests would each wait out their whole
// time limit. Watch pings on a connection of its own instead. When neither that nor any
// other gets an answer, it closes them all, and refuses new ones until a ping succeeds.
func (db *DB) Watch(ctx context.Context, log *slog.Logger) {
	p := probe{config: db.Pool.Config().ConnConfig.Config}
	p.config.DialFunc = db.sockets.connect
	defer p.close(ctx)

	for failing, tick := false, time.Tick(probeEvery); ; {
		select {
		case <-ctx.Done():
			return
		case <-tick:
		}
		db.sockets.heard.Store(false)
		err := p.ping(ctx)
		if ctx.Err() != nil {
			return
		}
		silent := errors.Is(err, errSilent) && !db.sockets.heard.Load()
		if db.sockets.refusing.Store(silent); silent {
			db.sockets.closeAll()
		}
		switch {
		case err != nil && !failing:
			log.ErrorContext(ctx, "lost the database", "error", err)
		case err == nil && failing:
			// Otherwise each connection from before the outage would fail one more request.
			db.Pool.Reset()
			db.Reserved.Reset()
			log.InfoContext(ctx, "the database is back")
		}
		failing = err != nil
	}
}

type probe struct {
	config pgconn.Config
	conn   *pgconn.PgConn
}

func (p *probe) ping(ctx context.Context) (err error) {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	if p.conn == nil {
		p.conn, err = pgconn.ConnectConfig(ctx, &p.config)
	}
	if err == nil {
		err = p.conn.Ping(ctx)
	}
	if err != nil {
		p.close(ctx)
	}
	if failure, ok := errors.AsType[net.Error](err); ok && failure.Timeout() || pgconn.Timeout(err) {
		return errSilent
	}
	return err
}

func (p *probe) close(ctx context.Context) {
	if p.conn != nil {
		_ = p.conn.Close(ctx)
		p.conn = nil
	}
}

// sockets are all the connections to the database, except the probe's.
type sockets struct {
	connect pgconn.DialFunc
	open    sync.Map // of *socket
	// heard tells a database that is only busy from one that hangs.
	heard    atomic.Bool
	refusing atomic.Bool
}

func (s *sockets) dial(ctx context.Context, network, address string) (net.Conn, error) {
	if s.refusing.Load() {
		return nil, errSilent
	}
	conn, err := s.connect(ctx, network, address)
	if err != nil {
		return nil, err
	}
	opened := &socket{Conn: conn, all: s}
	s.open.Store(opened, nil)
	return opened, nil
}

func (s *sockets) closeAll() {
	for opened := range s.open.Range {
		_ = opened.(*socket).Close()
	}
}

type socket struct {
	net.Conn
	all *sockets
}

func (s *socket) Read(p []byte) (int, error) {
	n, err := s.Conn.Read(p)
	if n > 0 && !s.all.heard.Load() { // Loading first avoids a contended write on every read.
		s.all.heard.Store(true)
	}
	return n, err
}

func (s *socket) Close() error {
	s.all.open.Delete(s)
	return s.Conn.Close()
}
