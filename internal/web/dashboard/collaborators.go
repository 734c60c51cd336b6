package dashboard

import (
	"math"
	"slices"
	"strings"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

// ManagesCollaborators reports whether the visitor may invite people and edit roles.
func (p *project) ManagesCollaborators() bool { return p.CanGrant("collaborators:manage") }

// CanGrant reports whether the visitor may give a permission to others.
func (p *project) CanGrant(permission string) bool {
	return p.canGrantAnything() ||
		p.MyAccess.Via == client.AccessPathCollaborator && slices.Contains(p.MyAccess.Permissions, permission)
}

func (p *project) canGrantAnything() bool {
	return p.Can(client.ScopePermissionManageProjects) ||
		p.MyAccess.Via == client.AccessPathCollaborator && p.MyAccess.FullPrivileges
}

// Controls reports whether the visitor may give a role, edit it, and take it away.
func (p *project) Controls(role *client.Role) bool {
	if role.FullPrivileges {
		return p.canGrantAnything()
	}
	cannotGrant := func(permission string) bool { return !p.CanGrant(permission) }
	return p.ManagesCollaborators() && !slices.ContainsFunc(role.Permissions, cannotGrant)
}

// RoleChoices lists the roles that the visitor may give. The weakest is first, and so is the default.
func (p *project) RoleChoices(roles []*client.Role) (choices []choice) {
	roles = slices.SortedStableFunc(slices.Values(roles), func(a, b *client.Role) int {
		return strength(a) - strength(b)
	})
	for _, role := range roles {
		if p.Controls(role) {
			choices = append(choices, choice{role.Id, role.Name})
		}
	}
	return choices
}

func strength(role *client.Role) int {
	if role.FullPrivileges {
		return math.MaxInt32
	}
	return len(role.Permissions)
}

func collaboratorsPage() page {
	return page{
		view: "collaborators",
		load: func(v *visit) (outcome, error) {
			res, err := client.Collaborators(v.ctx, v,
				v.Project.Id, v.cursor("after"), v.query("search"), v.cursor("invitations"))
			return showFound(res.Project, err)
		},
		actions: actions{
			"invite":        inviteOrConfirm,
			"invite-member": inviteCollaborator,
			"revoke": func(v *visit) (outcome, error) {
				_, err := client.RevokeCollaboratorInvitation(v.ctx, v, v.field("id"))
				return done("The invitation is withdrawn."), err
			},
			"change-role": func(v *visit) (outcome, error) {
				_, err := client.ChangeCollaboratorRole(v.ctx, v, v.field("id"), v.field("roleId"))
				return done("The role is changed."), err
			},
			"remove": func(v *visit) (outcome, error) {
				_, err := client.RemoveCollaborator(v.ctx, v, v.field("id"))
				return done("The collaborator is removed."), err
			},
		},
	}
}

// inviteOrConfirm invites a collaborator, but first asks for confirmation if the invitee is a
// member of the organization. Their collaborator role would take precedence over their member role
// in this project.
func inviteOrConfirm(v *visit) (outcome, error) {
	if v.Scope.Organization == nil {
		return inviteCollaborator(v)
	}
	email := strings.TrimSpace(v.field("email"))
	res, err := client.FindMember(v.ctx, v, v.Scope.Organization.Slug, email)
	if err != nil || res.Organization == nil {
		return inviteCollaborator(v) // Its error says what is wrong with the email address.
	}
	for _, member := range res.Organization.Members.Nodes {
		if strings.EqualFold(member.Account.Email, email) {
			return show(map[string]any{"Member": member, "RoleID": v.field("roleId")}), nil
		}
	}
	return inviteCollaborator(v)
}

func inviteCollaborator(v *visit) (outcome, error) {
	_, err := client.InviteCollaborator(v.ctx, v, v.Project.Id, v.field("email"), v.field("roleId"))
	return done("An invitation is on its way to %s.", v.field("email")), err
}

func rolesPage() page {
	// With no box ticked, the API must get an empty list rather than null, which means "unchanged".
	ticked := func(v *visit) []string { return append([]string{}, v.r.PostForm["permissions"]...) }
	return page{
		view: "roles",
		load: func(v *visit) (outcome, error) { return showFound(client.Roles(v.ctx, v, v.Project.Id)) },
		actions: actions{
			"create": func(v *visit) (outcome, error) {
				_, err := client.CreateProjectRole(v.ctx, v, v.Project.Id, v.field("name"), ticked(v))
				return done("The role is ready."), err
			},
			"update": func(v *visit) (outcome, error) {
				_, err := client.UpdateProjectRole(v.ctx, v, v.field("id"), v.field("name"), ticked(v))
				return done("The role is saved, and holds at once for everyone who has it."), err
			},
			"delete": func(v *visit) (outcome, error) {
				_, err := client.DeleteProjectRole(v.ctx, v, v.field("id"))
				return done("The role is deleted."), err
			},
		},
	}
}

// PermissionBoxes adds a checkbox to a dialog for each permission that the visitor may grant.
func (p *project) PermissionBoxes(all []*client.Permission, held []string, d dialog) dialog {
	for _, permission := range all {
		if p.CanGrant(permission.Key) {
			ticked := slices.Contains(held, permission.Key)
			d.Boxes = append(d.Boxes, d.Box("permissions", permission.Key, permission.Description, ticked))
		}
	}
	return d
}
