package modeltest

import (
	"time"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// The plans are those of testdata/catalog.yaml, bought by the month. The model knows
// each scope's plan and which invoices are unpaid, but no amounts.
var (
	planKeys = []string{"developer", "professional", "enterprise"}
	planRoom = []int{2, 3, 1000}
)

const (
	free = 0

	goodCard     = "pm_card_visa"
	failingCard  = "pm_card_chargeCustomerFail"
	declinedCard = "pm_card_chargeDeclined"
)

type billing struct {
	subscription
	details bool
	card    string
}

type subscription struct {
	// next is the plan after this period.
	plan, next int
	granted    bool
	started    time.Time
	periodEnds time.Time

	owed    *invoice
	retries []time.Time
}

type invoice struct {
	thing
	of   *scope
	paid bool
}

func (b *billing) pay() { b.owed.paid, b.owed, b.retries = true, nil, nil }

// room is how many projects the plan allows, and how many collaborators in each.
func (b *billing) room() int { return planRoom[b.plan] }

var billingMoves = []move{
	{"updateBillingDetails", 6, func(s *step) {
		in := s.billedScope()
		details := args{"name": s.newName(), "email": "books@example.com", "address": "1 Main Street", "country": "IT"}
		only(!in.details || s.oneIn(10))
		only(in.person == nil || s.oneIn(4))
		s.send(args{"scopeId": in.id, "details": details}, "", func(value) { in.details = true })
	}},
	{"startPaymentMethodSetup", 1, func(s *step) {
		in := s.billedScope()
		s.needVerified()
		s.send(args{"scopeId": in.id}, "", nil)
	}},
	{"setPaymentMethod", 10, func(s *step) {
		in, card := s.billedScope(), oneOf(s, goodCard, goodCard, failingCard, declinedCard)
		only(card != in.card && (in.details || s.oneIn(10)))
		s.needVerified()
		s.refuse(card == declinedCard, "the card is declined", fault.PaymentRequired)
		s.send(args{"scopeId": in.id, "token": card}, "", func(value) { in.card = card })
	}},
	{"removePaymentMethod", 2, func(s *step) {
		in := s.billedScope()
		s.refuse(in.next != free, "a plan is due to renew", fault.InUse)
		s.send(args{"scopeId": in.id}, "", func(value) { in.card = "" })
	}},
	{"changePlan", 8, func(s *step) {
		in, plan := s.billedScope(), s.dice.IntN(len(planKeys))
		only(!in.granted && (plan != in.next || s.oneIn(30)))
		if plan != free && in.suspended() && !s.me.isKey() {
			s.shut = because(s.name+": a paid plan in a suspended scope", fault.Suspended)
		}
		if plan != free && plan != in.next {
			s.needVerified()
			s.refuse(!in.details || in.card == "", "no details or no card", fault.PaymentRequired)
		}
		s.refuse(plan > in.plan && in.card == failingCard, "the charge fails", fault.PaymentRequired)
		arguments := args{"scopeId": in.id, "plan": planKeys[plan]}
		s.send(arguments, "invoices(first: 1) { nodes { id } }", func(result value) {
			if in.next = plan; plan > in.plan {
				in.subscription = subscription{
					plan: plan, next: plan, started: s.now, periodEnds: anniversary(s.now, s.now),
				}
				id := result.Get("invoices.nodes.0").ID()
				s.invoices = append(s.invoices, &invoice{thing: thing{id: id}, of: in, paid: true})
			}
		})
	}},
	{"payInvoice", 4, func(s *step) {
		s.signedIn()
		bill := pick(s, s.invoices)
		s.need(manageBilling, bill.thing, bill.of, false)
		if bill.of.owed == bill {
			s.needVerified()
			s.refuse(bill.of.card != goodCard, "the charge fails", fault.PaymentRequired)
		} else {
			only(s.oneIn(20))
			s.refuse(!bill.paid, "it is void", fault.NotEligible)
		}
		s.send(args{"id": bill.id}, "", func(value) {
			if !bill.paid {
				bill.of.pay()
			}
		})
	}},
	{"grantPlan", 2, func(s *step) {
		s.support()
		to, plan := oneOf(s, live(s.scopes)...), s.dice.IntN(len(planKeys))
		arguments := args{"scope": to.slug, "plan": planKeys[plan]}
		grant := subscription{plan: plan, granted: plan != free}
		if to.person != nil {
			arguments["scope"] = to.person.email
		}
		if plan != free && !s.oneIn(3) {
			grant.periodEnds = s.now.Add(3 * day)
			arguments["endsAt"] = grant.periodEnds
		}
		s.send(arguments, "", func(value) { to.subscription = grant })
	}},
}

func (s *step) billedScope() *scope {
	s.signedIn()
	return s.scopeWith(manageBilling, s.scopes)
}

// anniversary returns the first monthly anniversary of a start that lies after a given time.
// In a shorter month, the 31st becomes the last day.
func anniversary(started, after time.Time) time.Time {
	for months := 1; ; months++ {
		date := started.AddDate(0, months, 0)
		if date.Day() != started.Day() {
			date = date.AddDate(0, 0, -date.Day())
		}
		if date.After(after) {
			return date
		}
	}
}

// due returns when the billing job next acts on a subscription, or zero if it never will.
func (b *billing) due() time.Time {
	if b.owed != nil {
		return b.retries[0]
	}
	return b.periodEnds
}

// renew does what is due now.
func (m *model) renew(in *scope) {
	switch {
	case in.person != nil && in.suspended():
		in.subscription = subscription{}
	case in.owed != nil && in.card == goodCard:
		in.pay()
	case len(in.retries) > 1:
		in.retries = in.retries[1:]
	case in.owed != nil || in.next == free:
		in.subscription = subscription{}
	default:
		in.plan, in.periodEnds = in.next, anniversary(in.started, m.now)
		if in.card != goodCard {
			in.owed = &invoice{of: in}
			in.retries = []time.Time{m.now.Add(3 * day), m.now.Add(7 * day), m.now.Add(14 * day), m.now.Add(21 * day)}
		}
	}
}
