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

	SendsMail bool
}

type scope struct {
	ID, Name, Path string
	Organization   *client.Organization // nil in the personal scope

	permissions []client.ScopePermission
}

// Can reports whether the visitor holds a permission in the scope.
func (s scope) Can(p client.ScopePermission) bool { return slices.Contains(s.permissions, p) }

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
		// A visitor who is not a member of the owning organization stays in their personal scope.
		if owner, ok := res.Project.Owner.(*client.OwnerOrganization); ok && owner.MyRole != "" {
			v.Scope = organizationScope(&owner.Organization)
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

// requires returns a load step that only checks a permission. It is for a page that is nothing but
// a form, so that visitors are not shown a form that they cannot submit.
func requires(p client.ScopePermission) step {
	return func(v *visit) (outcome, error) {
		if !v.Scope.Can(p) {
			return outcome{}, errForbidden
		}
		return outcome{}, nil
	}
}
