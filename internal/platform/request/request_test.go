package request_test

import (
	"net/http"
	"net/http/httptest"
	"net/netip"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/request"
)

func serve(t *testing.T, peer string, header http.Header) (info request.Info, response http.Header) {
	t.Helper()
	proxies := []netip.Prefix{netip.MustParsePrefix("10.0.0.0/8")}
	r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/", nil)
	r.RemoteAddr, r.Header = peer, header
	w := httptest.NewRecorder()
	request.Middleware(proxies, http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		info = request.From(r.Context())
	})).ServeHTTP(w, r)
	return info, w.Header()
}

func TestOnlyTrustedProxiesMayNameTheClient(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		peer      string
		forwarded []string
		want      string
	}{
		"no proxy":                 {"192.0.2.1:4000", nil, "192.0.2.1"},
		"a claim by a stranger":    {"192.0.2.1:4000", []string{"198.51.100.7"}, "192.0.2.1"},
		"one proxy":                {"10.0.0.1:4000", []string{"198.51.100.7"}, "198.51.100.7"},
		"a claim behind a proxy":   {"10.0.0.1:4000", []string{"203.0.113.9, 198.51.100.7"}, "198.51.100.7"},
		"two proxies":              {"10.0.0.1:4000", []string{"203.0.113.9,198.51.100.7 , 10.0.0.2"}, "198.51.100.7"},
		"a header for each hop":    {"10.0.0.1:4000", []string{"203.0.113.9", "198.51.100.7"}, "198.51.100.7"},
		"a proxy that adds a port": {"10.0.0.1:4000", []string{"[2001:db8::1]:555"}, "2001:db8::1"},
		"a proxy that says none":   {"10.0.0.1:4000", nil, "10.0.0.1"},
		"an unreadable hop":        {"10.0.0.1:4000", []string{"203.0.113.9, unknown"}, "10.0.0.1"},
		"IPv4 on an IPv6 socket":   {"[::ffff:10.0.0.1]:4000", []string{"::ffff:198.51.100.7"}, "198.51.100.7"},
	} {
		info, _ := serve(t, c.peer, http.Header{"X-Forwarded-For": c.forwarded})
		require.Equal(t, c.want, info.IP, name)
	}
}

func TestAnIPv6NetworkIsOneClient(t *testing.T) {
	t.Parallel()
	require.Equal(t, "2001:db8:1:2::/64", request.Info{IP: "2001:db8:1:2:3:4:5:6"}.Client())
	require.Equal(t, "192.0.2.1", request.Info{IP: "192.0.2.1"}.Client())
	require.Empty(t, request.From(t.Context()).Client())
}

func TestEachRequestGetsAnIDOfTheServersChoosing(t *testing.T) {
	t.Parallel()
	first, response := serve(t, "192.0.2.1:4000", http.Header{"X-Request-Id": {"planted"}})
	second, _ := serve(t, "192.0.2.1:4000", http.Header{})

	require.Regexp(t, `^req_[0-9a-f]{16}$`, first.ID)
	require.Equal(t, first.ID, response.Get("X-Request-Id"))
	require.NotEqual(t, first.ID, second.ID)
}

func FuzzHeadersYieldStorableText(f *testing.F) {
	f.Add("198.51.100.7, 10.0.0.2", "Mozilla/5.0")
	f.Add(",,[::1%eth0]:80,", "a\x00b\xff\r\n")
	f.Add("", "x"+strings.Repeat("é", 300))
	f.Fuzz(func(t *testing.T, forwarded, agent string) {
		header := http.Header{"X-Forwarded-For": {forwarded}, "User-Agent": {agent}}
		direct, _ := serve(t, "192.0.2.1:4000", header)
		proxied, _ := serve(t, "10.0.0.1:4000", header)

		require.Equal(t, "192.0.2.1", direct.IP)
		_, err := netip.ParseAddr(proxied.IP)
		require.NoError(t, err)
		require.True(t, utf8.ValidString(direct.UserAgent))
		require.NotContains(t, direct.UserAgent, "\x00")
		require.LessOrEqual(t, len(direct.UserAgent), 256)
	})
}
