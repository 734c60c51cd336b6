package dashboard

import (
	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

// startViewing makes the ordinary pages act for an account, and continues at one of them.
func (v *visit) startViewing(accountID, location string) (outcome, error) {
	if accountID == "" {
		return outcome{}, errNotFound
	}
	// Asking as the account shows a refusal here, beside the button, and not on the next page.
	res, err := client.Identify(v.ctx, v.keyClient(accountID))
	if why := whyNotViewable(err); why != "" {
		return outcome{}, badInput("", "You cannot view as this account, because it "+why+".")
	}
	if hasCode(err, codeUnauthenticated) {
		return outcome{}, v.keyEnded()
	}
	if err != nil {
		return outcome{}, err
	}
	v.setViewing(res.Me)
	return goTo(location), nil
}

func stopViewing(v *visit) (outcome, error) {
	viewed := v.operator.Viewing
	if viewed == nil {
		return goTo(consolePath), nil
	}
	v.setViewing(nil)
	return done("You are no longer viewing as %s.", viewed.Name).at(customerPath(viewed.Id)), nil
}

func (v *visit) setViewing(account *client.Person) {
	s := v.operator
	s.Viewing = account
	v.saveOperatorSession(s)
}

// loadViewedFrame loads the frame as the viewed account. If the key may no longer act for that
// account, it ends the viewing and leads back to the console.
func (v *visit) loadViewedFrame() error {
	viewed := v.operator.Viewing
	v.useOperatorKey(viewed.Id)
	v.Acting = true

	err := v.queryFrame()
	if v.Me != nil {
		viewed.Name, viewed.Email = v.Me.Name, v.Me.Email // The banner shows them, and they may have changed.
		return err
	}
	why := whyNotViewable(err)
	if why == "" {
		return err
	}
	location := customerPath(viewed.Id)
	if hasCode(err, codeNotFound) {
		location = consolePath
	}
	v.setViewing(nil)
	return detour{warn("You are no longer viewing as %s, because the account %s.", viewed.Name, why).at(location)}
}

// whyNotViewable puts the API's refusal to act for an account into words. It returns "" for any
// other error.
func whyNotViewable(err error) string {
	switch {
	case hasCode(err, codeSuspended):
		return "is suspended"
	case hasCode(err, codeForbidden):
		return "is on the support team"
	case hasCode(err, codeNotFound):
		return "no longer exists"
	default:
		return ""
	}
}

// Identity says as whom the page was drawn. Each form posts it back, so that the form is refused if
// another tab has since switched the browser to someone else.
func (f frame) Identity() string {
	switch {
	case f.Me == nil:
		return ""
	case f.Acting:
		return "viewing:" + f.Me.Id
	default:
		return f.Me.Id
	}
}

// checkIdentity refuses a form that was opened as someone else. Forms that name nobody, such as
// those for signing in and out, pass only as the person who signed in.
func (v *visit) checkIdentity() error {
	openedAs := v.field("openedAs")
	if v.Me == nil || openedAs == v.Identity() || openedAs == "" && !v.Acting {
		return nil
	}
	return errOtherIdentity
}
