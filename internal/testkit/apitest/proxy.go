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
	// Hanging swallows all that is sent. A connection that it has hit stays silent for good, as after a failover.
	Hanging Condition = "hanging"
)

// Proxy stands on a loopback port in front of one of the test's own servers, and gives it outages.
type Proxy struct {
	Addr string

	mu              sync.Mutex
	network, target string
	condition       Condition
	// era counts the outages. A connection carries data only in the era that it was made in.
	era   int
	conns []net.Conn
}

// NewProxy starts one that is up, and leads nowhere yet.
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

// BeforeDatabase puts it between a server and PostgreSQL.
func (p *Proxy) BeforeDatabase(c *server.Config) {
	address, _ := url.Parse(c.DatabaseURL)
	p.leadTo("unix", address.Query().Get("host")+"/.s.PGSQL."+address.Query().Get("port"))
	address.Host, address.RawQuery = p.Addr, "sslmode=disable"
	c.DatabaseURL = address.String()
}

// BeforeSMTP puts it between a server and the Mailbox.
func (p *Proxy) BeforeSMTP(c *server.Config) {
	address, _ := url.Parse(c.SMTPURL)
	p.leadTo("tcp", address.Host)
	c.SMTPURL = "smtp://" + p.Addr
}

func (p *Proxy) leadTo(network, target string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.network, p.target = network, target
}

// Set starts or ends an outage.
func (p *Proxy) Set(condition Condition) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.condition = condition; condition != Up {
		p.era++
	}
	if condition == Down {
		for _, conn := range p.conns {
			_ = conn.Close()
		}
		p.conns = nil
	}
}

// Connections counts those that it has held since it was last Down.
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
			go p.carry(client, upstream, p.era)
			go p.carry(upstream, client, p.era)
			return
		}
	}
	_ = client.Close()
}

func (p *Proxy) carry(from, to net.Conn, era int) {
	for buffer := make([]byte, 16<<10); ; {
		n, err := from.Read(buffer)
		p.mu.Lock()
		cut := p.era != era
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
