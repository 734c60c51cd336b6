package server_test

import (
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// releaseQueries ask only for stored data, since wording from the code or the catalogue may change.
var releaseQueries = []string{
	`{ me { id name email emailVerified createdAt twoFactor { enabled backupCodesLeft }
		sessions { nodes { id current ipAddress expiresAt } }
		apiTokens { nodes { id name prefix readOnly expiresAt } } notifications { nodes { id kind message readAt } }
		projects { nodes { id name offer { email expiresAt } } } } }`,
	`{ organization(slug: "acme") { id name members { nodes { id role twoFactorEnabled account { email name } } }
		invitations { nodes { id email expiresAt } } mandates { nodes { approvedAt partner { slug } } }
		twoFactorResetRequests { nodes { status account { email } } } } }`,
	`{ organization(slug: "acme") { projects(first: 5) { nodes { id name roles { id name permissions }
		people(first: 10) { nodes { account { email } allowed via fullPrivileges permissions } } } } } }`,
	`{ organization(slug: "acme") { billing { plan { key } interval periodEndsAt
		details { name address country } paymentMethod { brand last4 }
		invoices { nodes { id number status issuedAt total { amount currency }
		lines { description amount { amount } } } } } } }`,
	`{ organization(slug: "acme") { auditLog { nodes { id action subjectName createdAt
		actor { kind name } changes { field before after } } } } }`,
}

// writeRelease fills a new database through the API, and stores it as path.sql and path.json.
func writeRelease(t *testing.T, path string) {
	backend := httptest.NewServer(http.NotFoundHandler())
	defer backend.Close()
	w := apitest.Start(t, func(c *server.Config) { c.PublicURL = releaseURL })
	r := populate(t, w, backend.URL)
	for _, query := range releaseQueries {
		query = strings.Join(strings.Fields(query), " ")
		data := w.Anonymous().WithToken(r.Owner.AccessToken).Do(query, nil).OK()
		r.Answers = append(r.Answers, answer{query, json.RawMessage(data.JSON())})
	}
	r.Time, r.SecretKey = w.Clock.Now().UTC(), w.Server.Config.SecretKey
	w.Stop()
	// A job's attempts name the machine that made them.
	execute(t, w.Server.Config.DatabaseURL, `
		DELETE FROM river_leader;
		DELETE FROM river_job WHERE finalized_at IS NOT NULL;
		UPDATE river_job SET attempted_by = NULL`)

	output, err := exec.CommandContext(t.Context(), "pg_dump",
		"--rows-per-insert=1000", "--no-owner", "--no-privileges", "--no-comments",
		"--dbname", w.Server.Config.DatabaseURL).Output()
	require.NoError(t, err)
	// Left out: comments, commands of psql, and settings that other versions of PostgreSQL lack.
	dump := regexp.MustCompile(`(?m)^(--.*|\\.*|SET \w+_timeout .*|)\n`).ReplaceAllString(string(output), "")
	for _, table := range regexp.MustCompile(`CREATE TABLE (public\.\w+)`).FindAllStringSubmatch(dump, -1) {
		if !strings.HasPrefix(table[1], "public.river_") {
			require.True(t, strings.Contains(dump, "INSERT INTO "+table[1]+" "),
				"have populate put a row into %s", table[1])
		}
	}
	stored, err := json.MarshalIndent(r, "", " ")
	require.NoError(t, err)
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(t, os.WriteFile(path+".sql", []byte(strings.ReplaceAll(dump, backend.URL, backendURL)), 0o644))
	require.NoError(t, os.WriteFile(path+".json", append(stored, '\n'), 0o644))
}

func populate(t *testing.T, w *apitest.World, backend string) (r release) {
	roster := filepath.Join(t.TempDir(), "people.csv")
	require.NoError(t, os.WriteFile(roster,
		[]byte("organization,project,email,name,role\nImported,,zoe@example.com,Zoë,Owner\n"), 0o600))
	w.Command("import", roster)

	ada, bob, paula := w.SignUp("ada").EnableTwoFactor(), w.SignUp("bob").EnableTwoFactor(), w.SignUp("paula")
	acme := ada.CreateOrganization("Acme").WithViewer(bob)
	site := ada.CreateProject(acme, "Website").WithRole("Reviewer", "content:read", "content:publish").
		WithCollaborator(bob, "Reviewer")
	paula.CreateOrganization("Agency").AsPartner(w.Staff("sam")).MandateFrom(acme)
	ada.Buy(acme, "professional")
	ada.Call("startPaymentMethodSetup", V{"scopeId": acme.ID}).OK()
	ada.Call("offerProject", V{"id": ada.CreateProject(ada, "Notes").ID, "email": paula.Email}).OK()
	w.Anonymous().Call("requestTwoFactorReset", V{"challenge": bob.Challenge()}).OK()
	w.Anonymous().Call("signIn", V{"email": paula.Email, "password": "not her password"}).
		Fails(fault.InvalidCredentials)

	acme.Invite("carol@example.com", dbmodels.Owner)
	r.InvitationToken = w.Mail.Take("carol@example.com", "invited you").Token()
	w.Anonymous().Call("requestPasswordReset", V{"email": bob.Email}).OK()
	r.ResetToken = w.Mail.Take(bob.Email, "Reset your password").Token()
	w.Mail.Take(apitest.BillingEmail, "Invoice")
	w.Mail.Drain()

	r.WebhookSecret = regexp.MustCompile(`whsec_\S+`).FindString(w.Command("webhook", "add", backend).Out)
	ada.CreateProject(acme, "Queued project")
	w.Mail.Refuse(errors.New("try again later"))
	r.QueuedMailTo = "dave@example.com"
	acme.Invite(r.QueuedMailTo, dbmodels.Viewer)

	r.Owner.APIToken = ada.Call("createApiToken", V{"name": "CI"}, "token").OK().Get("token").Text()
	r.Owner.Email, r.Owner.Password = ada.Email, ada.Password
	r.Owner.TOTPSecret, r.Owner.BackupCode = ada.TOTPSecret, ada.BackupCodes[0]
	r.Owner.AccessToken, r.Owner.RefreshToken = ada.Token(), ada.RefreshToken()
	r.ProjectID, r.ProjectToken, r.PartnerAccessToken = site.ID, ada.ProjectToken(site), paula.Token()
	return r
}
