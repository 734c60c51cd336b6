package modeltest

import (
	"slices"
	"strings"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

var collaboratorMoves = []move{
	{"changeCollaboratorRole", 12, func(s *step) {
		target := s.managedCollaborator()
		given := s.givenRole(target.role.on)
		s.send(args{"collaboratorId": target.id, "roleId": given.id}, "", func(value) { target.role = given })
	}},
	{"removeCollaborator", 5, func(s *step) {
		target := s.managedCollaborator()
		s.needNoWidening(target)
		s.send(args{"collaboratorId": target.id}, "", func(value) { s.endCollaboration(target.who, target.role.on) })
	}},
	{"leaveProject", 4, func(s *step) {
		s.signedIn()
		s.needAccount()
		p := pick(s, s.projects)
		s.guardProject(s.sees(s.me, p), p)
		own := s.collaboration(s.me, p)
		if s.refuse(own == nil, "not a collaborator", unseenOrForbidden...); own != nil {
			s.needNoWidening(own)
		}
		s.send(args{"id": p.id}, "", func(value) { s.endCollaboration(s.me, p) })
	}},
	{"createProjectRole", 6, func(s *step) {
		made := s.redefined(&role{on: s.managedProject()})
		s.prefer(slices.Contains(made.permissions, manageCollaborators),
			!slices.Contains(made.permissions, "content:publish"))
		arguments := args{"projectId": made.on.id, "name": made.name, "permissions": made.permissions}
		s.send(arguments, "", func(result value) {
			made.id = result.ID()
			s.roles = append(s.roles, made)
		})
	}},
	{"updateProjectRole", 12, func(s *step) {
		target := s.managedRole()
		changed := s.redefined(target)
		s.send(args{"id": target.id, "name": changed.name, "permissions": changed.permissions}, "", func(value) {
			*target = *changed
		})
	}},
	{"deleteProjectRole", 3, func(s *step) {
		target := s.managedRole()
		s.refuse(find(s.collaborators, func(x *collaborator) bool { return x.role == target }) != nil,
			"a collaborator has it", fault.InUse)
		s.refuse(find(s.invitations, func(x *invitation) bool { return x.role == target }) != nil,
			"an invitation has it", fault.InUse)
		s.remove(args{"id": target.id}, &target.thing)
	}},
}

func (m *model) endCollaboration(who *account, p *project) {
	end(m.collaboratorsOn(p), func(x *collaborator) bool { return x.who == who })
}

func (s *step) managedProject() *project {
	s.signedIn()
	p := pick(s, s.projects)
	s.guardProject(s.managesCollaborators(s.me, p), p)
	s.needEntry(p)
	return p
}

// managedWith draws the caller of a mutation on something that has a role.
func (s *step) managedWith(it thing, r *role) {
	s.signedIn()
	s.guard(s.managesCollaborators(s.me, r.on), it, r.on.owner, s.sees(s.me, r.on))
	s.needEntry(r.on)
	s.needRank(r)
}

func (s *step) managedCollaborator() *collaborator {
	target := pick(s, s.collaborators)
	s.managedWith(target.thing, target.role)
	return target
}

func (s *step) managedRole() *role {
	target := pick(s, s.roles)
	s.managedWith(target.thing, target)
	s.refuse(target.admin, "Admin is fixed", fault.BadInput, fault.Forbidden)
	return target
}

func (s *step) needRank(r *role) {
	s.refuse(s.managesCollaborators(s.me, r.on) && s.outranks(r, s.me),
		"touches more than the caller holds", fault.Forbidden)
}

func (s *step) needToHold(r *role) {
	s.refuse(s.managesCollaborators(s.me, r.on) && s.outranks(r, s.me),
		"gives more than the caller holds", fault.Forbidden)
}

func (s *step) needNoWidening(ended *collaborator) {
	s.refuse(!s.mayEnd(s.me, ended), "it would widen access", fault.Forbidden)
}

func (m *model) mayEnd(who *account, ended *collaborator) bool {
	p := ended.role.on
	widens := !ended.role.admin && m.entersAsMember(p, ended.who)
	return !widens || m.may(who, manageProjects, p.owner)
}

func (s *step) givenRole(p *project) *role {
	given := pick(s, s.roles)
	if given.on != p && !s.oneIn(8) {
		given = oneOf(s, live(s.roles, func(r *role) bool { return r.on == p })...)
	}
	s.refuse(given.gone || given.on != p, "not one of the project's roles", fault.NotFound)
	s.needToHold(given)
	return given
}

// redefined returns a role with a new name and new permissions.
func (s *step) redefined(old *role) *role {
	r := *old
	r.name = oneOf(s, "Lead", "LEAD", "Editor", "Guest", "admin")
	r.permissions = slices.DeleteFunc(slices.Clone(everyPermission), func(key string) bool {
		return s.oneIn(2) && (key != manageCollaborators || s.oneIn(2))
	})
	twin := find(s.roles, func(x *role) bool { return x != old && x.on == r.on && strings.EqualFold(x.name, r.name) })
	s.refuse(twin != nil, "the name is taken", fault.AlreadyExists)
	s.needToHold(&r)
	return &r
}
