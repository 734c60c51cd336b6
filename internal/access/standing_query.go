package access

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// For each kind of ID, these maps hold the rest of a select that finds the object `ask.id`. It gives
// the object's scope or project, its holder, and when it expires. An account needs no select.
var (
	inScope = map[dbmodels.Kind]string{
		dbmodels.KindOrganization:     "ask.id, NULL, NULL",
		dbmodels.KindMembership:       "organization_id, NULL, NULL FROM memberships WHERE id = ask.id",
		dbmodels.KindMemberInvitation: "organization_id, email, expires_at FROM invitations WHERE id = ask.id",
		dbmodels.KindTwoFactorResetRequest: `organization_id, NULL, NULL
			FROM two_factor_reset_requests WHERE id = ask.id`,
		dbmodels.KindInvoice:      "scope_id, NULL, NULL FROM invoices WHERE id = ask.id",
		dbmodels.KindSession:      "NULL, account_id, expires_at FROM sessions WHERE id = ask.id",
		dbmodels.KindAPIToken:     "NULL, account_id, expires_at FROM api_tokens WHERE id = ask.id",
		dbmodels.KindNotification: "NULL, account_id, NULL FROM notifications WHERE id = ask.id",
		// A mandate is in its client's scope. The partner's members count as its holders, so that they see it.
		dbmodels.KindMandate: `client_id,
			(SELECT account_id FROM memberships WHERE account_id = ask.account_id AND organization_id = partner_id),
			NULL
			FROM mandates WHERE id = ask.id`,
	}
	inProject = map[dbmodels.Kind]string{
		dbmodels.KindProject:                "ask.id, NULL, NULL",
		dbmodels.KindProjectRole:            "project_id, NULL, NULL FROM project_roles WHERE id = ask.id",
		dbmodels.KindCollaborator:           "project_id, account_id, NULL FROM collaborators WHERE id = ask.id",
		dbmodels.KindCollaboratorInvitation: "project_id, email, expires_at FROM invitations WHERE id = ask.id",
		dbmodels.KindProjectOffer:           "project_id, email, expires_at FROM project_offers WHERE id = ask.id",
	}
)

// These statements must look each row up by its key. LIMIT 1 keeps the planner from hashing a whole
// table while it is still small, and then caching that plan.
const (
	objectsSQL = `
		unnest((SELECT $1::text[]), (SELECT $2::text[])) WITH ORDINALITY AS ask (account_id, id, n)
		CROSS JOIN LATERAL (SELECT %[1]s LIMIT 1) AS object (parent_id, holder, expires_at)`

	inScopeSQL = `
		SELECT ask.n, coalesce(object.parent_id, ''), coalesce(object.holder, ''), object.expires_at::timestamptz,
			(SELECT role FROM memberships WHERE account_id = ask.account_id AND organization_id = object.parent_id)
		FROM ` + objectsSQL

	// inProjectSQL has a row for each grant, or one row if there is none. OFFSET 0 keeps `applies` out
	// of the lookups: with it, the planner may read the index of all who enter, which lists need.
	inProjectSQL = `
		SELECT ask.n, project.scope_id, coalesce(object.holder, ''), object.expires_at::timestamptz,
			(SELECT role FROM memberships WHERE account_id = ask.account_id AND organization_id = project.scope_id),
			project.id, project.name, project.name_key, project.requires_two_factor, project.created_at,
			grants.path, coalesce(grants.through_id, ''), coalesce(grants.through_name, ''), grants.until,
			role.id, role.name, role.full_privileges, role.permissions
		FROM ` + objectsSQL + `
		CROSS JOIN LATERAL (SELECT * FROM projects WHERE id = object.parent_id LIMIT 1) AS project
		LEFT JOIN LATERAL (%[2]s OFFSET 0) AS grants ON grants.applies
		LEFT JOIN LATERAL (SELECT * FROM project_roles WHERE id = grants.role_id LIMIT 1) AS role ON true`
)

var standingStatements = func() map[dbmodels.Kind]string {
	var grants []string
	for _, w := range ways {
		grants = append(grants, "SELECT path, role_id, through_id, through_name, until, applies FROM "+w.relation()+
			" WHERE way.account_id = ask.account_id AND way.target_id = "+w.target("project.id", "project.scope_id"))
	}
	statements := map[dbmodels.Kind]string{}
	for kind, object := range inScope {
		statements[kind] = fmt.Sprintf(inScopeSQL, object)
	}
	for kind, object := range inProject {
		statements[kind] = fmt.Sprintf(inProjectSQL, object, strings.Join(grants, " UNION ALL "))
	}
	return statements
}()

// Question asks for one caller's standing to the object with an ID.
type Question struct {
	Caller *Caller
	ID     string
}

// Standing returns a caller's standing to one object. Requests that ask at the same moment share a statement.
func (g *Gate) Standing(ctx context.Context, caller *Caller, id string) (*Standing, error) {
	if id == caller.Account.ID { // this needs no statement
		return g.StandingIn(ctx, g.db.Reserved, caller, id)
	}
	return g.standings.Get(ctx, Question{caller, id})
}

// StandingsOf returns a caller's standing to each object.
func (g *Gate) StandingsOf(ctx context.Context, caller *Caller, ids []string) ([]*Standing, error) {
	if len(ids) == 1 {
		standing, err := g.Standing(ctx, caller, ids[0])
		return []*Standing{standing}, err
	}
	questions := make([]Question, len(ids))
	for i, id := range ids {
		questions[i] = Question{caller, id}
	}
	return g.Standings(ctx, g.db.Pool, questions...)
}

// StandingIn returns a caller's standing to one object, as a transaction or a pool sees it.
func (g *Gate) StandingIn(ctx context.Context, db postgres.Querier, caller *Caller, id string) (*Standing, error) {
	standings, err := g.Standings(ctx, db, Question{caller, id})
	if err != nil {
		return nil, err
	}
	return standings[0], nil
}

// Standings answers each question, in one round trip.
func (g *Gate) Standings(ctx context.Context, db postgres.Querier, questions ...Question) ([]*Standing, error) {
	var batch pgx.Batch
	standings := g.queueStandings(&batch, questions)
	if batch.Len() > 0 {
		if err := db.SendBatch(ctx, &batch).Close(); err != nil {
			return nil, err
		}
	}
	for _, s := range standings {
		s.applyLimits()
	}
	return standings, nil
}

// Pair is an account, and the ID of an object.
type Pair struct{ AccountID, ID string }

var accountsByID = postgres.Prepare[dbmodels.Account]("id = ANY ((SELECT $1::text[])::text[])")

// StandingsOfAccounts returns, for each pair, the account's standing to the object. It is nil for
// an account that does not exist.
func (g *Gate) StandingsOfAccounts(ctx context.Context, db postgres.Querier, pairs []Pair) ([]*Standing, error) {
	if len(pairs) == 0 {
		return nil, nil
	}
	ids := make([]string, len(pairs))
	for i, pair := range pairs {
		ids[i] = pair.AccountID
	}
	accounts, err := accountsByID.All(ctx, db, ids)
	if err != nil {
		return nil, err
	}
	var (
		questions []Question
		positions []int
	)
	for i, account := range postgres.Align(ids, accounts, (*dbmodels.Account).NodeID) {
		if account != nil {
			questions, positions = append(questions, Question{AsAccount(account), pairs[i].ID}), append(positions, i)
		}
	}
	found, err := g.Standings(ctx, db, questions...)
	standings := make([]*Standing, len(pairs))
	for i, standing := range found {
		standings[positions[i]] = standing
	}
	return standings, err
}

// queueStandings returns standings that are filled in once the batch has run. Call applyLimits on each then.
func (g *Gate) queueStandings(batch *pgx.Batch, questions []Question) []*Standing {
	standings := make([]*Standing, len(questions))
	byKind := map[dbmodels.Kind][]*Standing{}
	for i, q := range questions {
		s := &Standing{Caller: q.Caller, ID: q.ID, gate: g}
		standings[i] = s
		if kind := dbmodels.KindOf(q.ID); q.ID == q.Caller.Account.ID {
			s.ScopeID, s.holder = q.ID, q.ID
		} else if standingStatements[kind] != "" {
			byKind[kind] = append(byKind[kind], s)
		}
	}
	for kind, group := range byKind {
		accountIDs, ids := make([]string, len(group)), make([]string, len(group))
		for i, s := range group {
			accountIDs[i], ids[i] = s.Caller.Account.ID, s.ID
		}
		batch.Queue(standingStatements[kind], accountIDs, ids).Query(func(rows pgx.Rows) error {
			return g.scanStandings(rows, group, inProject[kind] != "")
		})
	}
	return standings
}

func (g *Gate) scanStandings(rows pgx.Rows, into []*Standing, withProject bool) error {
	var (
		n               int
		scopeID, holder string
		expiresAt       *time.Time
		memberRole      *dbmodels.OrganizationRole
		project         dbmodels.Project
		grant           grantRow
	)
	targets := []any{&n, &scopeID, &holder, &expiresAt, &memberRole}
	if withProject {
		targets = append(targets,
			&project.ID, &project.Name, &project.NameKey, &project.RequiresTwoFactor, &project.CreatedAt,
			&grant.path, &grant.throughID, &grant.throughName, &grant.until,
			&grant.roleID, &grant.roleName, &grant.fullPrivileges, &grant.permissions)
	}
	now := g.db.Now()
	_, err := pgx.ForEachRow(rows, targets, func() error {
		if expiresAt != nil && !now.Before(*expiresAt) {
			return nil
		}
		s := into[n-1]
		s.ScopeID, s.holder, s.MemberRole, s.readAt = scopeID, holder, memberRole, now
		if withProject {
			project.ScopeID = scopeID
			s.Project = new(project)
		}
		if grant.path != nil {
			s.grants = append(s.grants, g.grantOf(grant, project.ID))
		}
		return nil
	})
	return err
}

// grantRow is a grant as inProjectSQL selects it. Its pointers are nil where there is no grant or no role.
type grantRow struct {
	path                   *Path
	throughID, throughName string
	until                  *time.Time
	roleID, roleName       *string
	fullPrivileges         *bool
	permissions            []string
}

func (g *Gate) grantOf(row grantRow, projectID string) Grant {
	grant := Grant{Path: *row.path, ThroughID: row.throughID, ThroughName: row.throughName, Until: row.until}
	if row.roleID != nil {
		grant.Role = &dbmodels.ProjectRole{
			Record: dbmodels.Record{ID: *row.roleID}, Named: dbmodels.Named{Name: *row.roleName},
			ProjectID: projectID, FullPrivileges: *row.fullPrivileges, Permissions: row.permissions,
		}
	}
	grant.Permissions = g.PermissionsOf(grant.Role)
	return grant
}
