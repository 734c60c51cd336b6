package modeltest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"time"

	"pgregory.net/rapid"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// The world stays small, so that the same few people keep meeting.
const (
	maxAccounts      = 5
	maxOrganizations = 3
	maxProjects      = 3
)

// tick is how far the clock moves with each mutation. It stands still in between.
const tick = time.Second

// run is one sequence of steps on a server and on the model.
type run struct {
	model
	t      *rapid.T
	world  *apitest.World
	nobody *apitest.Person
	clock  atomic.Pointer[time.Time]
	tally  *tally

	tokens []*projectToken
	// tried counts this sequence's near misses by reason. A near miss is a call that exactly one rule refuses.
	tried map[string]int
	// taken counts this sequence's successful moves, by name.
	taken map[string]int
}

// advance takes one step: mutations that must be refused, one that must succeed, and the comparison.
func (r *run) advance(dice *rand.Rand, next string) {
	attempt := func(s *step) {
		if s != nil {
			s.take()
			r.keepSignedIn(dice)
		}
	}
	attempt(r.refused(drawMove(dice), dice))
	// Some rules can be tried only while a state lasts, so each is tried as soon as it can be.
	for _, m := range moves {
		attempt(r.novel(m, dice))
	}
	var s *step
	if i := slices.IndexFunc(moves, func(m move) bool { return m.name == next }); i >= 0 {
		s = r.allowed(moves[i], dice, true)
	}
	for s == nil {
		m := drawMove(dice)
		// Every other draw goes to a move that has not succeeded yet, so that a short run meets the rare ones.
		fresh := slices.DeleteFunc(slices.Clone(moves), func(m move) bool { return r.taken[m.name] > 0 })
		if len(fresh) > 0 && dice.IntN(2) == 0 {
			m = fresh[dice.IntN(len(fresh))]
		}
		s = r.allowed(m, dice, dice.IntN(2) == 0)
	}
	attempt(s)
	r.taken[s.name]++
	r.compare(dice)
	r.tally.steps++
}

func (s *step) take() {
	if s.outside != nil {
		s.t.Logf("%s %v", s.name, s.args)
		s.outside()
		s.tally.count(s.name, true)
		return
	}
	before := s.cache()
	result := s.caller(s.as).Call(s.name, s.args, s.selection)
	s.t.Logf("%s %v by %s: %s", s.name, s.args, s.as, result.Code())
	succeeded := s.judge(result.Errors)
	s.tally.count(s.name, succeeded)
	switch {
	case succeeded && s.onSuccess != nil:
		s.onSuccess(result.Data)
	case !succeeded && s.onRefusal != nil:
		s.onRefusal()
	}
	s.requireAnnounced(before)
	if s.obstacles() == 1 {
		s.tried[s.expected()[0].why]++
	}
	s.wait(tick)
}

// judge requires an outcome that the model allows, and reports whether it is success.
func (s *step) judge(failures []apitest.Error) bool {
	expected := s.expected()
	if len(failures) == 0 && len(expected) == 0 {
		return true
	}
	matches := func(r refusal) bool { return slices.Contains(r.codes, failures[0].Extensions.Code) }
	if len(failures) != 1 || !slices.ContainsFunc(expected, matches) {
		s.t.Fatalf("they disagree on %s %v by %s\n model refuses: %v\nserver refuses: %+v",
			s.name, s.args, s.as, expected, failures)
	}
	return false
}

// keepSignedIn makes sure that every account has a live session, which the comparison needs.
func (r *run) keepSignedIn(dice *rand.Rand) {
	for {
		a := find(r.accounts, func(a *account) bool { return r.sessionOf(a) == nil })
		if a == nil {
			return
		}
		s := &step{run: r, dice: dice}
		if r.pendingChallenge(a) != nil {
			r.wait(codePeriod)
		}
		if session := find(r.credentials, func(c *credential) bool { return c.who == a && !c.api }); session != nil {
			s.name = "refreshTokens"
			s.refresh(session)
		} else if challenge := r.pendingChallenge(a); challenge != nil {
			s.name = "completeSignIn"
			s.completeSignIn(challenge, r.appCode(a))
		} else {
			s.name = "signIn"
			s.signIn(a, a.password)
		}
		s.take()
	}
}

func (m *model) pendingChallenge(a *account) *ticket {
	return find(m.challenges, func(c *ticket) bool { return c.who == a })
}

func (m *model) sessionOf(a *account) *credential {
	return find(m.credentials, func(c *credential) bool { return c.who == a && !c.api && m.works(c) })
}

func (r *run) caller(as *credential) *apitest.Person {
	if as == nil {
		return r.world.Anonymous()
	}
	return r.nobody.WithToken(as.bearer)
}

func (r *run) ask(as *credential, query string, variables args) *apitest.Result {
	return r.caller(as).Do(query, variables)
}

func (c *credential) String() string {
	switch {
	case c == nil:
		return "nobody"
	case c.only != nil:
		return fmt.Sprintf("%s (API token for %s)", c.who.email, c.only.id)
	case c.api:
		return c.who.email + " (API token)"
	default:
		return c.who.email
	}
}
