package modeltest

import (
	"slices"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// holding is a time in which an account had an email address. It ends when the account is erased.
type holding struct {
	thing
	who   *account
	email string
	// over is set once the account no longer has the address.
	over bool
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
		if m.isAddressOf(a, email) {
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

// isAddressOf reports whether an account has an email address, or was the last to have it. If no account
// has ever had the address, it reports whether this one asked for it.
func (m *model) isAddressOf(a *account, email string) bool {
	if held := live(m.holdings, func(h *holding) bool { return h.email == email }); len(held) > 0 {
		return held[len(held)-1].who == a
	}
	askedFor := func(t *ticket) bool { return t.who == a && t.email == email }
	return !a.erased && slices.ContainsFunc(m.verifications, askedFor)
}

// noteAddresses brings the holdings up to date with the accounts.
func (m *model) noteAddresses() {
	for _, h := range m.holdings {
		h.over = h.over || h.who.gone || h.who.email != h.email
	}
	for _, a := range live(m.accounts) {
		if find(m.holdings, func(h *holding) bool { return h.who == a && !h.over }) == nil {
			m.holdings = append(m.holdings, &holding{who: a, email: a.email})
		}
	}
}
