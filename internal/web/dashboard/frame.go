package dashboard

import (
	"net/url"
	"slices"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

// The frame is what surrounds a page: who is signed in, and the scope and project in the address.
// Its permissions only decide which controls to draw. The API decides what happens.
type frame struct {
	Me      *client.Me
	Scope   scope
	Project *project

	SendsMail bool
}

type scope struct {
	ID, Name, Path string
	Organization   *client.Organization // nil in the personal scope

	permissions []client.ScopePermission
}

// Can tells whether the visitor holds a permission in the scope.
func (s scope) Can(p client.ScopePermission) bool { return slices.Contains(s.permissions, p) }

func personalScope(me *client.Me) scope {
	return scope{ID: me.Id, Name: me.Name, Path: "/account", permissions: me.MyPermissions}
}

func organizationScope(o *client.Organization) scope {
	return scope{ID: o.Id, Name: o.Name, Path: organizationPath(o.Slug), Organization: o, permissions: o.MyPermissions}
}

func organizationPath(slug string) string { return "/organizations/" + url.PathEscape(slug) }

func projectPath(id string) string { return "/projects/" + url.PathEscape(id) }

// slug names the organization in the address.
func (v *visit) slug() string { return v.r.PathValue("slug") }

func (v *visit) inOrganization() bool { return v.slug() != "" }

func (v *visit) loadFrame(public bool) error {
	err := v.queryFrame()
	if public && hasCode(err, codeUnauthenticated) {
		v.tokens = client.Tokens{}
		return nil
	}
	return err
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
	v.Me, v.Scope, v.SendsMail = res.Me, personalScope(res.Me), res.Installation.SendsMail

	switch {
	case res.Organization != nil:
		v.Scope = organizationScope(res.Organization)
	case res.Project != nil:
		v.Project = &project{Project: res.Project, Path: projectPath(res.Project.Id)}
		// Someone from outside sees the project from their personal scope.
		if owner, ok := res.Project.Owner.(*client.OwnerOrganization); ok && owner.MyRole != "" {
			v.Scope = organizationScope(&owner.Organization)
		}
	case slug != "" || projectID != "":
		return errNotFound
	}
	return nil
}

// scopeChoices lists, for a select, every scope in which the visitor holds a permission.
func (v *visit) scopeChoices(p client.ScopePermission) ([]choice, error) {
	choices := []choice{{v.Me.Id, v.Me.Name + " (personal account)"}}
	for after := ""; ; {
		res, err := client.Organizations(v.ctx, v, 100, after, "")
		if err != nil {
			return nil, err
		}
		list := res.Me.Memberships
		for _, m := range list.Nodes {
			if o := m.Organization; slices.Contains(o.MyPermissions, p) {
				choices = append(choices, choice{o.Id, o.Name + " (" + o.Slug + ")"})
			}
		}
		if !list.PageInfo.HasNextPage {
			return choices, nil
		}
		after = list.PageInfo.EndCursor
	}
}

// requires is the load of a page that is nothing but a form, for those who could not send it.
func requires(p client.ScopePermission) step {
	return func(v *visit) (outcome, error) {
		if !v.Scope.Can(p) {
			return outcome{}, errForbidden
		}
		return outcome{}, nil
	}
}
