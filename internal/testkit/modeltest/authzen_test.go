package modeltest

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// evaluation writes a question as AuthZEN has it.
func (s *step) evaluation(q question) args {
	return args{
		"subject":  args{"type": oneOf(s, "account", "user"), "id": q.input["accountId"]},
		"resource": args{"type": "project", "id": q.input["projectId"]},
		"action":   args{"name": cmp.Or(q.permission, "enter")},
	}
}

// reasonToDeny returns why AuthZEN denies a question, or "" if it does not.
func (m *model) reasonToDeny(q question) string {
	switch verdict := m.verdict(q.on, q.who); {
	case q.who.gone || q.on.gone:
		return "NOT_FOUND"
	case verdict.grants(q.permission):
		return ""
	default:
		return cmp.Or(verdict.denial, "MISSING_PERMISSION")
	}
}

type decision struct {
	Decision bool
	Context  struct{ Reason string }
}

func (s *step) agreeOnDecision(q question, got decision) {
	if want := s.reasonToDeny(q); got.Decision != (want == "") || got.Context.Reason != want {
		s.t.Fatalf("they disagree on AuthZEN's %v\n model denies: %q\nserver: %+v", q.input, want, got)
	}
	s.tally.countAnswer(byAuthZEN, got.Decision)
}

// compareEvaluations asks AuthZEN the questions that check was asked. It knows no sessions.
func (s *step) compareEvaluations(questions []question) {
	var answer struct{ Evaluations []decision }
	s.authZEN(s.as, checkLevel, "evaluations", args{"evaluations": each(questions, s.evaluation)}, &answer)
	require.Len(s.t, answer.Evaluations, len(questions))
	for i, q := range questions {
		s.agreeOnDecision(q, answer.Evaluations[i])
	}
}

// compareOneSearch asks one of AuthZEN's other endpoints, with any credential.
func (s *step) compareOneSearch(as *credential) {
	q := s.question(pick(s, s.accounts), pick(s, s.projects), s.permissionOrNone(), "")
	body, sought := s.evaluation(q), oneOf(s, "subject", "resource", "action", "")
	var want []args
	// find adds a result if the question is allowed with it.
	find := func(q question, result args) {
		if s.reasonToDeny(q) == "" {
			want = append(want, result)
		}
	}
	switch sought {
	case "subject":
		body["subject"] = args{"type": "account"}
		for _, q.who = range s.accounts {
			find(q, args{"type": "account", "id": q.who.id})
		}
	case "resource":
		body["resource"] = args{"type": "project"}
		for _, q.on = range s.projects {
			find(q, args{"type": "project", "id": q.on.id})
		}
	case "action":
		delete(body, "action")
		for _, q.permission = range append([]string{""}, everyPermission...) {
			find(q, args{"name": cmp.Or(q.permission, "enter")})
		}
	default:
		if got := (decision{}); s.authZEN(as, checkLevel, "evaluation", body, &got) {
			s.agreeOnDecision(q, got)
		}
		return
	}
	if got := (struct{ Results value }{}); s.authZEN(as, readLevel, "search/"+sought, body, &got) {
		s.agree(fmt.Sprint("AuthZEN's search ", body), want, got.Results)
		s.tally.countAnswer(bySearch, len(want) > 0)
	}
}

// authZEN calls an endpoint that needs a key of some level, and reports whether it has answered.
func (r *run) authZEN(as *credential, level, endpoint string, body args, answer any) bool {
	want := http.StatusOK
	if r.unauthenticated(as) {
		want = http.StatusUnauthorized
	} else if !as.who.isKey() || level == readLevel && as.who.level == checkLevel {
		want = http.StatusForbidden
	}
	text, err := json.Marshal(body)
	require.NoError(r.t, err)
	got := r.request(as, http.MethodPost, "/access/v1/"+endpoint, text)
	if got.status != want {
		r.t.Fatalf("they disagree on %s %s by %s\n model: %d\nserver: %d %s",
			endpoint, text, as, want, got.status, got.body)
	}
	if want == http.StatusOK {
		require.NoError(r.t, json.Unmarshal(got.body, answer))
	}
	return want == http.StatusOK
}

func (m *model) unauthenticated(as *credential) bool {
	rejected := m.rejection(as)
	return rejected != nil && rejected.codes[0] == fault.Unauthenticated
}
