// Package request carries a request's ID, the client's IP address and its user agent in the
// context. It also holds the few rules for reading a request that several kinds of route share.
package request

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"net/http"
	"net/netip"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxUserAgentBytes = 256

// Info describes one request. Every field is safe to store and to log.
type Info struct {
	ID        string
	IP        string
	UserAgent string
	// Unlimited is set if the limits on an IP address do not apply, because a backend sent its key.
	Unlimited bool
}

type contextKey struct{}

// From returns the Info in ctx, or the zero Info if ctx does not belong to a request.
func From(ctx context.Context) Info {
	info, _ := ctx.Value(contextKey{}).(Info)
	return info
}

// With returns a context that carries info.
func With(ctx context.Context, info Info) context.Context {
	return context.WithValue(ctx, contextKey{}, info)
}

// Client returns the key for per-client rate limits: the IPv4 address, or the IPv6 /64 network,
// since one subscriber usually controls a whole /64.
func (i Info) Client() string {
	if !strings.Contains(i.IP, ":") {
		return i.IP
	}
	addr, ok := parseIP(i.IP)
	if !ok {
		return i.IP
	}
	if addr.Is4() {
		return addr.String()
	}
	return netip.PrefixFrom(addr, 64).Masked().String()
}

// Middleware puts each request's Info into its context, and its ID into the X-Request-Id header.
func Middleware(trustedProxies []netip.Prefix, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		info := Info{ID: newID(), UserAgent: cleanUserAgent(r.UserAgent())}
		if addr, ok := clientIP(r, trustedProxies); ok {
			info.IP = addr.String()
		}
		w.Header().Set("X-Request-Id", info.ID)
		next.ServeHTTP(w, r.WithContext(With(r.Context(), info)))
	})
}

// Bearer returns the token in the value of an Authorization header, or "" if it holds no bearer token.
func Bearer(authorization string) string {
	scheme, token, _ := strings.Cut(authorization, " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// newID returns a random request ID. An ID sent by the client is never used, so that nobody can
// plant one in the log.
func newID() string {
	var random [8]byte
	binary.BigEndian.PutUint64(random[:], rand.Uint64()) //nolint:gosec // The ID only correlates log lines.
	id := append(make([]byte, 0, 20), "req_"...)
	return string(hex.AppendEncode(id, random[:]))
}

func cleanUserAgent(agent string) string {
	agent = agent[:min(len(agent), maxUserAgentBytes)]
	return strings.Map(func(r rune) rune {
		if r == utf8.RuneError || unicode.IsControl(r) {
			return -1
		}
		return r
	}, agent)
}
