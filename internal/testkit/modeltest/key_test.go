package modeltest

import (
	"strings"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const (
	checkLevel = "CHECK"
	readLevel  = "READ"
	writeLevel = "WRITE"

	addKey    = "(service-key add)"
	removeKey = "(service-key remove)"
)

var levels = []string{checkLevel, readLevel, writeLevel}

type serviceKey struct {
	thing
	name, level, bearer string
	// session is the operator's session that the key ends with. It is nil for a key from the command line.
	session *credential
}

// alone returns the key as it calls without the header. The rules then take it for a stand-in: an account
// that belongs nowhere, holds its level's permissions everywhere, and has met every requirement on a person.
func (k *serviceKey) alone() *credential {
	standIn := &account{level: k.level, verified: true, factor: factor{twoFactor: true, secret: "AAAAAAAA"}}
	return &credential{thing: thing{id: k.id}, who: standIn, bearer: k.bearer, key: k, api: true}
}

// actingFor returns the key as an API token of an account, which the header names.
func (k *serviceKey) actingFor(a *account, header string) *credential {
	return &credential{
		thing: thing{id: k.id}, who: a, bearer: k.bearer, header: header, key: k,
		api: true, readOnly: k.level != writeLevel,
	}
}

// operator returns the operator whose key the credential is, if any.
func (c *credential) operator() *account {
	if c.key == nil || c.key.session == nil {
		return nil
	}
	return c.key.session.who
}

var keyMoves = []move{
	{addKey, 1, func(s *step) {
		name, level := oneOf(s, "gateway", "reports", "sync", "cron", "proxy", "ゲート"), oneOf(s, levels...)
		s.prefer(len(s.keysAt(level)) == 0)
		s.refuse(s.keyNamed(name) != nil, "the name is taken", fault.AlreadyExists)
		s.command(func(printed string) { s.keys = append(s.keys, s.addedKey(name, level, printed)) },
			"service-key", "add", name, "--level", strings.ToLower(level))
	}},
	{removeKey, 2, func(s *step) {
		key := pick(s, s.keys)
		only(key.session == nil && (!key.gone || s.keyNamed(key.name) == nil))
		s.refuse(key.gone, "no such key", fault.NotFound)
		s.command(func(string) {
			key.gone = true
			s.requireRemovalAnnounced(key)
		}, "service-key", "remove", oneOf(s, key.name, key.id))
	}},
	{"startOperatorSession", 2, func(s *step) {
		s.operator()
		s.send(args{"reason": s.reason()}, "token expiresAt", func(made value) {
			id := s.selectID("SELECT id FROM service_keys WHERE created_at = ?", s.now)
			s.keys = append(s.keys, &serviceKey{
				thing: s.lasting(id, 30*time.Minute), name: s.me.name, level: writeLevel,
				bearer: made.Get("token").Text(), session: s.as,
			})
			require.WithinDuration(s.t, s.now.Add(30*time.Minute), made.Get("expiresAt").Time(), 0)
		})
	}},
	{"endOperatorSession", 1, func(s *step) {
		s.operator()
		s.send(args{}, "", func(value) {
			end(s.operatorKeys(), func(k *serviceKey) bool { return k.session.who == s.me })
		})
	}},
}

// operator draws the caller of a mutation that is for operators in person.
func (s *step) operator() {
	s.sessionOnly()
	s.needStaff()
	s.deny(s.me.staff && !s.me.operator, "staff, but no operator", fault.Forbidden)
}

func (m *model) keysAt(level string) []*serviceKey {
	return live(m.keys, func(k *serviceKey) bool { return k.session == nil && k.level == level })
}

func (m *model) operatorKeys() []*serviceKey {
	return live(m.keys, func(k *serviceKey) bool { return k.session != nil })
}

func (m *model) keyNamed(name string) *serviceKey {
	return find(m.keys, func(k *serviceKey) bool { return k.session == nil && k.name == name })
}

// addedKey returns the key that the command has printed.
func (r *run) addedKey(name, level, printed string) *serviceKey {
	key := &serviceKey{name: name, level: level, bearer: strings.TrimSuffix(printed, "\n")}
	for line := range strings.Lines(r.world.Command("service-key", "list").Out) {
		if columns := strings.Fields(line); len(columns) > 1 && columns[1] == name {
			key.id = columns[0]
		}
	}
	require.NotEmpty(r.t, key.id, "service-key list lacks %s", name)
	return key
}

func (s *step) reason() string {
	reason := oneOf(s, "Ticket 7", "Unpaid", "Abuse <b>", "Ticket 8", " ")
	s.refuse(reason == " ", "an empty reason", fault.BadInput)
	return reason
}
