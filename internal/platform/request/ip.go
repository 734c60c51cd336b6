package request

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// clientIP returns the client's IP address. It reads X-Forwarded-For from the right for as long as
// each entry was written by a trusted proxy. Entries further left could have been forged by the
// client.
func clientIP(r *http.Request, trustedProxies []netip.Prefix) (netip.Addr, bool) {
	addr, ok := parseIP(r.RemoteAddr)
	if !ok || !trusted(addr, trustedProxies) {
		return addr, ok
	}
	hops := strings.Join(r.Header.Values("X-Forwarded-For"), ",")
	for hops != "" && trusted(addr, trustedProxies) {
		comma := strings.LastIndexByte(hops, ',')
		hop, ok := parseIP(strings.TrimSpace(hops[comma+1:]))
		if !ok {
			break
		}
		addr, hops = hop, hops[:max(comma, 0)]
	}
	return addr, true
}

func trusted(addr netip.Addr, proxies []netip.Prefix) bool {
	return slices.ContainsFunc(proxies, func(proxy netip.Prefix) bool { return proxy.Contains(addr) })
}

// parseIP parses an IP address with or without a port, because some load balancers include one.
func parseIP(text string) (netip.Addr, bool) {
	withPort, err := netip.ParseAddrPort(text)
	addr := withPort.Addr()
	if err != nil {
		addr, err = netip.ParseAddr(text)
	}
	return addr.Unmap().WithZone(""), err == nil
}
