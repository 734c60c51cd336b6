package modeltest

import (
	"time"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// holding is a time in which an account had an email address. It ends when the account is erased.
type holding struct {
	thing
	who   *account
	email string
	// until is zero while the account still has the address.
	until time.Time
}

var erasureMoves = []move{
	{"eraseAccount", 2, func(s *step) {
		s.service()
		if s.oneIn(10) {
			s.refuse(true, "not an account", fault.NotFound)
			s.send(args{"id": pick(s, s.organizations).id}, "", nil)
			return
		}
		a := oneOf(s, s.accounts...)
		if !a.gone {
			s.needDeletable(a)
		}
		s.refuse(a == s.as.operator(), "the operator's own account", fault.Forbidden)
		addressed := s.addressedTo(a)
		s.prefer(!a.erased, len(addressed) > 0)
		s.idle, s.mailsNobody = a.erased, true
		s.send(args{"id": a.id}, "", func(value) {
			a.gone, a.erased = true, true
			for _, it := range addressed {
				it.gone = true
			}
			end(s.holdings, func(h *holding) bool { return h.who == a })
		})
	}},
}

// addressedTo returns the pending invitations and offers that are a person's, and lapse with their erasure.
func (m *model) addressedTo(a *account) (found []*thing) {
	add := func(it *thing, email string) {
		if m.holderOf(email, it.expires.Add(-7*day)) == a {
			found = append(found, it)
		}
	}
	for _, i := range live(m.invitations) {
		add(&i.thing, i.email)
	}
	for _, o := range live(m.offers) {
		add(&o.thing, o.email)
	}
	return found
}

// holderOf returns the account that had an address at some time, or else the next that took it,
// or else the last that had it.
func (m *model) holderOf(email string, at time.Time) (holder *account) {
	for _, h := range live(m.holdings, func(h *holding) bool { return h.email == email }) {
		if holder = h.who; h.until.IsZero() || h.until.After(at) {
			break
		}
	}
	return holder
}

// noteAddresses brings the holdings up to date with the accounts.
func (m *model) noteAddresses() {
	for _, h := range m.holdings {
		if h.until.IsZero() && (h.who.gone || h.who.email != h.email) {
			h.until = m.now
		}
	}
	for _, a := range live(m.accounts) {
		if find(m.holdings, func(h *holding) bool { return h.who == a && h.until.IsZero() }) == nil {
			m.holdings = append(m.holdings, &holding{who: a, email: a.email})
		}
	}
}
