package main

import (
	"context"
	"fmt"

	"github.com/jackc/pgx/v5"
)

// entryCount is how many entries into projects are added to the giant organization's audit log.
const entryCount = 1_000_000

// measureLog fills the giant's log with one account's entries into one project. It prints their
// size, and times the log under filters that match all of them and none.
func (b *bench) measureLog(ctx context.Context, s *server, conn *pgx.Conn, token, projectID string) error {
	if err := s.succeed(ctx, graphQL(token, enterProject, map[string]any{"id": projectID})); err != nil {
		return err
	}
	// Through the API this would take minutes. The copies are the rows that it would write, oldest first.
	err := b.exec(ctx, "orgdeck", fmt.Sprintf(`
		INSERT INTO project_entries
		SELECT created_at + n * interval '1 second', details_id, scope_number, project_number, actor_number
		FROM project_entries, generate_series(1, %d) AS n`, entryCount-1), "VACUUM ANALYZE project_entries")
	if err != nil {
		return err
	}
	var (
		megabytes             int
		actorID, otherAccount string
	)
	err = conn.QueryRow(ctx, `
		SELECT (pg_total_relation_size('project_entries') + pg_total_relation_size('project_entry_details')) >> 20,
			(SELECT actor_id FROM project_entry_details LIMIT 1), (SELECT id FROM accounts WHERE email = $1)`,
		emailOf(1)).Scan(&megabytes, &actorID, &otherAccount)
	if err != nil {
		return err
	}

	fmt.Printf("\n| `auditLog` with %d entries, which take %d MB | First page, ms |\n|---|--:|\n",
		entryCount, megabytes)
	for _, l := range []struct{ name, args, more string }{
		{"no filter", "", ""},
		{"no filter, with totalCount", "", " totalCount"},
		{"an actor with all of them", `,actorId:"` + actorID + `"`, ""},
		{"an actor with none", `,actorId:"` + otherAccount + `"`, ""},
		{"their project", `,projectId:"` + projectID + `"`, ""},
		{"a project with none", `,projectId:"prj_none"`, ""},
		{"their action", `,action:"project.entered"`, ""},
		{"a rare action", `,action:"project.created"`, ""},
		{"until a time before them", `,until:"2000-01-01T00:00:00Z"`, ""},
	} {
		query := `it:organization(slug:"giant"){list:auditLog(first:100,after:$after` + l.args +
			`){nodes{action actor{name} createdAt}` + l.more + `}}`
		took, err := s.timePage(ctx, token, list{name: l.name, query: query}, nil)
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %.1f |\n", l.name, milliseconds(took))
	}
	return nil
}
