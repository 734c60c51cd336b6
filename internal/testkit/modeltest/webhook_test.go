package modeltest

import (
	"maps"
	"slices"

	"github.com/stretchr/testify/require"
)

// cached is what a backend may have cached: each account's access to each project, and which
// credentials are alive.
type cached struct {
	access      map[accountAndProject]verdict
	credentials []*credential
}

type accountAndProject struct {
	who *account
	on  *project
}

func (m *model) cache() cached {
	c := cached{access: map[accountAndProject]verdict{}, credentials: live(m.credentials)}
	for _, p := range live(m.projects) {
		for _, a := range live(m.accounts, func(a *account) bool { return m.wayInto(p, a).via != "" }) {
			c.access[accountAndProject{a, p}] = m.verdict(p, a)
		}
	}
	return c
}

// announced is whose access one access.changed webhook names. An empty ID stands for any.
type announced struct{ AccountID, ProjectID, ScopeID string }

// requireAnnounced fails unless the step that was just taken has sent access.changed for everything
// that it made stale. So it catches a mutation that changes rights without package change.
func (s *step) requireAnnounced(before cached) {
	s.settle()
	after := s.cache()
	if maps.EqualFunc(before.access, after.access, verdict.equal) &&
		len(live(before.credentials)) == len(before.credentials) {
		return
	}
	var sent []announced
	require.NoError(s.t, s.world.DB.NewRaw(`
		SELECT account_id, project_id, CASE WHEN num_nonnulls(account_id, project_id) = 0 THEN scope_id END AS scope_id
		FROM webhook_deliveries AS delivery JOIN events ON events.id = event_id
		WHERE type = 'access.changed' AND delivery.created_at >= ?`, s.now).Scan(s.t.Context(), &sent))

	for _, pairs := range []map[accountAndProject]verdict{before.access, after.access} {
		for pair := range pairs {
			names := func(a announced) bool {
				return slices.Contains([]string{"", pair.who.id}, a.AccountID) &&
					slices.Contains([]string{"", pair.on.id}, a.ProjectID) &&
					slices.Contains([]string{"", pair.on.owner.id}, a.ScopeID)
			}
			if !before.access[pair].equal(after.access[pair]) && !slices.ContainsFunc(sent, names) {
				s.t.Fatalf("%s changed the access of %s to %s, but sent only %v", s.name, pair.who.id, pair.on.id, sent)
			}
		}
	}
	for _, c := range before.credentials {
		if c.gone && !slices.Contains(sent, announced{AccountID: c.who.id}) {
			s.t.Fatalf("%s ended a credential of %s, but sent only %v", s.name, c, sent)
		}
	}
}

// requireRemovalAnnounced fails unless a removed key has sent access.changed. Its project tokens may be
// anybody's, so the webhook must name nobody.
func (r *run) requireRemovalAnnounced(key *serviceKey) {
	sent := r.world.Count(`
		SELECT count(*) FROM webhook_deliveries JOIN events ON events.id = event_id
		WHERE type = 'access.changed' AND subject_id = ? AND num_nonnulls(account_id, project_id) = 0`, key.id)
	require.Equal(r.t, 1, sent, "the access.changed webhooks for the removal of %s", key.name)
}
