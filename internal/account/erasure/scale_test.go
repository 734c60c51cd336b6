package erasure_test

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/limits"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// fillLog adds events of 20,000 strangers in 1,000 organizations. Of every ten, five are sign-ins, three
// change a role and two are invitations. If busyID is given, that account is the actor of one of the three.
func fillLog(w *apitest.World, events int, busyID string) {
	execute(w, `
		INSERT INTO events (id, action, scope_id, subject_id, subject_name, account_id, after,
			actor_kind, actor_id, actor_name, actor_email, ip_address, user_agent, created_at)
		SELECT derive_id('evt', n::text), action, CASE WHEN n % 10 < 5 THEN actor ELSE organization END,
			derive_id(CASE WHEN n % 10 < 8 THEN 'mem' ELSE 'min' END, n::text), 'guest' || n || '@example.com',
			CASE WHEN n % 10 < 5 THEN actor WHEN n % 10 < 8 THEN derive_id('acc', ((n / 7) % 20000)::text) END,
			'{"role": "Viewer"}', 'ACCOUNT', actor, 'Somebody', 'somebody@example.com', '192.0.2.1',
			'Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0',
			now() - (?0 - n) * interval '1 second'
		FROM generate_series(1, ?0) AS n, LATERAL (SELECT
			CASE WHEN n % 10 < 5 THEN 'session.started' WHEN n % 10 < 8 THEN 'member.role_changed'
				ELSE 'invitation.sent' END,
			CASE WHEN n % 10 = 5 AND ?1 <> '' THEN ?1 ELSE derive_id('acc', ((n / 10) % 20000)::text) END,
			derive_id('org', ((n / 10) % 1000)::text)
		) AS made (action, actor, organization);
		ANALYZE events`, events, busyID)
}

func execute(w *apitest.World, statements string, args ...any) {
	require.NoError(w.T, w.DB.InTx(context.Background(), func(tx *postgres.Tx) error {
		_, err := tx.ExecContext(context.Background(), "SET LOCAL statement_timeout = 0")
		if err == nil {
			_, err = tx.ExecContext(context.Background(), statements, args...)
		}
		return err
	}))
}

// member returns a person with a short history, and an organization that outlives them.
func member(w *apitest.World, name string) *apitest.Person {
	p := w.SignUp(name)
	organization := w.SignUp(name + "-boss").CreateOrganization(name).WithOwner(p)
	p.Enter(p.CreateProject(organization, "Site"))
	return p
}

func TestExportAndErasureReadOnlyThePersonsRows(t *testing.T) {
	const strangers = 5000
	w := apitest.New(t)
	kim, key := member(w, "kim"), w.ServiceKey(dbmodels.LevelWrite)
	fillLog(w, strangers, "")
	execute(w, `
		INSERT INTO project_entry_details (fingerprint, used_at, scope_number, project_number, actor_number,
			scope_id, project_id, project_name, actor_kind, actor_id, actor_name)
		SELECT id::bytea, created_at, 0, 0, 0, scope_id, '', '', actor_kind, actor_id, actor_name FROM events
		WHERE actor_name = 'Somebody';
		INSERT INTO project_entries SELECT used_at, id, 0, 0, 0 FROM project_entry_details WHERE scope_number = 0;
		INSERT INTO notifications (id, account_id, kind, message, subject_id, about_id, created_at)
		SELECT id, (SELECT id FROM accounts WHERE name = 'kim-boss'), action, '', subject_id, actor_id, created_at
		FROM events;
		INSERT INTO imported SELECT id::bytea, id, actor_id FROM events;
		ANALYZE project_entry_details, project_entries, notifications, imported`)
	// PostgreSQL has counted all that a connection read once it has closed.
	rowsRead := func() int {
		w.Stop()
		stopped := time.Now()
		w = w.Replica()
		apitest.Eventually(t, "the old connections are closed", func() bool {
			return w.Count(`SELECT count(*) FROM pg_stat_activity
				WHERE datname = current_database() AND backend_type = 'client backend' AND backend_start < ?`,
				stopped) == 0
		})
		return w.Count(`
			SELECT sum(seq_tup_read + (SELECT sum(idx_tup_read) FROM pg_stat_user_indexes WHERE relid = t.relid))::int
			FROM pg_stat_user_tables AS t WHERE n_tup_ins >= ?`, strangers)
	}
	before := rowsRead()

	key.On(w).Node(kim.ID, "Account", "dataExport")
	key.On(w).Call("eraseAccount", V{"id": kim.ID}).OK()

	read := rowsRead() - before
	require.Positive(t, read)
	require.Less(t, read, strangers/10)
}

// BenchmarkAMillionEvents measures export and erasure for a usual account and for the actor of a tenth of
// the log. Run it with -benchtime 1x.
func BenchmarkAMillionEvents(b *testing.B) {
	w := apitest.Start(b)
	key, busy := w.ServiceKey(dbmodels.LevelWrite), member(w, "busy")
	fillLog(w, 1_000_000, busy.ID)
	for _, relation := range []string{"events_by_actor_elsewhere", "events_by_account_elsewhere", "events_by_mention"} {
		b.Logf("%s: %d MB", relation, w.Count("SELECT pg_relation_size(?) >> 20", relation))
	}
	b.Logf("events with all indexes: %d MB", w.Count("SELECT pg_total_relation_size('events') >> 20"))

	milliseconds := func(work func()) float64 {
		start := time.Now()
		work()
		return float64(time.Since(start).Microseconds()) / 1000
	}
	for i := range b.N {
		for name, p := range map[string]*apitest.Person{"usual": member(w, fmt.Sprint("usual", i)), "busy": busy} {
			b.ReportMetric(milliseconds(func() { key.Node(p.ID, "Account", "dataExport") }), "ms/export-"+name)
			b.ReportMetric(milliseconds(func() {
				result := key.Call("eraseAccount", V{"id": p.ID})
				for result.Code() == limits.Code { // The request ran out of time, and the next one goes on.
					result = key.Call("eraseAccount", V{"id": p.ID})
				}
				result.OK()
			}), "ms/erase-"+name)
		}
	}
}
