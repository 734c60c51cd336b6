package modeltest

import (
	"strings"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

var provisionMoves = []move{
	{"provisionAccount", 6, func(s *step) {
		s.provisioner()
		externalID := s.externalID()
		a := known(s.accounts, externalID)
		email, name := s.address(), s.newName()
		if a != nil && s.oneIn(2) {
			email = a.email
		}
		moved := a != nil && a.email != email
		s.refuse(s.accountAt(email) != nil && s.accountAt(email) != a, "the address is taken", fault.AlreadyExists)
		s.refuse(moved && a.staff, "a new address for staff", fault.Forbidden)
		s.refuse(moved && s.as.operator() != nil, "a new address by an operator's key", fault.Forbidden)
		only(a != nil || len(live(s.accounts)) < maxAccounts || s.obstacles() > 0)
		s.prefer(moved && len(live(s.invitations, func(i *invitation) bool { return i.email == email })) > 0)
		s.idle = a != nil && !moved && a.name == name
		s.send(args{"externalId": externalID, "email": s.typed(email), "name": name}, "", func(made value) {
			if a == nil {
				a = s.addAccount(made.ID())
			} else if moved {
				s.voidLinks(a)
			}
			s.agree("the account", a.id, made.Get("id"))
			a.externalID, a.email, a.name, a.verified = externalID, email, name, true
		})
	}},
	{"provisionOrganization", 4, func(s *step) {
		s.provisioner()
		externalID, name := s.externalID(), s.newName()
		org, founder := known(s.organizations, externalID), pick(s, s.accounts)
		arguments, slug := args{"externalId": externalID, "name": name}, ""
		if org == nil {
			founder = s.verifiedAccount()
		}
		if arguments["ownerId"] = founder.id; org == nil || s.oneIn(2) {
			arguments["slug"] = s.newSlug(org)
			slug = strings.ToLower(arguments["slug"].(string))
		}
		only(org != nil || len(live(s.organizations)) < maxOrganizations || s.obstacles() > 0)
		s.idle = org != nil && org.name == name && (slug == "" || slug == org.slug)
		s.prefer(s.idle)
		s.send(arguments, organizationMade, func(made value) {
			if org == nil {
				org = s.addOrganization(made, founder)
			}
			s.agree("the organization", org.id, made.Get("id"))
			if org.externalID, org.name = externalID, name; slug != "" {
				org.slug = slug
			}
		})
	}},
	{"provisionProject", 4, func(s *step) {
		s.provisioner()
		externalID, name := s.externalID(), s.newName()
		p, in := known(s.projects, externalID), pick(s, s.scopes)
		if p == nil {
			s.refuse(in.gone, "no such scope", fault.NotFound)
			s.needRoom(in, 0)
		}
		only(p != nil || len(live(s.projects)) < maxProjects || s.obstacles() > 0)
		s.idle = p != nil && p.name == name
		s.prefer(s.idle)
		s.send(args{"externalId": externalID, "scopeId": in.id, "name": name}, projectMade, func(made value) {
			if p == nil {
				p = s.addProject(in, made)
			}
			s.agree("the project", p.id, made.Get("id"))
			p.externalID, p.name = externalID, name
		})
	}},
	{"provisionMember", 8, func(s *step) {
		s.provisioner()
		org, a := s.scopeWith(manageMembers, s.organizations), s.verifiedAccount()
		role, present := s.roleIn(org), s.membership(a, org)
		s.refuse(present != nil && role != owner && s.lastOwner(present), "the last owner", fault.LastOwner)
		s.prefer(s.replacedBy(&invitation{email: a.email, into: org}) != nil)
		s.idle = present != nil && present.role == role
		s.send(args{"organizationId": org.id, "accountId": a.id, "role": role}, "", func(made value) {
			if present == nil {
				present = &member{thing: thing{id: made.ID()}, of: org, who: a}
				s.members = append(s.members, present)
			}
			s.agree("the membership", present.id, made.Get("id"))
			present.role = role
		})
	}},
	{"provisionCollaborator", 8, func(s *step) {
		s.provisioner()
		p, a := s.projectWith(manageProjects), s.verifiedAccount()
		given, present := s.givenRole(p), s.collaboration(a, p)
		others := live(s.invitationsTo(p), func(i *invitation) bool { return i.email != a.email })
		s.refuse(p.owner.person == a, "the personal owner", fault.AlreadyExists)
		s.refuse(present == nil && len(s.collaboratorsOn(p))+len(others) >= p.owner.room(), "no seat", fault.PlanLimit)
		s.prefer(len(others) < len(s.invitationsTo(p)))
		s.idle = present != nil && present.role == given
		s.send(args{"projectId": p.id, "accountId": a.id, "roleId": given.id}, "", func(made value) {
			if present == nil {
				present = &collaborator{thing: thing{id: made.ID()}, who: a}
				s.collaborators = append(s.collaborators, present)
			}
			s.agree("the collaborator", present.id, made.Get("id"))
			present.role = given
		})
	}},
}

// provisioner draws the caller of a provision… mutation. None of them sends mail.
func (s *step) provisioner() {
	s.service()
	s.mailsNobody = true
}

// verifiedAccount draws an account that a key gives something to. An unverified one may be a stranger's.
func (s *step) verifiedAccount() *account {
	a := pick(s, s.accounts)
	s.refuse(a.gone, "no such account", fault.NotFound)
	s.refuse(!a.gone && !a.verified, "an unverified account", fault.EmailNotVerified)
	return a
}

// anyScope draws the scope that a key acts on.
func (s *step) anyScope() *scope {
	in := pick(s, s.scopes)
	s.deny(in.gone, s.name+": no such scope", fault.NotFound)
	return in
}
