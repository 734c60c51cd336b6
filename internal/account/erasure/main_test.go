package erasure_test

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestMain(m *testing.M) { apitest.Main(m) }

type V = apitest.V

const (
	day = 24 * time.Hour
	// sealedMail stands for the decrypted messages in the job queue, among the names of tables.
	sealedMail = "sealed mail"
)

func erase(w *apitest.World, id string) *apitest.Result {
	return w.ServiceKey(dbmodels.LevelWrite).Call("eraseAccount", V{"id": id})
}

func deleteAccount(p *apitest.Person) { p.Call("deleteAccount", V{"password": p.Password}).OK() }

func rename(p *apitest.Person, name string) *apitest.Person {
	p.Call("renameAccount", V{"name": name}).OK()
	p.Name = name
	return p
}

func changeEmail(p *apitest.Person, email string) *apitest.Person {
	p.Call("changeEmail", V{"email": email, "password": p.Password}).OK()
	p.Call("verifyEmail", V{"token": p.W.Mail.Take(email, "Verify").Token()}).OK()
	p.Email = email
	return p
}

func importFile(w *apitest.World, rows string) apitest.Output {
	path := filepath.Join(w.T.TempDir(), "customers.csv")
	require.NoError(w.T, os.WriteFile(path, []byte("organization,project,email,name,role\n"+rows), 0o600))
	return w.Command("import", path)
}

// placesOf searches every column of every table for some texts, in any case, and names the tables that
// hold one.
func placesOf(w *apitest.World, texts ...string) (places []string) {
	w.T.Helper()
	ctx := context.Background()
	var tables []string
	require.NoError(w.T, w.DB.NewRaw("SELECT tablename FROM pg_tables WHERE schemaname = 'public'").Scan(ctx, &tables))
	holdsOne := func(haystack string) bool {
		for _, text := range texts {
			if strings.Contains(strings.ToLower(haystack), strings.ToLower(text)) {
				return true
			}
		}
		return false
	}
	for _, table := range tables {
		var rows string
		require.NoError(w.T,
			w.DB.NewRaw("SELECT coalesce(string_agg(t::text, ' '), '') FROM ? AS t", bun.Ident(table)).Scan(ctx, &rows))
		if holdsOne(rows) {
			places = append(places, table)
		}
	}

	var messages strings.Builder
	require.NoError(w.T, w.Server.Services.Accounts.Mail.Forget(ctx, w.DB, func(m mail.Message, _ time.Time) bool {
		fmt.Fprintln(&messages, m.To, m.Subject, m.Paragraphs)
		return false
	}))
	if holdsOne(messages.String()) {
		places = append(places, sealedMail)
	}
	return places
}

// logOf returns a scope's events of one action, oldest first, each as "actor: subject values".
func logOf(reader *apitest.Person, scope apitest.Scope, action string) (lines []string) {
	reader.W.T.Helper()
	selection := fmt.Sprintf(
		"auditLog(action: %q) { nodes { actor { name } subjectName changes { before after } } }", action)
	for _, e := range reader.Node(scope.ScopeID(), "Scope", selection).Get("auditLog.nodes").List() {
		line := e.Get("actor.name").Text() + ": " + e.Get("subjectName").Text()
		for _, change := range e.Get("changes").List() {
			for _, value := range []apitest.Value{change.Get("before"), change.Get("after")} {
				if !value.Null() && dbmodels.KindOf(value.Text()) == "" {
					line += ", " + value.Text()
				}
			}
		}
		lines = append([]string{line}, lines...)
	}
	return lines
}

func notificationsOf(p *apitest.Person) []string {
	return p.Me("notifications { nodes { message } }").Get("notifications.nodes").Texts("message")
}
