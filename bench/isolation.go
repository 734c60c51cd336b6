package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5"
)

const (
	// crowdSize is the number of Owners, and of projects, in the organization that makes the load.
	crowdSize = 400
	// crowdClients is how many requests of a load are under way at a time.
	crowdClients = 12
	bulkSize     = 1990
	// probePause keeps the probe from being a load itself.
	probePause = 2 * time.Millisecond
	// isolationTarget is how many times its idle p95 the probe may take under any load.
	isolationTarget = 10
)

// crowd is the large organization, with the access tokens of some of its Owners.
type crowd struct {
	id, membershipID string
	tokens           []string
}

// heavyLoad is one thing that the crowd asks for, over and over.
type heavyLoad struct {
	name string
	// send makes the nth request, as the client with that number.
	send func(ctx context.Context, client, n int) error
}

// measureIsolation times another organization's access check while one large organization keeps the server busy.
func (b *bench) measureIsolation(ctx context.Context) error {
	_, _, err := b.importRows(ctx, func(w io.Writer) {
		writeOrganizations(w, 1, b.organizations)
		for i := range crowdSize {
			fmt.Fprintf(w, "Crowd,,owner%d@example.test,Owner %[1]d,Owner\nCrowd,Project %[1]d,,,\n", i)
		}
	})
	if err != nil {
		return err
	}
	s, err := b.startOrgdeck(ctx, orgdeckName)
	if err != nil {
		return err
	}
	defer s.stop()
	others, stranger, err := b.signInCallers(ctx, s, b.organizations)
	if err != nil {
		return err
	}
	check, _, _, _ := orgdeckWorkloads(others, stranger, b.organizations)
	c, err := b.signInCrowd(ctx, s)
	if err != nil {
		return err
	}

	if _, err := s.probe(ctx, check, b.warmUp); err != nil {
		return err
	}
	idle, err := s.probe(ctx, check, b.span)
	if err != nil {
		return err
	}
	fmt.Printf("\n| %d clients of an organization with %d Owners and as many projects ask for | "+
		"Answers a second | Another's check: p95, ms | Times its idle p95 | Memory, MB |\n|---|--:|--:|--:|--:|\n",
		crowdClients, crowdSize)
	fmt.Printf("| nothing | | %.1f | | %.0f |\n", milliseconds(idle), residentMB(s.cmd.Process.Pid))
	var missed []string
	for _, load := range c.loads(s) {
		p95, rate, err := s.probeUnder(ctx, load, check, b.span)
		if err != nil {
			return fmt.Errorf("%s: %w", load.name, err)
		}
		ratio := float64(p95) / float64(idle)
		fmt.Printf("| %s | %.1f | %.1f | %.1f | %.0f |\n",
			load.name, rate, milliseconds(p95), ratio, residentMB(s.cmd.Process.Pid))
		if ratio > isolationTarget {
			missed = append(missed, load.name)
		}
	}
	fmt.Printf("\nLoads that miss the target of %d times: %s.\n",
		isolationTarget, cmp.Or(strings.Join(missed, "; "), "none"))
	s.stop()
	return b.measureSingleRequests(ctx, c)
}

func (b *bench) signInCrowd(ctx context.Context, s *server) (c crowd, err error) {
	err = b.withDatabase(ctx, "orgdeck", func(conn *pgx.Conn) error {
		for i := range crowdClients {
			token, err := s.signIn(ctx, conn, fmt.Sprintf("owner%d@example.test", i))
			if err != nil {
				return err
			}
			c.tokens = append(c.tokens, token)
		}
		return conn.QueryRow(ctx, "SELECT organization_id, id FROM memberships WHERE account_email = $1",
			fmt.Sprintf("owner%d@example.test", crowdSize-1)).Scan(&c.id, &c.membershipID)
	})
	return c, err
}

// loads has each client act as another Owner, which is harder to bound than one account's script.
func (c crowd) loads(s *server) []heavyLoad {
	reading := func(name, selection string) heavyLoad {
		return heavyLoad{name, func(ctx context.Context, client, _ int) error {
			return s.succeed(ctx, graphQL(c.tokens[client], `{organization(slug:"crowd"){`+selection+`}}`, nil))
		}}
	}
	const entries = "{totalCount nodes{project{name} access{via account{name email}}}}"
	return []heavyLoad{
		reading("a page of `members`", "members(first:100){totalCount nodes{role account{name email}}}"),
		reading("a page of `accessReview`", "accessReview(first:100)"+entries),
		reading("`accessReview` with a search that finds nothing", `accessReview(first:100,search:"nobody")`+entries),
		reading("100 `people` of each of 100 projects",
			"projects(first:100){nodes{people(first:100){nodes{via account{name email}}}}}"),
		{"the review as CSV", func(ctx context.Context, client, _ int) error {
			_, err := s.downloadReview(ctx, c.tokens[client])
			return err
		}},
		{"a change of role", func(ctx context.Context, client, n int) error {
			role := []string{"VIEWER", "OWNER"}[n%2]
			variables := map[string]any{"id": c.membershipID, "role": role}
			return s.succeed(ctx, graphQL(c.tokens[client], changeRole, variables))
		}},
		{fmt.Sprint(bulkSize, " invitations"), func(ctx context.Context, client, _ int) error {
			return s.succeed(ctx, c.bulkInvitation(c.tokens[client], func(i int) string {
				return fmt.Sprintf("guest%d@example.test", i)
			}))
		}},
	}
}

func (c crowd) bulkInvitation(token string, emailAt func(int) string) request {
	emails := make([]string, bulkSize)
	for i := range emails {
		emails[i] = emailAt(i)
	}
	return graphQL(token, "mutation($id:ID!,$text:String){inviteMembers(organizationId:$id,text:$text){invited}}",
		map[string]any{"id": c.id, "text": strings.Join(emails, "\n")})
}

// probeUnder runs the probe beside a load. It returns the probe's p95, and the load's answers a second.
func (s *server) probeUnder(
	ctx context.Context, load heavyLoad, check workload, span time.Duration,
) (p95 time.Duration, rate float64, err error) {
	loading, stop := context.WithCancelCause(ctx)
	var (
		clients  sync.WaitGroup
		answered atomic.Int64
	)
	for client := range crowdClients {
		clients.Go(func() {
			for n := 0; loading.Err() == nil; n++ {
				if err := load.send(loading, client, n); err != nil {
					stop(err)
					return
				}
				answered.Add(1)
			}
		})
	}
	p95, err = s.probe(ctx, check, span)
	rate, failure := float64(answered.Load())/span.Seconds(), context.Cause(loading)
	stop(nil)
	clients.Wait()
	return p95, rate, cmp.Or(err, failure)
}

// probe sends one access check at a time, and returns their p95. It also requires that the server stays ready.
func (s *server) probe(ctx context.Context, check workload, span time.Duration) (time.Duration, error) {
	var times []time.Duration
	for start := time.Now(); len(times) == 0 || time.Since(start) < span; time.Sleep(probePause) {
		sent := time.Now()
		answer, err := s.send(ctx, check.requests[len(times)%len(check.requests)])
		if times = append(times, time.Since(sent)); err != nil || !strings.Contains(answer, check.marker) {
			return 0, cmp.Or(err, fmt.Errorf("an access check got %.300s", answer))
		}
	}
	if ready, err := s.send(ctx, request{method: http.MethodGet, path: "/readyz"}); ready != "ok\n" {
		return 0, cmp.Or(err, fmt.Errorf("/readyz answered %q", ready))
	}
	slices.Sort(times)
	return times[len(times)*95/100], nil
}

// downloadReview reads the crowd's review as CSV, and returns its size in bytes.
func (s *server) downloadReview(ctx context.Context, token string) (int64, error) {
	link, err := s.askForToken(ctx, graphQL(token, `{organization(slug:"crowd"){token:accessReviewCsvUrl}}`, nil))
	if err != nil {
		return 0, err
	}
	// The link names the server's first port, which a restart changes.
	_, path, _ := strings.Cut(link, "/access-reviews/")
	response, err := s.do(ctx, request{method: http.MethodGet, path: "/access-reviews/" + path})
	if err != nil {
		return 0, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return 0, fmt.Errorf("the download answered %s", response.Status)
	}
	return io.Copy(io.Discard, response.Body)
}
