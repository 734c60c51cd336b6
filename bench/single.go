package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"
)

// measureSingleRequests times the crowd's largest requests, each alone on a new server with its rate limits on.
func (b *bench) measureSingleRequests(ctx context.Context, c crowd) error {
	// The mail that the loads have left would be sent meanwhile.
	if err := b.exec(ctx, "orgdeck", "DELETE FROM river_job", "DELETE FROM invitations", "VACUUM ANALYZE"); err != nil {
		return err
	}
	fmt.Println("\n| One request | Seconds | The server's peak memory, MB |\n|---|--:|--:|")
	err := b.timeAlone(ctx, "Download the review", func(s *server, token string) error {
		_, err := s.downloadReview(ctx, token)
		return err
	})
	if err != nil {
		return err
	}
	const fieldRows = 100_000
	err = b.exec(ctx, "orgdeck", fmt.Sprintf(`
		UPDATE memberships SET role = 'OWNER' WHERE id = '%[1]s';
		DELETE FROM projects WHERE id IN (SELECT id FROM projects WHERE scope_id = '%[2]s' OFFSET %[3]d)`,
		c.membershipID, c.id, fieldRows/crowdSize))
	if err != nil {
		return err
	}
	label := fmt.Sprintf("`accessReviewCsv` with %d rows", fieldRows)
	err = b.timeAlone(ctx, label, func(s *server, token string) error {
		return s.succeed(ctx, graphQL(token, `{organization(slug:"crowd"){accessReviewCsv}}`, nil))
	})
	if err != nil {
		return err
	}
	// Each recipient has an account, and so also gets a notification. The request's time is an upper
	// bound for how long the scope is locked.
	return b.timeAlone(ctx, fmt.Sprintf("Invite %d people", bulkSize), func(s *server, token string) error {
		answer, err := s.send(ctx, c.bulkInvitation(token, func(i int) string { return emailOf(i + 1) }))
		if invited := strings.Count(answer, `"invited":true`); err == nil && invited != bulkSize {
			return fmt.Errorf("%d were invited: %.300s", invited, answer)
		}
		return err
	})
}

func (b *bench) timeAlone(ctx context.Context, name string, ask func(s *server, token string) error) error {
	s, err := b.startOrgdeck(ctx, orgdeckName, "RATE_LIMITS=on")
	if err != nil {
		return err
	}
	defer s.stop()
	return b.withDatabase(ctx, "orgdeck", func(conn *pgx.Conn) error {
		token, err := s.signIn(ctx, conn, "owner0@example.test")
		if err != nil {
			return err
		}
		start := time.Now()
		if err := ask(s, token); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		fmt.Printf("| %s | %.2f | %.0f |\n", name, time.Since(start).Seconds(), peakResidentMB(s.cmd.Process.Pid))
		return nil
	})
}
