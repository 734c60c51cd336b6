package dashboard

import (
	"net/url"
	"strings"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func customerPath(id string) string { return consolePath + "/customers/" + url.PathEscape(id) }

func customerProjectPath(id string) string { return consolePath + projectPath(id) }

// A searchView holds what the console found for one text.
type searchView struct {
	*client.SearchCustomersResponse

	ByEmail      *client.FoundAccounts
	ByExternalID *client.FindByExternalIDResponse
}

// HasExactMatch reports whether the text is someone's email address or external ID.
func (s searchView) HasExactMatch() bool {
	if s.ByEmail != nil && s.ByEmail.TotalCount > 0 {
		return true
	}
	x := s.ByExternalID
	return x != nil && x.Accounts.TotalCount+x.Organizations.TotalCount+x.Projects.TotalCount > 0
}

func searchPage() page {
	return page{view: "console", as: asOperator, load: loadSearch, actions: actions{"erase": eraseDeletedAccount}}
}

func loadSearch(v *visit) (outcome, error) {
	text := v.query("search")
	var view searchView
	if text != "" {
		location, err := v.locateByID(text)
		if err != nil || location != "" {
			return goTo(location), err
		}
		if err := view.findExactly(v, text); err != nil {
			return outcome{}, err
		}
	}
	res, err := client.SearchCustomers(v.ctx, v,
		text, v.cursor("accounts"), v.cursor("organizations"), v.cursor("projects"))
	view.SearchCustomersResponse = res
	return show(view), err
}

// locateByID returns the path of the customer or project that has this ID, or "" if none has.
func (v *visit) locateByID(id string) (string, error) {
	res, err := client.FindCustomer(v.ctx, v, id)
	if err != nil || res.Node == nil {
		return "", unlessBadInput(err)
	}
	switch res.Node.Typename {
	case "Account", "Organization":
		return customerPath(id), nil
	case "Project":
		return customerProjectPath(id), nil
	default:
		return "", nil
	}
}

func (s *searchView) findExactly(v *visit, text string) error {
	if strings.Contains(text, "@") {
		res, err := client.FindByEmail(v.ctx, v, text)
		if unlessBadInput(err) != nil {
			return err
		}
		s.ByEmail = res.Accounts
	}
	res, err := client.FindByExternalID(v.ctx, v, text)
	if err == nil {
		s.ByExternalID = res
	}
	return unlessBadInput(err)
}

// unlessBadInput is for a lookup that tries the text as an ID or an email address. Text that cannot
// be one simply has no such match.
func unlessBadInput(err error) error {
	if hasCode(err, codeBadInput) {
		return nil
	}
	return err
}
