package modeltest

import (
	"net/http"
	"net/url"
	"strings"
)

// compareForward sends the forward check with any credential.
func (s *step) compareForward(as *credential) {
	p, status := pick(s, s.projects), 0
	if seen := live(s.projects, func(p *project) bool { return s.sees(as.who, p) }); len(seen) > 0 && !s.oneIn(4) {
		p = oneOf(s, seen...)
	}
	if s.unauthenticated(as) {
		status = http.StatusUnauthorized
	} else if s.rejection(as) != nil || as.readOnly || as.who.isKey() {
		status = http.StatusForbidden
	}
	s.forward(as, as, p, status)
}

// compareForwardByToken sends the forward check with a project token, mostly for its own project.
func (s *step) compareForwardByToken(token *projectToken) {
	p, status := oneOf(s, token.into, token.into, token.into, pick(s, s.projects)), 0
	if !s.now.Before(token.expires) || !s.stands(token.by) {
		status = http.StatusUnauthorized
	} else if p != token.into {
		status = http.StatusForbidden
	}
	s.forward(&credential{who: token.by.who, bearer: token.id}, token.by, p, status)
}

// forward sends a credential. Unless a status is given, the rights of its holder decide.
func (s *step) forward(sent, holder *credential, p *project, status int) {
	permission, verdict := s.permissionOrNone(), s.verdictWith(p, holder)
	query := url.Values{"project": {s.reference(p.thing, p.label)}}
	if permission != "" {
		query.Set("permission", permission)
	}
	want := args{"status": status, "account": "", "permissions": []string{}}
	if status == 0 && verdict.grants(permission) {
		want = args{"status": http.StatusOK, "account": holder.who.id, "permissions": verdict.permissions}
	} else if status == 0 {
		want["status"] = http.StatusForbidden
	}
	answer := s.request(sent, oneOf(s, http.MethodGet, http.MethodPost), "/access/forward?"+query.Encode(), nil)
	got := args{
		"status": answer.status, "account": answer.header.Get("Orgdeck-Account"),
		"permissions": strings.Split(answer.header.Get("Orgdeck-Permissions"), ","),
	}
	if canonical(want) != canonical(got) {
		s.t.Fatalf("they disagree on the forward check of %v by %s (by project token: %t)\n model: %s\nserver: %s %s",
			query, holder, sent != holder, canonical(want), canonical(got), answer.body)
	}
	s.tally.countAnswer(byForwardCheck, answer.status == http.StatusOK)
}
