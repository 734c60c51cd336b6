package event_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// readLog pages through a scope's log two events at a time, and returns a line for each.
func readLog(p *apitest.Person, of apitest.Scope, filter string) (lines []string) {
	p.W.T.Helper()
	for after, more := "null", true; more; {
		page := p.Node(of.ScopeID(), "Scope", "auditLog(first: 2, after: "+after+" "+filter+`) {
			totalCount pageInfo { hasNextPage endCursor }
			nodes { action actor { name } subjectName } }`).Get("auditLog")
		for _, node := range page.Get("nodes").List() {
			lines = append(lines,
				node.Get("actor.name").Text()+" "+node.Get("action").Text()+" "+node.Get("subjectName").Text())
		}
		after, more = page.Get("pageInfo.endCursor").JSON(), page.Get("pageInfo.hasNextPage").Bool()
		if !more {
			require.Len(p.W.T, lines, page.Get("totalCount").Int(), filter)
		}
	}
	return lines
}

func TestEntriesStandAmongTheOtherEventsUnderEveryFilter(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme").WithOwner(bob)
	site, shop := ada.CreateProject(acme, "Site"), ada.CreateProject(acme, "Shop")
	w.Clock.Advance(time.Second)
	since := fmt.Sprintf("since: %q ", w.Clock.Now().Format(time.RFC3339Nano))

	ada.Enter(site)
	bob.Enter(site)
	ada.Call("updateProject", V{"id": site.ID, "name": "Website"}).OK()
	middle := w.Clock.Now().Format(time.RFC3339Nano)
	ada.Enter(site)
	bob.Enter(shop)
	bob.Call("renameAccount", V{"name": "Robert"}).OK()
	bob.Enter(shop)
	bob.Enter(bob.CreateProject(bob, "Diary"))

	all := []string{
		"Robert project.entered Shop", "bob project.entered Shop", "ada project.entered Website",
		"ada project.updated Website", "bob project.entered Site", "ada project.entered Site",
	}
	for filter, want := range map[string][]string{
		"":                                    all,
		fmt.Sprintf("actorId: %q", ada.ID):    {all[2], all[3], all[5]},
		fmt.Sprintf("projectId: %q", shop.ID): all[:2],
		`action: "project.updated"`:           {all[3]},
		`action: "project.entered"`:           {all[0], all[1], all[2], all[4], all[5]},
		fmt.Sprintf("until: %q", middle):      all[3:],
		fmt.Sprintf("actorId: %q, projectId: %q", bob.ID, site.ID): {all[4]},
		fmt.Sprintf("actorId: %q", site.ID):                        nil,
		`projectId: "' OR true --"`:                                nil,
	} {
		require.Equal(t, want, readLog(ada, acme, since+filter), filter)
	}
}

func TestAnEntryKeepsAllThatItsEventSays(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	site := ada.CreateProject(ada, "Site")
	made := ada.Call("createApiToken", V{"name": "CI"}, "token apiToken { id }").OK()
	ada.WithToken(made.Get("token").Text()).Enter(site)
	newest := func() apitest.Value {
		return ada.Me(`auditLog(action: "project.entered") { nodes { id subjectId subjectName projectId projectName
			ipAddress userAgent actor { kind name email accountId apiTokenId } changes { field before after } } }`).
			Get("auditLog.nodes.0")
	}
	entry := newest()

	ada.Call("deleteProject", V{"id": site.ID}).OK()

	require.Regexp(t, `^evt_[0-9a-z]{26}$`, entry.ID())
	require.JSONEq(t, fmt.Sprintf(`{"id": %q, "subjectId": %q, "subjectName": "Site",
		"projectId": %[2]q, "projectName": "Site",
		"ipAddress": %q, "userAgent": "apitest",
		"actor": {"kind": "ACCOUNT", "name": "ada", "email": "ada@example.com", "accountId": %q, "apiTokenId": %q},
		"changes": [{"field": "fullPrivileges", "before": null, "after": "true"},
			{"field": "via", "before": null, "after": "PERSONAL_OWNER"}]}`,
		entry.ID(), site.ID, ada.IP, ada.ID, made.Get("apiToken").ID()), newest().JSON())
}

func TestEntriesAtOneInstantAreEachRecordedAndShareTheirDetails(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	site := ada.CreateProject(ada, "Site")
	moves := make([]apitest.Move, 60)
	for i := range moves {
		moves[i] = ada.Will("enterProject", V{"id": site.ID})
	}
	w.Clock.Freeze()

	require.Equal(t, map[fault.Code]int{"": len(moves)}, apitest.Codes(w.Race(w.Replica(), moves...)))

	log := ada.Me(`auditLog(first: 100, action: "project.entered") { nodes { id } }`)
	ids := log.Get("auditLog.nodes").Texts("id")
	require.Len(t, slices.Compact(slices.Sorted(slices.Values(ids))), len(moves))
	require.Equal(t, 1, w.Count("SELECT count(*) FROM project_entry_details"))
	require.LessOrEqual(t, w.Count("SELECT max(pg_column_size(project_entries.*)) FROM project_entries"), 56)
}

func TestEveryFilterReadsOnlyAPageOfALargeLog(t *testing.T) {
	var sent recorder
	w := apitest.New(t, func(c *server.Config) { c.Database.Tracer = &sent })
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme").WithOwner(bob)
	site, shop := ada.CreateProject(acme, "Site"), bob.CreateProject(acme, "Shop")
	bob.Enter(shop)
	ada.Enter(site)
	// Ada's entries into Site come to outnumber all else: those in their own table, and those of release 0.1.0.
	_, err := w.DB.ExecContext(t.Context(), `
		INSERT INTO project_entries
		SELECT created_at + n * interval '1 ms', details_id, scope_number, project_number, actor_number
		FROM (SELECT * FROM project_entries ORDER BY created_at DESC LIMIT 1) AS last, generate_series(1, 10000) AS n;
		INSERT INTO events (id, action, scope_id, project_id, subject_id, subject_name,
			actor_kind, actor_id, actor_name, created_at)
		SELECT derive_id('evt', id), action, scope_id, project_id, subject_id, subject_name,
			actor_kind, actor_id, actor_name, created_at
		FROM project_entry_events WHERE actor_id = ?;
		ANALYZE`, ada.ID)
	require.NoError(t, err)

	for _, filter := range []string{
		"", `action: "project.entered"`, `action: "project.created"`, `until: "2000-01-01T00:00:00Z"`,
		fmt.Sprintf("actorId: %q", ada.ID), fmt.Sprintf("actorId: %q", bob.ID),
		fmt.Sprintf("projectId: %q", site.ID), fmt.Sprintf("projectId: %q", shop.ID),
	} {
		ada.Node(acme.ID, "Organization", "auditLog(first: 10 "+filter+") { nodes { id } }")
		statements := sent.take("project_entry_events")
		require.Less(t, rowsRead(w, statements[len(statements)-1]), 100, filter)
	}
}

// rowsRead runs a statement, and counts the rows that its scans returned or filtered out.
func rowsRead(w *apitest.World, s statement) int {
	type plan struct {
		Relation string  `json:"Relation Name"`
		Rows     float64 `json:"Actual Rows"`
		Removed  float64 `json:"Rows Removed by Filter"`
		Loops    float64 `json:"Actual Loops"`
		Plans    []plan
	}
	var explained []struct{ Plan plan }
	row := w.DB.Pool.QueryRow(w.T.Context(), "EXPLAIN (ANALYZE, FORMAT JSON) "+s.sql, s.args...)
	require.NoError(w.T, row.Scan(&explained))
	var count func(plan) float64
	count = func(p plan) (rows float64) {
		if p.Relation != "" {
			rows = (p.Rows + p.Removed) * p.Loops
		}
		for _, below := range p.Plans {
			rows += count(below)
		}
		return rows
	}
	return int(count(explained[0].Plan))
}

type statement struct {
	sql  string
	args []any
}

// recorder keeps the statements that a server sends.
type recorder struct {
	mu   sync.Mutex
	sent []statement
}

// take returns those that contain some text, and forgets them all.
func (r *recorder) take(text string) []statement {
	r.mu.Lock()
	defer r.mu.Unlock()
	sent := r.sent
	r.sent = nil
	return slices.DeleteFunc(sent, func(s statement) bool { return !strings.Contains(s.sql, text) })
}

func (r *recorder) add(sql string, args []any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.sent = append(r.sent, statement{sql, args})
}

func (r *recorder) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	r.add(data.SQL, data.Args)
	return ctx
}

func (r *recorder) TraceBatchQuery(_ context.Context, _ *pgx.Conn, data pgx.TraceBatchQueryData) {
	r.add(data.SQL, data.Args)
}

func (*recorder) TraceBatchStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceBatchStartData) context.Context {
	return ctx
}
func (*recorder) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}
func (*recorder) TraceBatchEnd(context.Context, *pgx.Conn, pgx.TraceBatchEndData) {}
