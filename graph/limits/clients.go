package limits

import (
	"maps"
	"sync"
	"time"

	"github.com/vektah/gqlparser/v2/gqlerror"
	"golang.org/x/time/rate"
)

// BurstSeconds sets the burst size: a client that has been idle may send this many seconds' worth
// of requests at once.
const BurstSeconds = 20

// Clients enforces the rate and concurrency limits of accounts and IP addresses. It counts in this
// process's memory, so that a request costs no round trip to the database. The zero value is ready
// to use.
type Clients struct {
	// Clock defaults to time.Now.
	Clock func() time.Time

	mu        sync.Mutex
	clients   map[clientKey]*client
	nextSweep time.Time
}

type clientKey struct{ account, ip string }

type client struct {
	requests            *rate.Limiter
	operations, sockets int
}

// Permit allows a client to run one operation or keep one socket open, until it is released.
// Releasing the zero Permit does nothing.
type Permit struct {
	from   *Clients
	counts [2]*int
}

// Release stops counting the operation or socket against its client.
func (p Permit) Release() {
	if p.from == nil {
		return
	}
	p.from.mu.Lock()
	defer p.from.mu.Unlock()
	for _, count := range p.counts {
		if count != nil {
			*count--
		}
	}
}

// StartOperation counts an operation against an IP address and, unless account is empty, against
// that account.
func (c *Clients) StartOperation(ip, account string) (Permit, *gqlerror.Error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.sweep()

	// The account is checked first, so that one runaway script does not use up the rate limit of an
	// IP address that a whole office shares.
	var accountOperations *int
	if account != "" {
		byAccount := c.client(clientKey{account: account}, AccountRate)
		if byAccount.operations >= AccountOperations.Max {
			return Permit{}, AccountOperations.Busy()
		}
		if !byAccount.requests.AllowN(now, 1) {
			return Permit{}, AccountRate.Busy()
		}
		accountOperations = &byAccount.operations
	}
	byIP := c.client(clientKey{ip: ip}, AddressRate)
	if byIP.operations >= AddressOperations.Max {
		return Permit{}, AddressOperations.Busy()
	}
	if !byIP.requests.AllowN(now, 1) {
		return Permit{}, AddressRate.Busy()
	}
	byIP.operations++
	if accountOperations != nil {
		*accountOperations++
	}
	return Permit{c, [2]*int{&byIP.operations, accountOperations}}, nil
}

// OpenSocket counts a WebSocket or an event stream against an IP address.
func (c *Clients) OpenSocket(ip string) (Permit, *gqlerror.Error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	now := c.sweep()

	byIP := c.client(clientKey{ip: ip}, AddressRate)
	if byIP.sockets >= Sockets.Max {
		return Permit{}, Sockets.Busy()
	}
	if !byIP.requests.AllowN(now, 1) {
		return Permit{}, AddressRate.Busy()
	}
	byIP.sockets++
	return Permit{c, [2]*int{&byIP.sockets}}, nil
}

func (c *Clients) client(key clientKey, perSecond Limit) *client {
	found := c.clients[key]
	if found == nil {
		if c.clients == nil {
			c.clients = map[clientKey]*client{}
		}
		found = &client{requests: rate.NewLimiter(rate.Limit(perSecond.Max), perSecond.Max*BurstSeconds)}
		c.clients[key] = found
	}
	return found
}

// sweep periodically forgets the clients that have nothing open and a full token bucket, since they
// are no different from new ones. It returns the current time.
func (c *Clients) sweep() time.Time {
	now := time.Now()
	if c.Clock != nil {
		now = c.Clock()
	}
	if now.After(c.nextSweep) {
		c.nextSweep = now.Add(BurstSeconds * time.Second)
		maps.DeleteFunc(c.clients, func(_ clientKey, c *client) bool {
			return c.operations == 0 && c.sockets == 0 && c.requests.TokensAt(now) >= float64(c.requests.Burst())
		})
	}
	return now
}
