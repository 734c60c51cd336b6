package dashboard

import (
	"slices"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

// A project is the project that the URL names. Its methods tell templates which controls to show.
type project struct {
	*client.Project

	Path string
}

func (p *project) owner() scope {
	if o, ok := p.Owner.(*client.OwnerOrganization); ok {
		return organizationScope(&o.Organization)
	}
	return scope{permissions: p.Owner.GetMyPermissions()}
}

// Can reports whether the visitor can use a permission in the scope that owns the project.
func (p *project) Can(permission client.ScopePermission) bool { return p.owner().Can(permission) }

// Holds is like Can, but ignores a suspension.
func (p *project) Holds(permission client.ScopePermission) bool { return p.owner().Holds(permission) }

// Suspended reports whether the project is shut because its owner is suspended.
func (p *project) Suspended() bool {
	return p.owner().Suspended() || p.MyAccess.Denial == client.AccessDenialSuspended
}

// A projectList is one section of the projects page.
type projectList struct {
	*client.Projects

	ShowOwner bool
	Identity  string
}

// ProjectList prepares a list for the "projects" template.
func (s *screen) ProjectList(list *client.Projects, showOwner bool) projectList {
	return projectList{list, showOwner, s.Identity()}
}

type projectsView struct {
	Own, Shared, Clients *client.Projects
	Waiting              *client.Waiting
}

func projectsPage() page {
	return page{view: "projects", load: loadProjects, actions: actions{
		"accept":  acceptInvitation,
		"decline": declineInvitation,
		"create": func(v *visit) (outcome, error) {
			res, err := client.CreateProject(v.ctx, v, v.Scope.ID, v.field("name"))
			if err != nil {
				return outcome{}, err
			}
			return done("The project is ready.").at(projectPath(res.CreateProject.Id)), nil
		},
	}}
}

func loadProjects(v *visit) (outcome, error) {
	search, after, clients := v.query("search"), v.cursor("after"), v.cursor("clients")
	if !v.inOrganization() {
		res, err := client.PersonalProjects(v.ctx, v,
			search, after, v.cursor("shared"), clients, v.cursor("invitations"), v.cursor("offers"))
		if err != nil {
			return outcome{}, err
		}
		return show(projectsView{res.Me.Projects, res.Me.Shared, res.Me.Clients, &res.Me.Waiting}), nil
	}

	res, err := client.OrganizationProjects(v.ctx, v, v.slug(), v.Scope.Organization.Partner, search, after, clients)
	if err != nil || res.Organization == nil {
		return showFound(res.Organization, err)
	}
	view := projectsView{Own: res.Organization.Projects}
	if res.Me != nil {
		view.Clients = res.Me.Clients
	}
	return show(view), nil
}

func projectPage() page {
	return page{
		view: "project",
		load: func(v *visit) (outcome, error) {
			canRead := v.Project.Can(client.ScopePermissionRead)
			return showFound(client.ProjectPeople(v.ctx, v,
				v.Project.Id, canRead, v.cursor("after"), v.query("search")))
		},
		actions: actions{"leave": func(v *visit) (outcome, error) {
			_, err := client.LeaveProject(v.ctx, v, v.Project.Id)
			return done("You are no longer a collaborator on %s.", v.Project.Name).at(v.Scope.Path + "/projects"), err
		}},
	}
}

// enterPage sends a project token to the product in the body of a POST, so that it stays out of
// access logs and the browser's history.
func enterPage() page {
	return page{view: "enter", actions: actions{"enter": func(v *visit) (outcome, error) {
		res, err := client.EnterProject(v.ctx, v, v.Project.Id)
		if err != nil {
			return outcome{}, err
		}
		if v.ProductURL != "" {
			v.allowPostToProduct()
		}
		return show(map[string]any{"Entry": res.EnterProject, "ProductURL": v.ProductURL}), nil
	}}}
}

func projectSettingsPage() page {
	return page{view: "project-settings", load: loadProjectSettings, actions: actions{
		"update": func(v *visit) (outcome, error) {
			_, err := client.UpdateProject(v.ctx, v, v.Project.Id, v.field("name"), v.checked("requiresTwoFactor"))
			return done("The settings are saved."), err
		},
		"transfer": func(v *visit) (outcome, error) {
			_, err := client.TransferProject(v.ctx, v, v.Project.Id, v.field("toScopeId"))
			return done("The project has moved.").at(v.Project.Path), err
		},
		"offer": func(v *visit) (outcome, error) {
			_, err := client.OfferProject(v.ctx, v, v.Project.Id, v.field("email"))
			return done("The offer is on its way to %s.", v.field("email")), err
		},
		"withdraw": func(v *visit) (outcome, error) {
			_, err := client.WithdrawProjectOffer(v.ctx, v, v.field("id"))
			return done("The offer is withdrawn."), err
		},
		"delete": func(v *visit) (outcome, error) {
			_, err := client.DeleteProject(v.ctx, v, v.Project.Id)
			return done("%s is deleted.", v.Project.Name).at(v.Scope.Path + "/projects"), err
		},
	}}
}

func loadProjectSettings(v *visit) (outcome, error) {
	res, err := client.PendingOffer(v.ctx, v, v.Project.Id)
	if err != nil || res.Project == nil {
		return showFound(res.Project, err)
	}
	var destinations []choice
	if v.Project.Can(client.ScopePermissionTransferProjects) {
		destinations, err = v.scopeChoices(client.ScopePermissionManageProjects)
		isOwner := func(c choice) bool { return c.Value == v.Project.Owner.GetId() }
		destinations = slices.DeleteFunc(destinations, isOwner)
	}
	return show(map[string]any{"Offer": res.Project.Offer, "Destinations": destinations}), err
}
