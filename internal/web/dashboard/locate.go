package dashboard

import (
	"strings"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func (v *visit) find(id string) (*client.Node, error) {
	res, err := client.Find(v.ctx, v, id)
	if err == nil && res.Node == nil {
		err = errNotFound
	}
	return res.Node, err
}

// redirectToObject redirects a link that holds only an ID to the page that shows that object.
func redirectToObject(v *visit) (outcome, error) {
	n, err := v.find(v.query("id"))
	if err != nil {
		return outcome{}, err
	}
	switch n.Typename {
	case "Organization":
		return goTo(organizationPath(n.Slug)), nil
	case "Membership":
		return goTo(organizationPath(n.Organization.Slug) + "/members"), nil
	case "Collaborator":
		return goTo(projectPath(n.Project.ID)), nil
	case "Mandate":
		side := n.Client
		if side.MyRole == "" {
			side = n.Partner
		}
		return goTo(organizationPath(side.Slug) + "/mandates"), nil
	case "TwoFactorResetRequest":
		members := organizationPath(n.Organization.Slug) + "/members"
		if n.Status != "PENDING" {
			return done("That request is closed: %s.", strings.ToLower(n.Status)).at(members), nil
		}
		return goTo(members), nil
	default:
		return outcome{}, errNotFound
	}
}

// redirectToBilling handles the links in billing emails, and the return from the payment provider's
// card page. It goes back to the page that the visitor left, if there is one.
func redirectToBilling(v *visit) (outcome, error) {
	billing := "/account/billing"
	if id := v.query("scope"); id != "" && id != v.Me.Id {
		n, err := v.find(id)
		if err != nil {
			return outcome{}, err
		}
		billing = organizationPath(n.Slug) + "/billing"
	}
	if left := v.takeCookie(returnCookie); strings.HasPrefix(left, billing) {
		return goTo(left), nil
	}
	return goTo(billing), nil
}
