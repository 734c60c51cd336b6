package modeltest

import (
	"math/rand/v2"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

type (
	args  = apitest.V
	value = apitest.Value
)

// move is a mutation as the manual describes it. Its function draws a caller and arguments, and
// states which refusals apply and what success would change. It does not change the model itself.
type move struct {
	name   string
	weight int
	draw   func(*step)
}

// step is one drawn move.
type step struct {
	*run
	dice *rand.Rand
	name string

	// as is the caller's credential, and nil for a public mutation.
	as *credential
	me *account

	args      args
	selection string
	// denials come from the access rules. They take priority over refusals, which would tell a stranger too much.
	denials, refusals []refusal
	// interest is higher the likelier it is that success leads to a state that could reveal a bug.
	interest int
	// onSuccess and onRefusal bring the model up to date.
	onSuccess func(value)
	onRefusal func()
	// outside replaces the call, for what happens outside the API.
	outside func()
}

// refusal is a reason to refuse, with the codes that may say so.
type refusal struct {
	why   string
	codes []fault.Code
}

func (s *step) deny(applies bool, why string, codes ...fault.Code) {
	if applies {
		s.denials = append(s.denials, refusal{why, codes})
	}
}

func (s *step) refuse(applies bool, why string, codes ...fault.Code) {
	if applies {
		s.refusals = append(s.refusals, refusal{s.name + ": " + why, codes})
	}
}

// prefer makes a draw likelier for each of these that holds.
func (s *step) prefer(wishes ...bool) {
	for _, holds := range wishes {
		if holds {
			s.interest++
		}
	}
}

// expected returns the reasons to refuse. The server may give any of them, and must succeed if there is none.
func (s *step) expected() []refusal {
	if len(s.denials) > 0 {
		return s.denials
	}
	return s.refusals
}

func (s *step) send(arguments args, selection string, onSuccess func(value)) {
	s.args, s.selection, s.onSuccess = arguments, selection, onSuccess
}

// remove sends a mutation that ends a thing.
func (s *step) remove(arguments args, it *thing) {
	s.send(arguments, "", func(value) { it.gone = true })
}

// impossible is the panic that abandons a draw.
type impossible struct{}

func only(possible bool) {
	if !possible {
		panic(impossible{})
	}
}

func (s *step) oneIn(n int) bool { return s.dice.IntN(n) == 0 }

func oneOf[T any](s *step, all ...T) T {
	only(len(all) > 0)
	return all[s.dice.IntN(len(all))]
}

// pick mostly draws something that exists, and sometimes one of the latest, which may have ended.
func pick[T entity](s *step, all []T) T {
	if s.oneIn(6) {
		return oneOf(s, all[max(0, len(all)-6):]...)
	}
	return oneOf(s, live(all)...)
}

// try draws a move once. It returns nil if the world lacks what the move needs.
func (r *run) try(m move, dice *rand.Rand) (s *step) {
	defer func() {
		if cause := recover(); cause == (impossible{}) {
			s = nil
		} else if cause != nil {
			panic(cause)
		}
	}()
	s = &step{run: r, dice: dice, name: m.name}
	m.draw(s)
	return s
}

// draws is how many random steps are tried to find a useful one. In most of them the caller is a stranger.
const draws = 300

// allowed looks for a draw that must succeed: the first or, if choosy, the most interesting.
func (r *run) allowed(m move, dice *rand.Rand, choosy bool) (best *step) {
	for range draws {
		if s := r.try(m, dice); s != nil && len(s.expected()) == 0 && (best == nil || s.interest > best.interest) {
			if best = s; !choosy {
				break
			}
		}
	}
	return best
}

// refused looks for a draw that must fail. It prefers a near miss, where a single rule
// stands in the way, and among those the rule that this sequence has tried least.
func (r *run) refused(m move, dice *rand.Rand) (best *step) {
	staleness := func(s *step) int { return r.tried[s.expected()[0].why] + 3*s.obstacles() }
	for range draws {
		if s := r.try(m, dice); s != nil && s.obstacles() > 0 && (best == nil || staleness(s) < staleness(best)) {
			best = s
		}
	}
	return best
}

// novel looks briefly for a near miss on a rule that this sequence has not tested yet.
func (r *run) novel(m move, dice *rand.Rand) *step {
	for range draws / 10 {
		if s := r.try(m, dice); s != nil && s.obstacles() == 1 && r.tried[s.expected()[0].why] == 0 {
			return s
		}
	}
	return nil
}

func (s *step) obstacles() int { return len(s.denials) + len(s.refusals) }
