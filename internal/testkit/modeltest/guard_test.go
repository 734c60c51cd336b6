package modeltest

import "github.com/orgdeck/orgdeck/internal/platform/fault"

// unseenOrForbidden allows both codes, where the manual does not say whether the caller sees the object.
var unseenOrForbidden = []fault.Code{fault.NotFound, fault.Forbidden}

func (m *model) works(c *credential) bool { return !c.gone && (c.api || m.now.Before(c.bearerExpires)) }

func (c *credential) reaches(in *scope) bool { return c.only == nil || c.only == in }

// signedIn draws the caller.
func (s *step) signedIn() {
	s.as = pick(s, s.credentials)
	s.me = s.as.who
	s.deny(!s.works(s.as), "the credential has ended", fault.Unauthenticated)
	s.deny(s.as.readOnly, "the token is read-only", fault.Forbidden)
}

// wholeAccount draws the caller of a mutation that is about no one scope.
func (s *step) wholeAccount() {
	s.signedIn()
	s.deny(s.as.only != nil, s.name+": the token is bound to a scope", unseenOrForbidden...)
}

func (s *step) sessionOnly() {
	s.signedIn()
	s.deny(s.as.api, s.name+": an API token", fault.Forbidden)
}

func (s *step) support() {
	s.sessionOnly()
	s.deny(!s.me.staff, s.name+": not staff", fault.Forbidden)
	s.deny(s.me.staff && !s.me.twoFactor, "staff without a second factor", fault.TwoFactorRequired)
}

func (s *step) needVerified() { s.refuse(!s.me.verified, "unverified", fault.EmailNotVerified) }

// guard denies a caller who is not allowed to act on something in a scope. Members get
// FORBIDDEN. Others get NOT_FOUND, or either code if they can know of the object in another way.
func (s *step) guard(allowed bool, it thing, in *scope, glimpse bool) {
	switch {
	case it.gone:
		s.deny(true, "the object has ended", fault.NotFound)
	case allowed:
		s.deny(!s.as.reaches(in), "the token is bound to another scope", unseenOrForbidden...)
	case s.may(s.me, read, in) && s.as.reaches(in):
		s.deny(true, s.name+": the role "+s.membership(s.me, in).role, fault.Forbidden)
	case glimpse:
		s.deny(true, s.name+": not a member", unseenOrForbidden...)
	default:
		s.deny(true, s.name+": a stranger", fault.NotFound)
	}
}

func (s *step) need(permission string, it thing, in *scope, glimpse bool) {
	s.guard(s.may(s.me, permission, in), it, in, glimpse)
}

// scopeWith draws a scope, in which the caller needs a permission.
func (s *step) scopeWith(permission string, among []*scope) *scope {
	in := pick(s, among)
	s.need(permission, in.thing, in, false)
	return in
}

// guardProject is guard for a project. Those who have a way into it get FORBIDDEN too.
func (s *step) guardProject(allowed bool, p *project) {
	if !allowed && s.sees(s.me, p) && s.as.reaches(p.owner) {
		s.deny(true, s.name+": only sees the project, by "+s.wayInto(p, s.me).via, fault.Forbidden)
		return
	}
	s.guard(allowed, p.thing, p.owner, false)
}

// needSecondFactor denies a managing collaborator who lacks the second factor that the project requires.
func (s *step) needSecondFactor(p *project) {
	s.deny(s.managesCollaborators(s.me, p) && s.shutOut(s.me, p), s.name+": shut out", fault.TwoFactorRequired)
}

// projectWith draws a project, in whose scope the caller needs a permission.
func (s *step) projectWith(permission string) *project {
	p := pick(s, s.projects)
	s.guardProject(s.may(s.me, permission, p.owner), p)
	return p
}
