package mail

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	netmail "net/mail"
	"net/url"
	"sync/atomic"
	"testing"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"
	gomail "github.com/wneessen/go-mail"
)

// relay is an SMTP session that notes what it was given.
type relay struct{ password, message atomic.Bool }

func (*relay) Reset()                               {}
func (*relay) Logout() error                        { return nil }
func (*relay) Mail(string, *smtp.MailOptions) error { return nil }
func (*relay) Rcpt(string, *smtp.RcptOptions) error { return nil }
func (*relay) AuthMechanisms() []string             { return []string{sasl.Plain} }

func (r *relay) Data(message io.Reader) error {
	r.message.Store(true)
	_, err := io.Copy(io.Discard, message)
	return err
}

func (r *relay) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		r.password.Store(true)
		if user != "acme" || password != "p@ss" {
			return errors.New("wrong password")
		}
		return nil
	}), nil
}

func TestPasswordAndMailLeaveTheMachineOnlyEncrypted(t *testing.T) {
	site := httptest.NewTLSServer(http.NotFoundHandler()) // only for its certificate
	defer site.Close()
	trusting := site.Client().Transport.(*http.Transport).TLSClientConfig.Clone()
	trusting.ServerName = "127.0.0.1"

	for name, c := range map[string]struct {
		scheme, host        string
		offersTLS, distrust bool
		refusal             string
	}{
		"loopback in the clear":   {scheme: "smtp"},
		"remote with STARTTLS":    {scheme: "smtp", host: "relay.invalid", offersTLS: true},
		"remote without STARTTLS": {scheme: "smtp", host: "relay.invalid", refusal: "does not support STARTTLS"},
		"named to look local":     {scheme: "smtp", host: "localhost.invalid", refusal: "does not support STARTTLS"},
		"remote, false certificate": {
			scheme: "smtp", host: "relay.invalid", offersTLS: true, distrust: true, refusal: "certificate",
		},
		"smtps":                      {scheme: "smtps"},
		"smtps, unknown certificate": {scheme: "smtps", distrust: true, refusal: "certificate"},
	} {
		t.Run(name, func(t *testing.T) {
			listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
			require.NoError(t, err)
			got, address := &relay{}, listener.Addr().String()
			server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return got, nil }))
			server.AllowInsecureAuth = true
			serving := &tls.Config{Certificates: site.TLS.Certificates}
			if c.scheme == "smtps" {
				listener = tls.NewListener(listener, serving)
			} else if c.offersTLS {
				server.TLSConfig = serving
			}
			go server.Serve(listener) //nolint:errcheck // It ends when it is closed.
			defer server.Close()

			var options []gomail.Option
			if !c.distrust {
				options = append(options, gomail.WithTLSConfig(trusting))
			}
			if c.host != "" { // The name is never looked up: every connection goes to the server above.
				dial := func(ctx context.Context, network, _ string) (net.Conn, error) {
					return new(net.Dialer).DialContext(ctx, network, address)
				}
				options = append(options, gomail.WithDialContextFunc(dial))
			}
			mailer := &Mailer{
				From: &netmail.Address{Address: "orgdeck@example.com"},
				SMTP: &url.URL{Scheme: c.scheme, Host: cmp.Or(c.host, address), User: url.UserPassword("acme", "p@ss")},
			}
			message, err := mailer.compose(Message{To: "ada@example.com", Subject: "Hello"}, "id")
			require.NoError(t, err)

			if err = mailer.deliver(t.Context(), message, options...); c.refusal == "" {
				require.NoError(t, err)
			} else {
				require.ErrorContains(t, err, c.refusal)
				require.NotContains(t, err.Error(), "p@ss")
			}
			require.Equal(t, c.refusal == "", got.password.Load())
			require.Equal(t, c.refusal == "", got.message.Load())
		})
	}
}
