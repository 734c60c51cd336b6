package modeltest

import (
	"time"

	"github.com/stretchr/testify/require"

	accounts "github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Moves whose names are in brackets happen outside the API.
const (
	timePasses = "(time passes)"
	nameStaff  = "(the operator names staff)"
)

var operatorMoves = []move{
	{timePasses, 6, func(s *step) {
		d := oneOf(s, 6*time.Minute, 20*time.Minute, 2*time.Hour, 25*time.Hour, 4*day, 8*day, 31*day)
		failing := find(s.scopes, func(in *scope) bool { return in.next != free && in.card == failingCard })
		if failing != nil {
			d = failing.due().Sub(s.now)
		}
		s.args = args{"for": d.String()}
		s.outside = func() { s.wait(d) }
	}},
	{nameStaff, 2, func(s *step) {
		a := oneOf(s, live(s.accounts)...)
		only(a.verified && (a.twoFactor || a.staff))
		only(a.staff == (len(live(s.accounts, func(a *account) bool { return a.staff })) > 1))
		s.args = args{"email": a.email, "staff": !a.staff}
		s.outside = func() {
			a.staff = !a.staff
			_, err := accounts.SetStaff(event.AsOperator(s.t.Context()), s.world.DB, a.email, a.staff)
			require.NoError(s.t, err)
		}
	}},
	{"redeliverWebhook", 1, func(s *step) {
		s.support()
		id := oneOf(s, s.delivery, s.as.id)
		only(id != "")
		s.refuse(id != s.delivery, "no such delivery", fault.NotFound)
		s.send(args{"id": id}, "", nil)
	}},
}

// wait advances the clock. It runs billing at each time that something is due, as the periodic job would.
func (r *run) wait(d time.Duration) {
	until := r.now.Add(d)
	for {
		var first *scope
		for _, in := range live(r.scopes) {
			if due := in.due(); !due.IsZero() && !due.After(until) && (first == nil || due.Before(first.due())) {
				first = in
			}
		}
		if first == nil {
			break
		}
		r.setClock(first.due())
		r.runBilling()
		if r.renew(first); first.owed != nil && first.owed.id == "" {
			first.owed.id = r.selectID("SELECT id FROM invoices WHERE scope_id = ? ORDER BY created_at DESC", first.id)
			r.invoices = append(r.invoices, first.owed)
		}
	}
	r.setClock(until)
	if d > 15*time.Minute {
		r.runBilling()
		for _, a := range r.accounts {
			a.mistakes = 0
		}
	}
	r.settle()
}

func (r *run) setClock(now time.Time) {
	r.now = now
	r.clock.Store(&now)
}

func (r *run) runBilling() {
	require.NoError(r.t, r.world.Server.Services.Billing.RunDue(r.t.Context()))
}

// selectID reads the ID of something that the server made without a mutation.
func (r *run) selectID(query string, arguments ...any) (id string) {
	first := r.world.DB.NewRaw("SELECT coalesce(("+query+" LIMIT 1), '')", arguments...)
	require.NoError(r.t, first.Scan(r.t.Context(), &id))
	return id
}
