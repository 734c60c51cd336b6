package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// measureGrowth measures A and B on the usual data and on ten times as much, and
// then the lists of one very large organization and one very busy account.
func (b *bench) measureGrowth(ctx context.Context) error {
	small, large := b.organizations, 10*b.organizations
	var notes []string
	for _, stage := range []struct{ first, last int }{{1, small}, {small + 1, large}} {
		took, peak, err := b.importRows(ctx, func(w io.Writer) { writeOrganizations(w, stage.first, stage.last) })
		if err != nil {
			return err
		}
		rows := (stage.last - stage.first + 1) * (membersEach + projectsEach*collaboratorsEach)
		notes = append(notes, fmt.Sprintf("Importing %d rows took %.1f s and %d MB.", rows, took.Seconds(), peak))

		s, err := b.startOrgdeck(ctx, fmt.Sprintf("%d organizations", stage.last))
		if err != nil {
			return err
		}
		all, stranger, err := b.signInCallers(ctx, s, stage.last)
		if err == nil {
			check, page, _, _ := orgdeckWorkloads(all, stranger, small)
			err = b.measure(ctx, s, check, page)
		}
		s.stop()
		if err != nil {
			return err
		}
	}
	b.printResults()
	fmt.Println("\n" + strings.Join(notes, "\n"))
	if err := b.measureLists(ctx, 100*small, 5*small); err != nil {
		return err
	}
	return b.measureWarmStart(ctx)
}

func (b *bench) measureWarmStart(ctx context.Context) error {
	if err := b.postgres.Stop(); err != nil {
		return err
	}
	s, err := b.startOrgdeck(ctx, orgdeckName)
	if err != nil {
		return err
	}
	defer s.stop()
	fmt.Printf("\nA warm start, PostgreSQL's included, was ready in %.2f s.\n", s.startedIn.Seconds())
	return nil
}

// list is a connection to page through. Its query calls it `list`, at the root or inside `it`.
type list struct{ name, query string }

const (
	pageArgs = "first:100,after:$after"
	pageInfo = " pageInfo{endCursor hasNextPage}"
)

// accountLists are a service key's lists of every account of the installation.
func accountLists() []list {
	accounts := func(args string) string {
		return `list:accounts(` + pageArgs + args + `){nodes{name email}` + pageInfo + `}`
	}
	return []list{
		{"accounts", accounts("")},
		{"accounts, search with many matches", accounts(`,search:"account 1"`)},
		{"accounts, search with none", accounts(`,search:"nobody"`)},
	}
}

func giantLists(projectID string) []list {
	members := func(args, more string) string {
		return `it:organization(slug:"giant"){list:members(` + pageArgs + args +
			`){nodes{role account{name email}}` + more + pageInfo + `}}`
	}
	people := func(args, more string) string {
		return `it:project(id:"` + projectID + `"){list:people(` + pageArgs + args +
			`){nodes{via account{name email}}` + more + pageInfo + `}}`
	}
	review := func(args, more string) string {
		return `it:organization(slug:"giant"){list:accessReview(` + pageArgs + args +
			`){nodes{project{name} access{via account{name email}}}` + more + pageInfo + `}}`
	}
	mine := func(field, args, selection string) string {
		return `it:me{list:` + field + `(` + pageArgs + args + `){` + selection + pageInfo + `}}`
	}
	const membership, project = "nodes{role organization{name}}", "nodes{name myAccess{via}}"
	return []list{
		{"members", members("", "")},
		{"members, with totalCount", members("", " totalCount")},
		{"members, search with few matches", members(`,search:"account 7777"`, "")},
		{"members, search with none", members(`,search:"nobody"`, "")},
		{"people", people("", "")},
		{"people, with totalCount", people("", " totalCount")},
		{"people, search with few matches", people(`,search:"account 7777"`, "")},
		{"accessReview", review("", "")},
		{"accessReview, with totalCount", review("", " totalCount")},
		{"accessReview, search with few matches", review(`,search:"account 7777"`, "")},
		{"memberships", mine("memberships", "", membership)},
		{"memberships, search", mine("memberships", `,search:"77"`, membership)},
		{"enterableProjects", mine("enterableProjects", "", project)},
		{"enterableProjects, with totalCount", mine("enterableProjects", "", project+" totalCount")},
		{"enterableProjects, search", mine("enterableProjects", `,search:"7777"`, project)},
	}
}

// measureLists times the worst case of each list. Every member of the giant organization is an Owner,
// so all of them are among its project's people. The busy account owns all of its organizations.
func (b *bench) measureLists(ctx context.Context, members, memberships int) error {
	const busy = "busy@example.test"
	_, _, err := b.importRows(ctx, func(w io.Writer) {
		for account := 1; account < members; account++ {
			fmt.Fprintf(w, "Giant,,%s,Account %d,Owner\n", emailOf(account), account)
		}
		fmt.Fprintf(w, "Giant,,%s,Busy,Owner\nGiant,Everything,%s,Account 1,Editor\n", busy, emailOf(1))
		for o := 1; o < memberships; o++ {
			fmt.Fprintf(w, "Organization %d,,%s,Busy,Owner\n", o, busy)
		}
	})
	if err != nil {
		return err
	}
	key, err := b.addKey(ctx, "read")
	if err != nil {
		return err
	}
	s, err := b.startOrgdeck(ctx, orgdeckName)
	if err != nil {
		return err
	}
	defer s.stop()

	return b.withDatabase(ctx, "orgdeck", func(conn *pgx.Conn) error {
		var projectID string
		if err := conn.QueryRow(ctx, "SELECT id FROM projects WHERE name = 'Everything'").Scan(&projectID); err != nil {
			return err
		}
		token, err := s.signIn(ctx, conn, busy)
		if err != nil {
			return err
		}
		// The flush comes first, or this connection's own scans would be counted later.
		for _, sql := range []string{"SELECT pg_stat_force_next_flush()", "SELECT pg_stat_reset()"} {
			if _, err := conn.Exec(ctx, sql); err != nil {
				return err
			}
		}
		fmt.Printf("\n| List of %d members, of an account in %d organizations, or of all accounts "+
			"| Pages of 100 | First, ms | Last, ms |\n|---|--:|--:|--:|\n", members, memberships)
		for _, l := range giantLists(projectID) {
			if err := s.timeList(ctx, token, l); err != nil {
				return err
			}
		}
		for _, l := range accountLists() {
			if err := s.timeList(ctx, key, l); err != nil {
				return err
			}
		}
		s.stop() // its connections report what they scanned as they close
		if err := printScans(ctx, conn); err != nil {
			return err
		}
		if s, err = b.startOrgdeck(ctx, orgdeckName); err != nil {
			return err
		}
		defer s.stop()
		if token, err = s.signIn(ctx, conn, busy); err != nil {
			return err
		}
		return b.measureLog(ctx, s, conn, token, projectID)
	})
}

// fetchPage returns the cursor of the page that follows, or nil on the last page.
func (s *server) fetchPage(ctx context.Context, token string, l list, after *string) (*string, time.Duration, error) {
	start := time.Now()
	text, err := s.send(ctx, graphQL(token, "query($after:String){"+l.query+"}", map[string]any{"after": after}))
	took := time.Since(start)
	type connection struct {
		PageInfo struct {
			EndCursor   *string
			HasNextPage bool
		}
	}
	var answer struct {
		Errors []any
		Data   struct {
			List connection
			It   struct{ List connection }
		}
	}
	if err != nil || json.Unmarshal([]byte(text), &answer) != nil || answer.Errors != nil {
		return nil, 0, fmt.Errorf("%s failed: %.300s: %w", l.name, text, err)
	}
	if at := cmp.Or(answer.Data.List, answer.Data.It.List).PageInfo; at.HasNextPage {
		return at.EndCursor, took, nil
	}
	return nil, took, nil
}

// timePage returns the median time of nine requests for one page.
func (s *server) timePage(ctx context.Context, token string, l list, after *string) (time.Duration, error) {
	times := make([]time.Duration, 9)
	for i := range times {
		var err error
		if _, times[i], err = s.fetchPage(ctx, token, l, after); err != nil {
			return 0, err
		}
	}
	slices.Sort(times)
	return times[len(times)/2], nil
}

// timeList walks to a list's last page, and prints the times of its first and its last.
func (s *server) timeList(ctx context.Context, token string, l list) error {
	var last *string
	pages := 1
	for ; ; pages++ {
		next, _, err := s.fetchPage(ctx, token, l, last)
		if err != nil {
			return err
		}
		if next == nil {
			break
		}
		last = next
	}
	fmt.Printf("| %s | %d |", l.name, pages)
	for _, after := range []*string{nil, last} {
		took, err := s.timePage(ctx, token, l, after)
		if err != nil {
			return err
		}
		fmt.Printf(" %.1f |", milliseconds(took))
	}
	fmt.Println()
	return nil
}

// printScans names each table of 1,000 rows or more that a statement has scanned sequentially.
func printScans(ctx context.Context, conn *pgx.Conn) error {
	var scanned string
	err := conn.QueryRow(ctx, `
		SELECT coalesce(string_agg(s.relname || ' (' || seq_scan || ' times)', ', '), 'none')
		FROM pg_stat_user_tables AS s JOIN pg_class AS c ON c.oid = relid
		WHERE seq_scan > 0 AND reltuples >= 1000`).Scan(&scanned)
	fmt.Println("\nTables of 1,000 rows or more that these plans scanned whole:", scanned)
	return err
}
