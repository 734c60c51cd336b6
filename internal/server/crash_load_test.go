//go:build linux

package server_test

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// load simulates customers who keep writing through every crash, and records which writes were acknowledged.
type load struct {
	t       *testing.T
	p       *apitest.Process
	founder *apitest.Person
	stop    func()
	names   atomic.Int64
	writes  atomic.Int64

	mu            sync.Mutex
	organizations []*customer
	crashes       []time.Time
	// owed and arrived say when each mail or webhook became due, and when it first came. The key is its subject.
	owed, arrived map[string]time.Time
	repeats       int
}

// customer is an organization, and what was acknowledged about it.
type customer struct {
	apitest.Organization
	invitationID string
	bought       bool
}

func startLoad(t *testing.T, p *apitest.Process) *load {
	l := &load{t: t, p: p, founder: p.SignUp("founder"), owed: map[string]time.Time{}, arrived: map[string]time.Time{}}
	p.Command("webhook", "add", receiver(t, func(_ http.Header, body []byte) {
		var webhook struct {
			Type string
			Data struct{ ScopeID string }
		}
		assert.NoError(t, json.Unmarshal(body, &webhook))
		l.arrive(webhook.Type + " " + webhook.Data.ScopeID)
	}), "--type=organization.created,invoice.paid")

	var writers, reader sync.WaitGroup
	reader.Go(func() {
		for ; t.Context().Err() == nil; time.Sleep(50 * time.Millisecond) {
			for _, letter := range p.Mail.Arrived() {
				l.arrive("mail " + letter.To)
			}
		}
	})
	ctx, cancel := context.WithCancel(t.Context())
	for range 3 {
		writers.Go(func() {
			for ctx.Err() == nil {
				l.becomeCustomer(ctx)
			}
		})
	}
	l.stop = func() {
		cancel()
		writers.Wait()
	}
	t.Cleanup(l.stop)
	t.Cleanup(reader.Wait)
	return l
}

func (l *load) becomeCustomer(ctx context.Context) {
	name := fmt.Sprintf("org-%d", l.names.Add(1))
	made, ok := l.write("createOrganization", V{"name": name})
	if !ok {
		return
	}
	c := &customer{Organization: apitest.Organization{ID: made.ID()}}
	l.mu.Lock()
	l.organizations = append(l.organizations, c)
	l.mu.Unlock()
	l.owe("organization.created " + c.ID)

	invitation := V{"organizationId": c.ID, "email": name + "@example.com", "role": "VIEWER"}
	if invited, ok := l.write("inviteMember", invitation); ok {
		c.invitationID = invited.ID()
		l.owe("mail " + name + "@example.com")
	}

	// Someone who wants to pay tries again, which is how charges would double.
	insist := func(field string, args V) (ok bool) {
		for args["scopeId"] = c.ID; !ok && ctx.Err() == nil; {
			_, ok = l.write(field, args)
		}
		return ok
	}
	details := apitest.BillingDetails()
	details["email"] = "books-" + name + "@example.com"
	c.bought = insist("updateBillingDetails", V{"details": details}) &&
		insist("setPaymentMethod", V{"token": payment.TokenPays}) && insist("changePlan", V{"plan": "professional"})
	if c.bought {
		l.owe("invoice.paid "+c.ID, "mail books-"+name+"@example.com")
	}
}

func (l *load) write(field string, args V) (apitest.Value, bool) {
	result := l.founder.Call(field, args)
	if result.Code() == "" {
		l.writes.Add(1)
		return result.Data, true
	}
	// When the database dies during a charge, the charge is given up and no money is taken.
	message := result.Errors[0].Message
	if result.Code() != fault.Internal && !strings.Contains(message, "payment provider") {
		l.t.Errorf("%s was refused: %s", field, message)
	}
	time.Sleep(50 * time.Millisecond)
	return result.Data, false
}

func (l *load) owe(messages ...string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, message := range messages {
		l.owed[message] = time.Now()
	}
}

func (l *load) arrive(message string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if _, before := l.arrived[message]; before {
		l.repeats++
	} else {
		l.arrived[message] = time.Now()
	}
}

func (l *load) crashedAt(at time.Time) { l.crashes = append(l.crashes, at) }

func (l *load) awaitWrites(n int) {
	goal := l.writes.Load() + int64(n)
	eventually(l.t, "writes succeed", func() bool { return l.writes.Load() >= goal })
}

// awaitMessages waits for all that is owed. A message's delay counts from the first crash
// after its write, or from the write if it arrived before any.
func (l *load) awaitMessages() (last string, slowest time.Duration, repeats int) {
	for deadline := time.Now().Add(promised); ; time.Sleep(100 * time.Millisecond) {
		var missing []string
		l.mu.Lock()
		for message, from := range l.owed {
			at, arrived := l.arrived[message]
			if !arrived {
				missing = append(missing, message)
				continue
			}
			i, _ := slices.BinarySearchFunc(l.crashes, from, time.Time.Compare)
			if i < len(l.crashes) && l.crashes[i].Before(at) {
				from = l.crashes[i]
			}
			if at.Sub(from) > slowest {
				last, slowest = message, at.Sub(from)
			}
		}
		repeats = l.repeats
		l.mu.Unlock()
		if len(missing) == 0 {
			return last, slowest, repeats
		}
		require.True(l.t, time.Now().Before(deadline), "these never arrived: %v", missing)
	}
}

// requireWrites finds all that was acknowledged through the API, and counts the paid invoices.
func (l *load) requireWrites() (invoices int) {
	for _, c := range l.organizations {
		var org apitest.Value
		eventually(l.t, "its payment has settled", func() bool {
			org = l.founder.Node(c.ID, "Organization", `invitations { nodes { id } }
				billing { paymentPending plan { key } invoices { nodes { status } } }`)
			require.False(l.t, org.Null(), "%s is lost", c.ID)
			return !org.Get("billing.paymentPending").Bool()
		})
		if c.invitationID != "" {
			require.Equal(l.t, []string{c.invitationID}, org.Get("invitations.nodes").Texts("id"))
		}
		if statuses := org.Get("billing.invoices.nodes").Texts("status"); c.bought || len(statuses) > 0 {
			require.Equal(l.t, []string{"PAID"}, statuses)
			require.Equal(l.t, "professional", org.Get("billing.plan.key").Text())
			invoices++
		}
	}
	return invoices
}
