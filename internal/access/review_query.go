package access

import (
	"fmt"
	"strings"
)

// A review has a row for each pair of a project and a person, so 400 Owners and 400 projects make
// 160,000. Neither statement here builds those pairs. $1 holds the organizations' IDs, and $2 the time.

const reviewParents = `(SELECT $2::timestamptz) AS clock (now),
	unnest((SELECT $1::text[])) WITH ORDINALITY AS parent (id, n)`

// everywhereSQL selects those who have a way into all of the parent's projects.
func everywhereSQL() string {
	var selects []string
	for _, w := range ways {
		if w.opensScope() {
			selects = append(selects, w.people("parent.id"))
		}
	}
	return strings.Join(selects, " UNION ALL ")
}

// reviewPageSQL selects the first rows after the position in $3 to $6. $7 is the search's pattern.
//
// It reads the projects in order and, for each, the first people by each way, until it has enough.
// The outer LIMIT has no ORDER BY, since a sort might first read every project. A lateral join
// keeps the order of its left side.
func reviewPageSQL(limit int, search bool) string {
	const matches = "(person.name_key LIKE $7 OR person.email LIKE $7)"
	const projectMatches = "project.name_key LIKE $7"
	firstOf := func(people, condition string) string {
		return fmt.Sprintf(`(SELECT person.id, person.name_key FROM (%s) AS person
			WHERE %s AND (person.name_key, person.id) > (project.after_key, project.after_id)
			ORDER BY person.name_key, person.id LIMIT %d)`, people, condition, limit)
	}

	var with string
	var parts []string
	for _, w := range ways {
		condition := "true"
		switch {
		case search && w.opensScope():
			condition = projectMatches
		case search:
			condition = "(" + projectMatches + " OR " + matches + ")"
		}
		parts = append(parts, firstOf(w.people(w.target("project.id", "parent.id")), condition))
	}
	if search {
		// Those who enter everywhere are searched once, and not again for each project.
		with = "WITH found AS MATERIALIZED (SELECT DISTINCT * FROM (" + everywhereSQL() + ") AS person " +
			"WHERE " + matches + ")"
		parts = append(parts, firstOf("TABLE found", "NOT "+projectMatches))
	}

	return fmt.Sprintf(`
		SELECT parent.n - 1, page.* FROM %s, LATERAL (
			%s
			SELECT project.name_key, project.id, person.name_key, person.id
			FROM (
				SELECT id, name_key,
					CASE WHEN (name_key, id) = ($3, $4) THEN $5 ELSE '' END AS after_key,
					CASE WHEN (name_key, id) = ($3, $4) THEN $6 ELSE '' END AS after_id
				FROM projects WHERE scope_id = parent.id AND (name_key, id) >= ($3, $4)
				ORDER BY name_key, id
			) AS project, LATERAL (%s ORDER BY name_key, id LIMIT %[4]d) AS person
			LIMIT %[4]d
		) AS page`, reviewParents, with, strings.Join(parts, " UNION "), limit)
}

// reviewCountSQL counts the rows that match the pattern in $3, person by person. Someone who enters
// everywhere counts for all projects, or for the matching ones if only those match. For anyone
// else it counts their projects.
var reviewCountSQL = func() string {
	var inOneProject []string
	for _, w := range ways {
		if !w.opensScope() {
			inOneProject = append(inOneProject, w.people("project.id"))
		}
	}
	return `
		SELECT (
			WITH project AS MATERIALIZED (
				SELECT id, name_key LIKE $3 AS matches FROM projects WHERE scope_id = parent.id)
			SELECT coalesce(sum(pairs), 0)::bigint FROM (
				SELECT CASE
					WHEN NOT bool_or(everywhere) THEN count(*)
					WHEN bool_or(everywhere AND matches) THEN (SELECT count(*) FROM project)
					ELSE (SELECT count(*) FROM project WHERE matches)
				END
				FROM (
					SELECT id, true, name_key LIKE $3 OR email LIKE $3 FROM (` + everywhereSQL() + `) AS person
					UNION ALL
					SELECT person.id, false, true FROM project, LATERAL (
						SELECT DISTINCT id FROM (` + strings.Join(inOneProject, " UNION ALL ") + `) AS person
						WHERE project.matches OR name_key LIKE $3 OR email LIKE $3
					) AS person
				) AS found (id, everywhere, matches) GROUP BY id
			) AS person (pairs)
		) FROM ` + reviewParents + ` ORDER BY parent.n`
}()
