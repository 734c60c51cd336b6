package settings

import (
	"cmp"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"slices"
	"strconv"
	"strings"
)

// choose holds a setting to its choices, of which the first is the default.
func choose(name string, value *string, choices ...string) error {
	if *value = cmp.Or(strings.ToLower(strings.TrimSpace(*value)), choices[0]); !slices.Contains(choices, *value) {
		return fmt.Errorf("%s is %q; choose from %s", name, *value, strings.Join(choices, ", "))
	}
	return nil
}

func checkListener(name, address string) error {
	if _, port, err := net.SplitHostPort(address); err != nil || !isPort(port) {
		return fmt.Errorf("%s gives the address %q; it needs a port, as in 127.0.0.1:8080", name, address)
	}
	return nil
}

// checkBase accepts an address that paths are added to, and drops its last slash.
func checkBase(name string, value *string, mayHavePath bool) error {
	if *value = strings.TrimRight(*value, "/"); *value == "" {
		return nil
	}
	if u := webAddress(*value); u == nil || u.RawQuery != "" || u.Fragment != "" || u.Path != "" && !mayHavePath {
		return fmt.Errorf("%s is not the address of a site; write it as https://accounts.example.com", name)
	}
	return nil
}

func webAddress(text string) *url.URL {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.User != nil {
		return nil
	}
	return u
}

// mailServer refuses anything after the port: that is an option which would be
// ignored, or the rest of a password that was not percent-encoded.
func mailServer(text string) *url.URL {
	u, err := url.Parse(text)
	if err != nil || u.Scheme != "smtp" && u.Scheme != "smtps" || u.Hostname() == "" || u.Port() != "" && !isPort(u.Port()) {
		return nil
	}
	if strings.Trim(u.Path, "/")+u.RawQuery+u.Fragment != "" {
		return nil
	}
	return u
}

func isPort(text string) bool {
	_, err := strconv.ParseUint(text, 10, 16)
	return err == nil
}

func isLoopback(host string) bool {
	address, _ := netip.ParseAddr(host)
	return host == "localhost" || address.IsLoopback()
}
