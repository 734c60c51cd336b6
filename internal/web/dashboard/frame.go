package dashboard

import (
	"net/url"
	"slices"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

// A frame is the data that every page's layout needs: who is signed in, and the scope and project
// that the URL names. Its permissions only decide which controls are shown. The API enforces them.
type frame struct {
	Me      *client.Me
	Scope   scope
	Project *project

	Acting   bool             // whether Me is an account that an operator is viewing
	Console  bool             // whether the page belongs to the operator console
	Customer *client.Customer // the customer that a page of the console is about

	Installation client.FrameInstallation
}

type scope struct {
	ID, Name, Path string
	Organization   *client.Organization // nil in the personal scope

	permissions []client.ScopePermission
}

// Holds reports whether the visitor holds a permission in the scope.
func (s scope) Holds(p client.ScopePermission) bool { return slices.Contains(s.permissions, p) }

// Can is like Holds, but a suspended organization's members can only read and see to its billing.
// They can also remove people, so those controls ask Holds.
func (s scope) Can(p client.ScopePermission) bool {
	return s.Holds(p) && (!s.Suspended() || p == client.ScopePermissionRead || p == client.ScopePermissionManageBilling)
}

// Suspended reports whether the scope is a suspended organization.
func (s scope) Suspended() bool { return s.Organization != nil && s.Organization.Suspension != nil }

func personalScope(me *client.Me) scope {
	return scope{ID: me.Id, Name: me.Name, Path: "/account", permissions: me.MyPermissions}
}

func organizationScope(o *client.Organization) scope {
	return scope{ID: o.Id, Name: o.Name, Path: organizationPath(o.Slug), Organization: o, permissions: o.MyPermissions}
}

func organizationPath(slug string) string { return "/organizations/" + url.PathEscape(slug) }

func projectPath(id string) string { return "/projects/" + url.PathEscape(id) }

// slug returns the organization's slug from the URL, or "" if the URL has none.
func (v *visit) slug() string { return v.r.PathValue("slug") }

func (v *visit) inOrganization() bool { return v.slug() != "" }

func (v *visit) loadFrame(p page) error {
	if p.as == asShown && v.operator.Viewing != nil {
		err := v.loadViewedFrame()
		if err == nil && p.sessionOnly {
			return errSessionOnly
		}
		return err
	}
	err := v.queryFrame()
	switch {
	case p.public && hasCode(err, codeUnauthenticated):
		v.tokens = client.Tokens{}
		return nil
	case err == nil && p.as == asOperator:
		return v.openConsole()
	default:
		return err
	}
}

func (v *visit) queryFrame() error {
	if v.tokens == (client.Tokens{}) {
		return errSignedOut
	}
	slug, projectID := v.slug(), v.r.PathValue("project")
	res, err := client.Frame(v.ctx, v, slug, slug != "", projectID, projectID != "")
	if err != nil {
		return err
	}
	v.Me, v.Scope, v.Installation = res.Me, personalScope(res.Me), *res.Installation

	switch {
	case res.Organization != nil:
		v.Scope = organizationScope(res.Organization)
	case res.Project != nil:
		v.Project = &project{Project: res.Project, Path: projectPath(res.Project.Id)}
		// A visitor who is not a member of the owning organization stays in their personal scope.
		if owner := v.Project.owner(); owner.Organization != nil && owner.Organization.MyRole != "" {
			v.Scope = owner
		}
	case slug != "" || projectID != "":
		return errNotFound
	}
	return nil
}

// scopeChoices returns the options for a select of scopes: the personal scope, and every
// organization in which the visitor holds a permission.
func (v *visit) scopeChoices(p client.ScopePermission) ([]choice, error) {
	choices := []choice{{v.Me.Id, v.Me.Name + " (personal account)"}}
	for after := ""; ; {
		res, err := client.Organizations(v.ctx, v, 100, after, "")
		if err != nil {
			return nil, err
		}
		list := res.Me.Memberships
		for _, m := range list.Nodes {
			if o := m.Organization; organizationScope(o).Can(p) {
				choices = append(choices, choice{o.Id, o.Name + " (" + o.Slug + ")"})
			}
		}
		if !list.PageInfo.HasNextPage {
			return choices, nil
		}
		after = list.PageInfo.EndCursor
	}
}

// requires returns a load step that only checks a permission. It is for a page that is nothing but
// a form, so that visitors are not shown a form that they cannot submit.
func requires(p client.ScopePermission) step {
	return func(v *visit) (outcome, error) {
		switch {
		case !v.Scope.Holds(p):
			return outcome{}, errForbidden
		case !v.Scope.Can(p):
			return outcome{}, errSuspended
		default:
			return outcome{}, nil
		}
	}
}
