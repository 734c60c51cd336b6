// Package request says where a request came from: its ID, the client's address and its user agent.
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
}

type contextKey struct{}

// From returns the request that ctx belongs to, or the zero Info outside one.
func From(ctx context.Context) Info {
	info, _ := ctx.Value(contextKey{}).(Info)
	return info
}

// With returns a context that belongs to the request.
func With(ctx context.Context, info Info) context.Context {
	return context.WithValue(ctx, contextKey{}, info)
}

// Client is what per-client limits count by: the IPv4 address, or the IPv6 /64,
// since one subscriber holds every address in it.
func (i Info) Client() string {
	if !strings.Contains(i.IP, ":") {
		return i.IP
	}
	addr, ok := parseAddress(i.IP)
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
		if addr, ok := clientAddress(r, trustedProxies); ok {
			info.IP = addr.String()
		}
		w.Header().Set("X-Request-Id", info.ID)
		next.ServeHTTP(w, r.WithContext(With(r.Context(), info)))
	})
}

// newID never takes the client's word for an ID, so that nobody can plant one in the log.
func newID() string {
	var random [8]byte
	binary.BigEndian.PutUint64(random[:], rand.Uint64()) //nolint:gosec // An ID finds a log line and guards nothing.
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
