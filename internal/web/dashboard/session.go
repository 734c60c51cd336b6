package dashboard

import "github.com/orgdeck/orgdeck/internal/web/dashboard/client"

// startSession signs the browser in with new tokens. A browser holds one session, so if it is
// already signed in, one of the two is ended: the old one if it is another account's, and otherwise
// the new one, because project tokens may depend on the old.
func (v *visit) startSession(tokens client.Tokens) error {
	v.saveChallenge("", false)
	if v.Me != nil {
		account, err := v.accountOf(tokens)
		if err != nil {
			return err
		}
		if account.Id == v.Me.Id {
			v.endSession(tokens)
			return nil
		}
		v.endSession(v.tokens)
	}
	v.dropOperatorSession()
	v.saveTokens(tokens)
	return nil
}

func (v *visit) saveTokens(t client.Tokens) {
	v.tokens = t
	v.setCookie(accessCookie, t.AccessToken)
	v.setCookie(refreshCookie, t.RefreshToken)
}

// clearSession takes every credential out of the browser.
func (v *visit) clearSession() {
	v.saveTokens(client.Tokens{})
	v.dropOperatorSession()
	v.takeCookie(linkedCookie)
}

func (v *visit) accountOf(tokens client.Tokens) (*client.Person, error) {
	res, err := client.Identify(v.ctx, v.apiClient(tokens.AccessToken))
	return res.Me, err
}

// endSession signs out a session whose tokens the browser is about to lose. If that fails, nobody
// holds the session and it expires, so the failure does not stop the visit.
func (v *visit) endSession(tokens client.Tokens) {
	_, _ = client.SignOut(v.ctx, v.apiClient(tokens.AccessToken))
}
