package modeltest

import (
	"slices"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

var invitationMoves = []move{
	{"inviteMember", 18, func(s *step) {
		i := s.memberInvitation()
		invitee := s.accountAt(i.email)
		s.refuse(s.membership(invitee, i.into) != nil, "a member already", fault.AlreadyExists)
		s.prefer(invitee != nil, invitee != nil && !invitee.verified,
			find(s.members, func(x *member) bool { return x.of == i.into && x.role == i.memberRole }) == nil)
		s.send(args{"organizationId": i.into.id, "email": s.typed(i.email), "role": i.memberRole}, "", func(value) {
			s.sent(i)
		})
	}},
	{"inviteMembers", 4, func(s *step) {
		i, preview := s.memberInvitation(), s.oneIn(4)
		only(i.into.offers(i.memberRole))
		arguments := args{
			"organizationId": i.into.id, "text": i.email + "\nnobody@", "role": i.memberRole, "preview": preview,
		}
		s.send(arguments, "invited", func(rows value) {
			invited := s.membership(s.accountAt(i.email), i.into) == nil
			s.agree("the rows", []args{{"invited": invited}, {"invited": false}}, rows)
			if invited && !preview {
				s.sent(i)
			}
		})
	}},
	{"inviteCollaborator", 22, func(s *step) {
		p := s.managedProject()
		s.needAccount()
		i := &invitation{from: s.me, email: s.address(), role: s.givenRole(p)}
		invitee, earlier := s.accountAt(i.email), s.replacedBy(i)
		s.needVerified()
		s.refuse(invitee != nil && p.owner.person == invitee, "the personal owner", fault.AlreadyExists)
		s.refuse(s.collaboration(invitee, p) != nil, "a collaborator already", fault.AlreadyExists)
		s.refuse(earlier != nil && s.outranks(earlier.role, s.me), "replaces a higher invitation", fault.Forbidden)
		s.refuse(earlier == nil && len(s.collaboratorsOn(p))+len(s.invitationsTo(p)) >= p.owner.room(),
			"no seat", fault.PlanLimit)
		s.prefer(invitee != nil, !i.role.admin,
			!i.role.admin && slices.Contains(i.role.permissions, manageCollaborators))
		if invitee != nil && s.entersAsMember(p, invitee) {
			s.prefer(true, !s.may(invitee, manageProjects, p.owner))
		}
		s.send(args{"projectId": p.id, "email": s.typed(i.email), "roleId": i.role.id}, "", func(value) { s.sent(i) })
	}},
	{"revokeMemberInvitation", 3, func(s *step) {
		s.signedIn()
		i := pick(s, s.invitations)
		if s.needType(i.into != nil) {
			s.need(manageMembers, i.thing, i.into, i.email == s.me.email)
		}
		s.remove(args{"id": i.id}, &i.thing)
	}},
	{"revokeCollaboratorInvitation", 3, func(s *step) {
		s.signedIn()
		i := pick(s, s.invitations)
		if s.needType(i.role != nil) {
			p := i.role.on
			s.guard(s.managesCollaborators(s.me, p), i.thing, p.owner, s.sees(s.me, p) || i.email == s.me.email)
			s.needEntry(p)
			s.needRank(i.role)
		}
		s.remove(args{"id": i.id}, &i.thing)
	}},
	{"acceptInvitation", 30, func(s *step) {
		i, arguments := s.ownInvitation()
		s.refuse(i.scope().suspended(), "the scope is suspended", fault.Suspended)
		s.refuse(i.from.suspended(), "the sender is suspended", fault.Suspended)
		if i.role != nil {
			p := i.role.on
			s.refuse(len(s.collaboratorsOn(p)) >= p.owner.room(), "the project is full", fault.PlanLimit)
		}
		s.send(arguments, "", func(value) {
			i.gone, s.me.verified = true, true
			s.join(s.me, i)
		})
	}},
	{"declineInvitation", 3, func(s *step) {
		i, arguments := s.ownInvitation()
		s.needOpen(i.scope())
		s.remove(arguments, &i.thing)
	}},
}

func (s *step) memberInvitation() *invitation {
	s.signedIn()
	s.needAccount()
	org := s.scopeWith(manageMembers, s.organizations)
	s.needVerified()
	return &invitation{from: s.me, email: s.address(), into: org, memberRole: s.roleIn(org)}
}

func (m *model) replacedBy(i *invitation) *invitation {
	return find(m.invitations, func(x *invitation) bool {
		return x.email == i.email && x.into == i.into && (x.role == nil || x.role.on == i.role.on)
	})
}

// sent reads an invitation's token from its mail, as its recipient would.
func (r *run) sent(i *invitation) {
	if earlier := r.replacedBy(i); earlier != nil {
		earlier.gone = true
	}
	i.token = r.mailed(i.email, "invited you")
	preview := r.nobody.Call("invitationPreview", args{"token": i.token}, "invitationId").OK()
	i.thing = r.lasting(preview.Get("invitationId").Text(), 7*day)
	r.invitations = append(r.invitations, i)
}

func (s *step) ownInvitation() (*invitation, args) {
	s.wholeAccount()
	i := pick(s, s.invitations)
	arguments := args{"id": i.id}
	if s.oneIn(2) {
		arguments["token"] = i.token
	}
	s.deny(i.gone, s.name+": it has ended", fault.NotFound)
	s.deny(i.email != s.me.email, s.name+": to another address", fault.NotFound)
	s.deny(!s.me.verified && arguments["token"] == nil, s.name+": the mailbox is not proven", fault.NotFound)
	return i, arguments
}

// join adds the member or collaborator, and looks up their ID.
func (r *run) join(a *account, i *invitation) {
	idIn := func(parent, list string) thing {
		query := "query($id: ID!) { node(id: $id) { ... on " + list + " { nodes { id account { id } } } } } }"
		for _, node := range r.ask(r.backend, query, args{"id": parent}).OK().Get("node.list.nodes").List() {
			if node.Get("account").ID() == a.id {
				return thing{id: node.ID()}
			}
		}
		r.t.Fatalf("%s accepted, but is not listed", a.email)
		return thing{}
	}
	if i.role == nil {
		made := idIn(i.into.id, "Organization { list: members")
		r.members = append(r.members, &member{thing: made, of: i.into, who: a, role: i.memberRole})
	} else {
		made := idIn(i.role.on.id, "Project { list: collaborators")
		r.collaborators = append(r.collaborators, &collaborator{thing: made, who: a, role: i.role})
	}
}
