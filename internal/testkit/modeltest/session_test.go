package modeltest

import (
	"time"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const (
	tokenFields  = "accessToken refreshToken"
	signInFields = "... on Tokens { " + tokenFields + " } ... on TwoFactorChallenge { challenge canRequestReset }"
)

var sessionMoves = []move{
	{"signUp", 12, func(s *step) {
		email, password := s.address(), s.newPassword("password")
		only(len(live(s.accounts)) < maxAccounts || s.accountAt(email) != nil)
		s.refuse(s.accountAt(email) != nil, "the address is taken", fault.AlreadyExists)
		s.send(args{"email": s.typed(email), "password": password, "name": "Someone"}, tokenFields, func(tokens value) {
			a := s.addAccount("")
			a.email, a.password, a.name = email, password, "Someone"
			a.id = s.ask(s.openSession(a, tokens), "{ me { id } }", nil).OK().Get("me").ID()
			s.mailVerification(a, email)
		})
	}},
	{"signIn", 8, func(s *step) {
		a := pick(s, s.accounts)
		only(!a.gone || s.accountAt(a.email) == nil)
		s.prefer(a.twoFactor, a.twoFactor && s.resetsThrough(a) != nil)
		s.refuse(a.gone, "no such account", fault.InvalidCredentials)
		s.signIn(a, s.passwordOf(a))
	}},
	{"completeSignIn", 4, func(s *step) {
		challenge := pick(s, s.challenges)
		s.completeSignIn(challenge, s.codeOf(challenge.who))
	}},
	{"refreshTokens", 3, func(s *step) {
		session := pick(s, s.credentials)
		only(!session.api)
		if session.replaced == "" || !s.oneIn(4) {
			s.refresh(session)
			return
		}
		only(s.now.Sub(session.replacedAt) > time.Minute)
		s.refuse(true, "a replay", fault.InvalidToken)
		s.send(args{"refreshToken": session.replaced}, tokenFields, nil)
		s.onRefusal = func() { session.gone = true }
	}},
	{"signOut", 2, func(s *step) {
		s.sessionOnly()
		s.remove(nil, &s.as.thing)
	}},
	{"revokeSession", 3, func(s *step) { s.revoke(false) }},
	{"revokeApiToken", 2, func(s *step) { s.revoke(true) }},
	{"createApiToken", 10, func(s *step) {
		s.sessionOnly()
		s.needVerified()
		days := oneOf(s, 1, 90, 90)
		token := &credential{who: s.me, api: true, readOnly: s.oneIn(5)}
		arguments := args{"name": "Script", "expiresInDays": days, "readOnly": token.readOnly}
		if s.oneIn(2) {
			token.only = pick(s, s.scopes)
			arguments["scopeId"] = token.only.id
			s.refuse(!s.may(s.me, read, token.only), "not a member", fault.NotFound)
			s.prefer(!token.readOnly,
				len(s.projectsOf(token.only)) < len(live(s.projects, func(p *project) bool { return s.sees(s.me, p) })))
		}
		s.send(arguments, "token apiToken { id }", func(made value) {
			token.id, token.bearer = made.Get("apiToken").ID(), made.Get("token").Text()
			token.expires = s.now.Add(time.Duration(days) * day)
			s.credentials = append(s.credentials, token)
		})
	}},
}

func (s *step) signIn(a *account, password string) {
	s.needNotSuspended(a)
	s.send(args{"email": s.typed(a.email), "password": password}, signInFields, func(result value) {
		s.admit(a, result, false)
	})
}

// admit takes what a right password or link has led to: a session or a challenge.
func (r *run) admit(a *account, result value, byLink bool) {
	if !a.twoFactor {
		r.openSession(a, result)
		return
	}
	r.agree("canRequestReset", !byLink && r.resetsThrough(a) != nil, result.Get("canRequestReset"))
	challenge := r.lasting(result.Get("challenge").Text(), 5*time.Minute)
	r.challenges = append(r.challenges, &ticket{thing: challenge, who: a, byLink: byLink})
}

func (s *step) completeSignIn(challenge *ticket, code string) {
	s.deny(challenge.gone, "the challenge has ended", fault.InvalidToken)
	s.refuse(challenge.who.suspended(), "the account is suspended", fault.Suspended)
	s.send(args{"challenge": challenge.id, "code": code}, tokenFields, func(tokens value) {
		challenge.gone = true
		s.spend(challenge.who, code)
		s.openSession(challenge.who, tokens)
		if request := s.pendingReset(challenge.who); request != nil {
			request.decided = true
		}
	})
}

func (s *step) refresh(session *credential) {
	s.refuse(session.gone, "the session has ended", fault.InvalidToken)
	s.send(args{"refreshToken": session.refreshToken}, tokenFields, func(tokens value) {
		session.replaced, session.replacedAt = session.refreshToken, s.now
		s.hold(session, tokens)
	})
}

func (s *step) revoke(api bool) {
	s.sessionOnly()
	target := pick(s, s.credentials)
	s.needType(target.api == api)
	s.deny(target.gone, s.name+": it has ended", fault.NotFound)
	s.deny(target.who != s.me, s.name+": another's", fault.NotFound)
	s.remove(args{"id": target.id}, &target.thing)
}

func (r *run) openSession(a *account, tokens value) *credential {
	session := &credential{who: a}
	r.hold(session, tokens)
	session.id = r.ask(session, "{ me { sessions(first: 1) { nodes { id } } } }", nil).OK().
		Get("me.sessions.nodes.0").ID()
	r.credentials = append(r.credentials, session)
	return session
}

func (m *model) hold(session *credential, tokens value) {
	session.bearer, session.bearerExpires = tokens.Get("accessToken").Text(), m.now.Add(15*time.Minute)
	session.refreshToken, session.expires = tokens.Get("refreshToken").Text(), m.now.Add(30*day)
}

func (m *model) lasting(id string, d time.Duration) thing {
	return thing{id: id, expires: m.now.Add(d)}
}

// signOutEverywhere ends an account's sessions, API tokens, challenges and links, except the one to keep.
func (m *model) signOutEverywhere(a *account, but *credential) {
	end(m.credentials, func(c *credential) bool { return c.who == a && c != but })
	endTickets(m.challenges, a)
	endTickets(m.dashboardLinks, a)
}

func endTickets(all []*ticket, of *account) { end(all, func(t *ticket) bool { return t.who == of }) }
