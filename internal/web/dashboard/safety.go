package dashboard

import (
	"net/http"
	"net/url"
	"strings"
	"unicode"
)

// contentPolicy allows nothing inline and nothing from elsewhere. The data: image is the QR code.
const contentPolicy = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self' data:; " +
	"connect-src 'self'; base-uri 'none'; frame-ancestors 'none'; form-action 'self'"

// protect refuses posts from other sites and sets the headers that every page needs.
func (d *dashboard) protect(next http.Handler) http.Handler {
	guard := http.NewCrossOriginProtection()
	// A proxy may rewrite Host, to which the guard compares the Origin of older browsers.
	if public, err := url.Parse(d.PublicURL); err == nil {
		_ = guard.AddTrustedOrigin(public.Scheme + "://" + public.Host) // Failing trusts nobody.
	}
	guarded := guard.Handler(next)

	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", contentPolicy)
		// Mailed links carry tokens, so no Referer holds a path. "no-referrer" would also blank the Origin of our own posts.
		h.Set("Referrer-Policy", "strict-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cache-Control", "no-store")
		guarded.ServeHTTP(w, r)
	})
}

// allowPostToProduct widens the policy of the one page that hands over a project token.
// Browsers also hold the product's own redirects to it, so it names schemes and not a host.
func (v *visit) allowPostToProduct() {
	scheme, _, _ := strings.Cut(v.ProductURL, ":")
	v.w.Header().Set("Content-Security-Policy", contentPolicy+" https: "+scheme+":")
}

// ownPath returns location if no browser could take it for another site, and else the home page.
func ownPath(location string) string {
	disguise := func(r rune) bool { return r == '\\' || unicode.IsControl(r) }
	if !strings.HasPrefix(location, "/") || strings.HasPrefix(location, "//") || strings.ContainsFunc(location, disguise) {
		return homePath
	}
	return location
}
