package apitest

import (
	"context"
	"net"
	"net/url"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/server"
)

// Condition is how a Proxy treats connections.
type Condition string

// The conditions.
const (
	Up Condition = "up"
	// Down closes every connection.
	Down Condition = "down"
	// Hanging discards everything that is sent. Affected connections stay silent even after the
	// outage ends, as they would after a failover.
	Hanging Condition = "hanging"
)

// Proxy is a TCP proxy on a loopback port that simulates outages of one of the test's own servers.
type Proxy struct {
	Addr string

	mu              sync.Mutex
	network, target string
	condition       Condition
	// generation counts the outages. A connection stops carrying data once the generation that it
	// was opened in has ended.
	generation int
	conns      []net.Conn
}

// NewProxy starts a proxy that is Up. It has no target until BeforeDatabase or BeforeSMTP is
// applied.
func NewProxy(t testing.TB) *Proxy {
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	p := &Proxy{Addr: listener.Addr().String(), condition: Up}
	t.Cleanup(func() {
		_ = listener.Close()
		p.Set(Down)
	})
	go func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			p.connect(client)
		}
	}()
	return p
}

// BeforeDatabase is an Option that puts the proxy between a server and PostgreSQL.
func (p *Proxy) BeforeDatabase(c *server.Config) {
	dbURL, _ := url.Parse(c.DatabaseURL)
	p.setTarget("unix", dbURL.Query().Get("host")+"/.s.PGSQL."+dbURL.Query().Get("port"))
	dbURL.Host, dbURL.RawQuery = p.Addr, "sslmode=disable"
	c.DatabaseURL = dbURL.String()
}

// BeforeSMTP is an Option that puts the proxy between a server and the Mailbox.
func (p *Proxy) BeforeSMTP(c *server.Config) {
	smtpURL, _ := url.Parse(c.SMTPURL)
	p.setTarget("tcp", smtpURL.Host)
	c.SMTPURL = "smtp://" + p.Addr
}

func (p *Proxy) setTarget(network, target string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.network, p.target = network, target
}

// Set starts or ends an outage.
func (p *Proxy) Set(condition Condition) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.condition = condition; condition != Up {
		p.generation++
	}
	if condition == Down {
		for _, conn := range p.conns {
			_ = conn.Close()
		}
		p.conns = nil
	}
}

// Connections returns how many connections the proxy has held, on both sides, since it was last
// Down.
func (p *Proxy) Connections() int {
	p.mu.Lock()
	defer p.mu.Unlock()
	return len(p.conns)
}

func (p *Proxy) connect(client net.Conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch p.condition {
	case Hanging:
		p.conns = append(p.conns, client)
		return
	case Up:
		if upstream, err := new(net.Dialer).DialContext(context.Background(), p.network, p.target); err == nil {
			p.conns = append(p.conns, client, upstream)
			go p.forward(client, upstream, p.generation)
			go p.forward(upstream, client, p.generation)
			return
		}
	}
	_ = client.Close()
}

func (p *Proxy) forward(from, to net.Conn, generation int) {
	for buffer := make([]byte, 16<<10); ; {
		n, err := from.Read(buffer)
		p.mu.Lock()
		cut := p.generation != generation
		p.mu.Unlock()
		if cut {
			return
		}
		if _, failed := to.Write(buffer[:n]); failed != nil || err != nil {
			_, _ = from.Close(), to.Close()
			return
		}
	}
}
