package erasure

import (
	"context"
	"slices"
	"time"

	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const (
	// An invitation or an offer belongs to whoever has its email address now.
	toThemSQL = "email = ANY (?0) AND NOT EXISTS (SELECT FROM accounts WHERE email = pending.email)"

	theirScopesSQL = `
		SELECT coalesce(organization_id, (SELECT scope_id FROM projects WHERE id = project_id)) FROM (
			SELECT email, organization_id, project_id FROM invitations
			UNION ALL SELECT email, NULL, project_id FROM project_offers
		) AS pending WHERE ` + toThemSQL

	endPendingSQL = `
		WITH invited AS (
			DELETE FROM invitations AS pending WHERE ` + toThemSQL + `
			RETURNING id, expires_at, organization_id, project_id
		), offered AS (
			DELETE FROM project_offers AS pending WHERE ` + toThemSQL + `
			RETURNING id, expires_at, NULL, project_id
		)
		SELECT id, organization_id, project_id FROM (TABLE invited UNION ALL TABLE offered) AS ended
		WHERE expires_at > ?1 ORDER BY id`
)

// endInvitationsAndOffers deletes those that wait for the person. Each one's log says that it lapsed.
func (s *Service) endInvitationsAndOffers(ctx context.Context, person event.Person) error {
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		emails := pgdialect.Array(stillTheirs(person, tx.Now))
		var scopeIDs []string
		if err := tx.NewRaw(theirScopesSQL, emails).Scan(ctx, &scopeIDs); err != nil || len(scopeIDs) == 0 {
			return err
		}
		if err := access.Lock(ctx, tx, scopeIDs...); err != nil {
			return err
		}
		var ended []struct{ ID, OrganizationID, ProjectID string }
		if err := tx.NewRaw(endPendingSQL, emails, tx.Now).Scan(ctx, &ended); err != nil {
			return err
		}
		for _, each := range ended {
			lapsed := event.Event{
				Action: event.InvitationLapsed, ScopeID: each.OrganizationID,
				SubjectID: each.ID, SubjectName: event.Erased,
			}
			if dbmodels.KindOf(each.ID) == dbmodels.KindProjectOffer {
				lapsed.Action = event.OfferLapsed
			}
			if each.ProjectID != "" {
				var err error
				if lapsed.Project, err = postgres.Get[dbmodels.Project](ctx, tx, each.ProjectID); err != nil {
					return err
				}
			}
			event.Record(ctx, tx, lapsed)
		}
		return nil
	})
}

// stillTheirs lists the person's email addresses that nobody else has taken over.
func stillTheirs(person event.Person, now time.Time) []string {
	return slices.DeleteFunc(person.Emails(), func(email string) bool { return !person.Had(email, now) })
}
