package change

import (
	"context"

	"github.com/jackc/pgx/v5"
	"github.com/uptrace/bun"
	"github.com/uptrace/bun/dialect/pgdialect"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// An invitation or an offer lapses when its sender could no longer send it. It is deleted at once,
// so that it does not come back with the sender's right. An invitation also lapses when its
// recipient is already where it leads.

// pendingSQL selects the invitations and offers that a change may affect: those from or to one of the
// accounts in $1, and those into one of the projects in $2 or the organizations in $3. OFFSET 0 keeps
// each a lookup by index, even if the tables were small when the statement was planned.
const pendingSQL = `
	SELECT pending.id FROM unnest((SELECT $1::text[])) AS account (id), LATERAL (
		SELECT id FROM invitations WHERE sender_id = account.id
		UNION ALL SELECT id FROM invitations WHERE email = (SELECT email FROM accounts WHERE id = account.id)
		UNION ALL SELECT id FROM project_offers WHERE sender_id = account.id OFFSET 0
	) AS pending
	UNION ALL
	SELECT pending.id FROM unnest((SELECT $2::text[])) AS project (id), LATERAL (
		SELECT id FROM invitations WHERE project_id = project.id
		UNION ALL SELECT id FROM project_offers WHERE project_id = project.id OFFSET 0
	) AS pending
	UNION ALL
	SELECT pending.id FROM unnest((SELECT $3::text[])) AS scope (id), LATERAL (
		SELECT id FROM invitations WHERE organization_id = scope.id OFFSET 0
	) AS pending`

func (r Recorder) endLapsed(ctx context.Context, tx *postgres.Tx, t *touched) error {
	// Most changes find nothing, and then this adds no round trip but the one for the queued statements.
	var ids []string
	tx.Queue(pendingSQL, t.accounts, t.projects, t.scopes).Query(func(rows pgx.Rows) (err error) {
		ids, err = pgx.CollectRows(rows, pgx.RowTo[string])
		return err
	})
	if err := tx.Flush(ctx); err != nil || len(ids) == 0 {
		return err
	}
	if err := r.endLapsedInvitations(ctx, tx, ids); err != nil {
		return err
	}
	return r.endLapsedOffers(ctx, tx, ids)
}

// invitationGroup is invitations that stand or fall together, as those of one bulk invitation do.
type invitationGroup struct {
	SenderID, TargetID string
	Role               *dbmodels.OrganizationRole
	ProjectRoleID      string
	// AlreadyThere is set if each recipient is already a member, a collaborator or the project's owner.
	AlreadyThere bool
	IDs          []string `bun:"ids,array"`
}

func (r Recorder) endLapsedInvitations(ctx context.Context, tx *postgres.Tx, ids []string) error {
	var groups []invitationGroup
	err := tx.NewRaw(`
		SELECT sender_id, coalesce(project_id, organization_id) AS target_id, role, project_role_id, EXISTS (
			SELECT FROM accounts WHERE email = i.email AND (
				EXISTS (SELECT FROM memberships WHERE account_id = accounts.id AND organization_id = i.organization_id)
				OR EXISTS (SELECT FROM collaborators WHERE account_id = accounts.id AND project_id = i.project_id)
				OR EXISTS (SELECT FROM projects WHERE id = i.project_id AND scope_id = accounts.id))
		) AS already_there, array_agg(id) AS ids
		FROM invitations AS i WHERE id = ANY (?) AND expires_at > ?
		GROUP BY 1, 2, 3, 4, 5 ORDER BY 2, 1`, pgdialect.Array(ids), tx.Now).Scan(ctx, &groups)
	if err != nil {
		return err
	}

	var (
		questions               = make([]access.Pair, len(groups))
		targetIDs, projectRoles = make([]string, len(groups)), make([]string, len(groups))
	)
	for i, group := range groups {
		questions[i] = access.Pair{AccountID: group.SenderID, ID: group.TargetID}
		targetIDs[i], projectRoles[i] = group.TargetID, group.ProjectRoleID
	}
	senders, err := r.Gate.StandingsOfAccounts(ctx, tx.Pgx, questions)
	if err != nil {
		return err
	}
	organizations, err := postgres.ByID[dbmodels.Organization](ctx, tx, targetIDs)
	if err != nil {
		return err
	}
	roles, err := postgres.ByID[dbmodels.ProjectRole](ctx, tx, projectRoles)
	if err != nil {
		return err
	}

	for i, group := range groups {
		lapsed, holds := event.Event{Action: event.InvitationLapsed}, false
		switch sender := senders[i]; {
		case sender != nil && organizations[i] != nil:
			holds = sender.CouldInviteMember(organizations[i], *group.Role)
			lapsed.ScopeID, lapsed.Before = group.TargetID, event.Values{"role": group.Role.Title()}
		case sender != nil && roles[i] != nil && sender.Project != nil:
			holds = sender.CouldInviteCollaborator(roles[i])
			lapsed.Project, lapsed.Before = sender.Project, event.Values{"role": roles[i].Name}
		default:
			continue // A write in another scope has just deleted them, with their sender or their target.
		}
		if holds && !group.AlreadyThere {
			continue
		}
		deleted, err := postgres.DeleteAll[dbmodels.Invitation](ctx, tx, "id IN (?)", bun.List(group.IDs))
		if err != nil {
			return err
		}
		for _, invitation := range deleted {
			lapsed.SubjectID, lapsed.SubjectName = invitation.ID, invitation.Email
			event.Record(ctx, tx, lapsed)
		}
	}
	return nil
}

func (r Recorder) endLapsedOffers(ctx context.Context, tx *postgres.Tx, ids []string) error {
	offers, err := postgres.All[dbmodels.ProjectOffer](ctx, tx,
		"id = ANY (?) AND expires_at > ?", pgdialect.Array(ids), tx.Now)
	if err != nil {
		return err
	}
	questions := make([]access.Pair, len(offers))
	for i, offer := range offers {
		questions[i] = access.Pair{AccountID: offer.SenderID, ID: offer.ProjectID}
	}
	senders, err := r.Gate.StandingsOfAccounts(ctx, tx.Pgx, questions)
	if err != nil {
		return err
	}
	for i, offer := range offers {
		if senders[i] == nil || senders[i].Project == nil || senders[i].CouldOffer() {
			continue
		}
		event.Record(ctx, tx, event.Event{
			Action: event.OfferLapsed, Project: senders[i].Project, SubjectID: offer.ID, SubjectName: offer.Email,
		})
		if err := tx.Delete(ctx, offer); err != nil {
			return err
		}
	}
	return nil
}
