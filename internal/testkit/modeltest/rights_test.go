package modeltest

import "slices"

const (
	read               = "READ"
	enterAll           = "ENTER_ALL_PROJECTS"
	manageProjects     = "MANAGE_PROJECTS"
	transferProjects   = "TRANSFER_PROJECTS"
	manageMembers      = "MANAGE_MEMBERS"
	manageBilling      = "MANAGE_BILLING"
	manageOrganization = "MANAGE_ORGANIZATION"

	owner           = "OWNER"
	viewer          = "VIEWER"
	projectsManager = "PROJECTS_MANAGER"
	developer       = "DEVELOPER"

	manageCollaborators = "collaborators:manage"
)

var (
	memberRoles = []string{owner, viewer, projectsManager, developer}
	roleAllows  = map[string][]string{
		owner: {
			read, enterAll, manageProjects, transferProjects, manageMembers, manageBilling, manageOrganization,
		},
		viewer:          {read},
		projectsManager: {read, enterAll, manageProjects, transferProjects},
		developer:       {read, enterAll},
	}
	everyPermission = []string{
		"content:read", "content:edit", "content:publish", "schema:edit", "settings:edit", manageCollaborators,
	}
)

func (m *model) permissions(who *account, in *scope) []string {
	if in.person == who && !who.gone {
		return roleAllows[owner]
	}
	if membership := m.membership(who, in); membership != nil {
		return roleAllows[membership.role]
	}
	return nil
}

func (m *model) may(who *account, permission string, in *scope) bool {
	return slices.Contains(m.permissions(who, in), permission)
}

// way is a line of the manual's table of who enters. The zero way is the last line.
type way struct {
	via  string
	role *role
}

func (m *model) wayInto(p *project, who *account) way {
	if p.owner.person == who {
		return way{via: "PERSONAL_OWNER"}
	}
	if collaboration := m.collaboration(who, p); collaboration != nil {
		return way{via: "COLLABORATOR", role: collaboration.role}
	}
	return m.wayByMembership(p, who)
}

func (m *model) wayByMembership(p *project, who *account) way {
	if m.may(who, enterAll, p.owner) {
		return way{via: "ORGANIZATION_ROLE"}
	}
	if find(m.mandates, func(x *mandate) bool {
		return x.approved && x.client == p.owner && m.may(who, enterAll, x.partner)
	}) != nil {
		return way{via: "MANDATE"}
	}
	return way{}
}

func (m *model) denial(p *project, who *account) string {
	switch {
	case m.wayInto(p, who).via == "":
		return "NO_ACCESS"
	case p.requiresTwoFactor && !who.twoFactor:
		return "TWO_FACTOR_REQUIRED"
	default:
		return ""
	}
}

func (m *model) sees(who *account, p *project) bool {
	return !p.gone && (m.may(who, read, p.owner) || m.wayInto(p, who).via != "")
}

func (m *model) managesCollaborators(who *account, p *project) bool {
	own := m.collaboration(who, p)
	return m.may(who, manageProjects, p.owner) ||
		own != nil && slices.Contains(own.role.permissions, manageCollaborators)
}

func (m *model) shutOut(who *account, p *project) bool {
	return !m.may(who, manageProjects, p.owner) && m.denial(p, who) != ""
}

// outranks reports whether a role holds more than someone who manages collaborators may give or touch.
func (m *model) outranks(r *role, who *account) bool {
	own := m.collaboration(who, r.on)
	if m.may(who, manageProjects, r.on.owner) || own == nil || own.role.admin {
		return false
	}
	return r.admin || slices.ContainsFunc(r.permissions, func(key string) bool {
		return !slices.Contains(own.role.permissions, key)
	})
}

func (m *model) couldSend(i *invitation) bool {
	if i.role == nil {
		return m.may(i.from, manageMembers, i.into) && i.into.offers(i.memberRole)
	}
	return !i.role.gone && m.managesCollaborators(i.from, i.role.on) &&
		!m.shutOut(i.from, i.role.on) && !m.outranks(i.role, i.from)
}

// alreadyThere reports whether an invitation's recipient already is where it leads.
func (m *model) alreadyThere(i *invitation) bool {
	who := m.accountAt(i.email)
	switch {
	case who == nil:
		return false
	case i.role == nil:
		return m.membership(who, i.into) != nil
	default:
		return i.role.on.owner.person == who || m.collaboration(who, i.role.on) != nil
	}
}

func (s *scope) offers(role string) bool { return s.partner || role == owner || role == viewer }

func (m *model) hasOwnerBesides(who *account, in *scope) bool {
	return find(m.members, func(x *member) bool { return x.of == in && x.role == owner && x.who != who }) != nil
}

func (m *model) lastOwner(x *member) bool { return x.role == owner && !m.hasOwnerBesides(x.who, x.of) }
