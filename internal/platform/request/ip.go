package request

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// clientAddress walks X-Forwarded-For from the right, for as long as the hop that wrote the entry
// is a trusted proxy. Everything further left is the client's own claim.
func clientAddress(r *http.Request, trustedProxies []netip.Prefix) (netip.Addr, bool) {
	addr, ok := parseAddress(r.RemoteAddr)
	if !ok || !trusted(addr, trustedProxies) {
		return addr, ok
	}
	hops := strings.Join(r.Header.Values("X-Forwarded-For"), ",")
	for hops != "" && trusted(addr, trustedProxies) {
		comma := strings.LastIndexByte(hops, ',')
		hop, ok := parseAddress(strings.TrimSpace(hops[comma+1:]))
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

// parseAddress reads an address with or without a port; some load balancers forward one.
func parseAddress(text string) (netip.Addr, bool) {
	withPort, err := netip.ParseAddrPort(text)
	addr := withPort.Addr()
	if err != nil {
		addr, err = netip.ParseAddr(text)
	}
	return addr.Unmap().WithZone(""), err == nil
}
