package dashboard

import (
	"net/http"
	"net/url"
	"time"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

type cookie struct {
	name string
	life time.Duration
}

// The API decides how long a token holds. A cookie need only outlast it.
var (
	accessCookie    = cookie{"orgdeck_access", time.Hour}
	refreshCookie   = cookie{"orgdeck_refresh", 30 * 24 * time.Hour}
	challengeCookie = cookie{"orgdeck_challenge", time.Hour}
	mayResetCookie  = cookie{"orgdeck_may_reset", time.Hour}
	returnCookie    = cookie{"orgdeck_return", time.Hour}
	noticeCookie    = cookie{"orgdeck_notice", time.Minute}
)

// cookieName adds, under https, the prefix that keeps a sibling domain from planting the cookie.
func (v *visit) cookieName(c cookie) string {
	if v.https {
		return "__Host-" + c.name
	}
	return c.name
}

func (v *visit) cookie(c cookie) string {
	sent, err := v.r.Cookie(v.cookieName(c))
	if err != nil {
		return ""
	}
	value, _ := url.QueryUnescape(sent.Value) // A damaged cookie counts as none.
	return value
}

// setCookie deletes the cookie when the value is empty.
func (v *visit) setCookie(c cookie, value string) {
	maxAge := int(c.life.Seconds())
	if value == "" {
		maxAge = -1
	}
	http.SetCookie(v.w, &http.Cookie{ //nolint:gosec // Secure follows PUBLIC_URL, so that plain http works on a laptop.
		Name:     v.cookieName(c),
		Value:    url.QueryEscape(value),
		Path:     "/",
		MaxAge:   maxAge,
		HttpOnly: true,
		Secure:   v.https,
		SameSite: http.SameSiteLaxMode, // Strict would sign out whoever follows a link in a mail.
	})
}

func (v *visit) keepSession(t *client.Tokens) {
	v.tokens = *t
	v.setCookie(accessCookie, t.AccessToken)
	v.setCookie(refreshCookie, t.RefreshToken)
}

func (v *visit) forgetSession() { v.keepSession(&client.Tokens{}) }

// takeCookie returns a cookie's value once.
func (v *visit) takeCookie(c cookie) string {
	value := v.cookie(c)
	if value != "" {
		v.setCookie(c, "")
	}
	return value
}
