// Package demo fills a throwaway server with a small example company.
package demo

import (
	"bytes"
	"context"
	"crypto/rand"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"

	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/roster"
	"github.com/orgdeck/orgdeck/internal/server"
)

//go:embed company.csv
var company string

const signInHelp = `The demo's data is thrown away when you stop. Sign in with the password %s as:
  olivia@example.com  Owner of Acme: enters all its projects with full privileges
  ben@example.com     Owner of Acme, but a Read-only collaborator on Website: enters it read-only
  vera@example.com    Viewer of Acme, but an Admin collaborator on Website: enters it with full privileges
  victor@example.com  Viewer of Acme: sees everything, and enters nothing
  eli@example.com     no member: an Editor on Website
  paula@example.com   Owner of Pixel Agency, a partner with a mandate from Acme
  dan@example.com     Developer at Pixel Agency: enters Acme's projects by that mandate

`

// Seed imports the example company, adds its mandate and plan through the API, and prints how to
// sign in.
func Seed(ctx context.Context, s *server.Server, out io.Writer) error {
	password := "demo-" + strings.ToLower(rand.Text()[:8])
	hash, err := s.Services.SignIn.Passwords.Hash(ctx, password)
	if err != nil {
		return err
	}
	header, rows, _ := strings.Cut(company, "\n")
	file := header + ",password_hash\n" + strings.ReplaceAll(rows, "\n", `,"`+hash+"\"\n")
	importer := &roster.Service{DB: s.Store.DB, Catalog: s.Store.Catalog}
	options := roster.ImportOptions{Log: io.Discard}
	if _, err := importer.Import(event.AsOperator(ctx), strings.NewReader(file), options); err != nil {
		return err
	}

	api := &client{handler: s.API}
	signIn := func(email string) string {
		const mutation = `mutation { it: signIn(email: %q, password: %q) { ... on Tokens { id: accessToken } } }`
		return api.call(ctx, "", mutation, email, password)
	}
	olivia, paula := signIn("olivia@example.com"), signIn("paula@example.com")
	acme := api.call(ctx, olivia, `{ it: organization(slug: "acme") { id } }`)
	agency := api.call(ctx, paula, `{ it: organization(slug: "pixel-agency") { id } }`)
	mandate := api.call(ctx, paula, `mutation { it: requestMandate(partnerId: %q, clientSlug: "acme") { id } }`, agency)
	api.call(ctx, olivia, `mutation { approveMandate(id: %q) { id } }`, mandate)

	plans := s.Store.Catalog.Plans
	if s.Config.Payments == "sandbox" && len(plans) > 1 && plans[1].MonthlyPrice != nil {
		api.call(ctx, olivia, `mutation {
			updateBillingDetails(scopeId: %[1]q, details: {
				name: "Acme S.r.l.", email: "billing@example.com",
				address: "Via Esempio 1\n20121 Milano", country: "IT", taxId: "IT00000000000"
			}) { pastDue }
			setPaymentMethod(scopeId: %[1]q, token: "pm_card_visa") { pastDue }
			changePlan(scopeId: %[1]q, plan: %[2]q) { pastDue }
		}`, acme, plans[1].Key)
	}
	if api.err == nil {
		fmt.Fprintf(out, signInHelp, password)
	}
	return api.err
}

// client calls the API in process, and does nothing after its first error.
type client struct {
	handler http.Handler
	err     error
}

// call runs an operation, and returns the id of the field that the operation aliases as `it`.
func (c *client) call(ctx context.Context, token, format string, args ...any) string {
	if c.err != nil {
		return ""
	}
	body, _ := json.Marshal(map[string]string{"query": fmt.Sprintf(format, args...)})
	request := httptest.NewRequestWithContext(ctx, http.MethodPost, "/graphql", bytes.NewReader(body))
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+token)
	recorder := httptest.NewRecorder()
	c.handler.ServeHTTP(recorder, request)

	var answer struct {
		Data   struct{ It struct{ ID string } }
		Errors []struct{ Message string }
	}
	if c.err = json.Unmarshal(recorder.Body.Bytes(), &answer); len(answer.Errors) > 0 {
		c.err = fmt.Errorf("the API refused: %s", answer.Errors[0].Message)
	}
	return answer.Data.It.ID
}
