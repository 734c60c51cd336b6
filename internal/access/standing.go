package access

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Standing is all that ties one account to one object. Every decision is made
// from it. For an object that does not exist it is the same as for a stranger.
type Standing struct {
	Account *dbmodels.Account
	// ID is the object's.
	ID string
	// ScopeID is the scope that the object is in, if any.
	ScopeID string
	// MemberRole is the account's role there, if it is a member.
	MemberRole *dbmodels.OrganizationRole
	// Project is the project that the object is or is part of, if any.
	Project *dbmodels.Project
	// ProjectRole is the account's role there, if it is a collaborator.
	ProjectRole *dbmodels.ProjectRole

	gate *Gate
	// holder is the ID or the address of the account that the object is, belongs to or is addressed to.
	holder string
	// partnerName names a partner whose mandate lets the account into the project.
	partnerName *string
	byAPIToken  bool
}

func (s *Standing) ownsScope() bool { return s.ScopeID == s.Account.ID }

func (s *Standing) holds() bool {
	return s.holder == s.Account.ID || s.holder == s.Account.Email && s.Account.EmailVerified
}

// Permissions are what the account may do in the object's scope.
func (s *Standing) Permissions() []Permission {
	switch {
	case s.ownsScope():
		return everything
	case s.MemberRole != nil:
		return roleTable[*s.MemberRole]
	default:
		return nil
	}
}

// Can reports whether the account holds a permission in the object's scope.
func (s *Standing) Can(permission Permission) bool {
	return slices.Contains(s.Permissions(), permission)
}

// A locator finds the object `ask.id` of one kind: its scope or its project, its
// holder, and when it expires. An account needs none.
var (
	inScope = map[dbmodels.Kind]string{
		dbmodels.KindOrganization:          "ask.id, NULL, NULL",
		dbmodels.KindMembership:            "organization_id, NULL, NULL FROM memberships WHERE id = ask.id",
		dbmodels.KindMemberInvitation:      "organization_id, email, expires_at FROM invitations WHERE id = ask.id",
		dbmodels.KindTwoFactorResetRequest: "organization_id, NULL, NULL FROM two_factor_reset_requests WHERE id = ask.id",
		dbmodels.KindInvoice:               "scope_id, NULL, NULL FROM invoices WHERE id = ask.id",
		dbmodels.KindSession:               "NULL, account_id, expires_at FROM sessions WHERE id = ask.id",
		dbmodels.KindAPIToken:              "NULL, account_id, expires_at FROM api_tokens WHERE id = ask.id",
		dbmodels.KindNotification:          "NULL, account_id, NULL FROM notifications WHERE id = ask.id",
		// A mandate is in its client's scope, and its partner's members see it as its holders.
		dbmodels.KindMandate: `client_id,
			(SELECT account_id FROM memberships WHERE account_id = ask.account_id AND organization_id = partner_id), NULL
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

// The statements look each row up by its key. The limits keep it so: they stop the
// planner from hashing a whole table while it is small, and caching that plan.
const (
	objectsSQL = `
		unnest((SELECT $1::text[]), (SELECT $2::text[])) WITH ORDINALITY AS ask (account_id, id, n)
		CROSS JOIN LATERAL (SELECT %[1]s LIMIT 1) AS object (place_id, holder, expires_at)`

	inScopeSQL = `
		SELECT ask.n, coalesce(object.place_id, ''), coalesce(object.holder, ''), object.expires_at::timestamptz,
			(SELECT role FROM memberships WHERE account_id = ask.account_id AND organization_id = object.place_id)
		FROM ` + objectsSQL

	inProjectSQL = `
		SELECT ask.n, project.scope_id, coalesce(object.holder, ''), object.expires_at::timestamptz,
			(SELECT role FROM memberships WHERE account_id = ask.account_id AND organization_id = project.scope_id),
			(SELECT (SELECT name FROM organizations WHERE id = partner_id) FROM mandates
			 WHERE client_id = project.scope_id AND approved_at IS NOT NULL
			   AND (SELECT role FROM memberships WHERE account_id = ask.account_id AND organization_id = partner_id) IN (%[2]s)
			 ORDER BY partner_id LIMIT 1),
			project.id, project.name, project.name_key, project.requires_two_factor, project.created_at,
			role.id, role.name, role.full_privileges, role.permissions
		FROM ` + objectsSQL + `
		CROSS JOIN LATERAL (SELECT * FROM projects WHERE id = object.place_id LIMIT 1) AS project
		LEFT JOIN LATERAL (
			SELECT * FROM project_roles
			WHERE id = (SELECT role_id FROM collaborators WHERE account_id = ask.account_id AND project_id = project.id) LIMIT 1
		) AS role ON true`
)

var standingStatements = func() map[dbmodels.Kind]string {
	statements := map[dbmodels.Kind]string{}
	for kind, locator := range inScope {
		statements[kind] = fmt.Sprintf(inScopeSQL, locator)
	}
	for kind, locator := range inProject {
		statements[kind] = fmt.Sprintf(inProjectSQL, locator, enteringRoles)
	}
	return statements
}()

// Ask is a question about one account and one object.
type Ask struct {
	Account *dbmodels.Account
	ID      string
}

// Standings answers each question, in one round trip.
func (g *Gate) Standings(ctx context.Context, db postgres.Querier, asks ...Ask) ([]*Standing, error) {
	var batch pgx.Batch
	standings := g.queueStandings(&batch, asks)
	if batch.Len() == 0 {
		return standings, nil
	}
	return standings, db.SendBatch(ctx, &batch).Close()
}

// StandingIn returns any account's standing to an object, as a transaction sees it.
func (g *Gate) StandingIn(ctx context.Context, tx *postgres.Tx, account *dbmodels.Account, id string) (*Standing, error) {
	standings, err := g.Standings(ctx, tx.Pgx, Ask{account, id})
	return standings[0], err
}

// queueStandings returns standings that are filled in once the batch has run.
func (g *Gate) queueStandings(batch *pgx.Batch, asks []Ask) []*Standing {
	standings := make([]*Standing, len(asks))
	byKind := map[dbmodels.Kind][]*Standing{}
	for i, ask := range asks {
		s := &Standing{Account: ask.Account, ID: ask.ID, gate: g}
		standings[i] = s
		if kind := dbmodels.KindOf(ask.ID); ask.ID == ask.Account.ID {
			s.ScopeID, s.holder = ask.ID, ask.ID
		} else if standingStatements[kind] != "" {
			byKind[kind] = append(byKind[kind], s)
		}
	}
	for kind, group := range byKind {
		accountIDs, ids := make([]string, len(group)), make([]string, len(group))
		for i, s := range group {
			accountIDs[i], ids[i] = s.Account.ID, s.ID
		}
		batch.Queue(standingStatements[kind], accountIDs, ids).Query(func(rows pgx.Rows) error {
			return scanStandings(rows, group, g.db.Now())
		})
	}
	return standings
}

func scanStandings(rows pgx.Rows, into []*Standing, now time.Time) error {
	var (
		n                                     int
		scopeID, holder                       string
		memberRole                            *dbmodels.OrganizationRole
		partnerName, projectID, name, nameKey *string
		roleID, roleName                      *string
		requiresTwoFactor, fullPrivileges     *bool
		expiresAt, createdAt                  *time.Time
		permissions                           []string
	)
	targets := []any{&n, &scopeID, &holder, &expiresAt, &memberRole}
	if inProject[dbmodels.KindOf(into[0].ID)] != "" {
		targets = append(targets, &partnerName, &projectID, &name, &nameKey, &requiresTwoFactor, &createdAt,
			&roleID, &roleName, &fullPrivileges, &permissions)
	}
	_, err := pgx.ForEachRow(rows, targets, func() error {
		if expiresAt != nil && !now.Before(*expiresAt) {
			return nil
		}
		s := into[n-1]
		s.ScopeID, s.holder, s.MemberRole, s.partnerName = scopeID, holder, memberRole, partnerName
		if projectID != nil {
			s.Project = &dbmodels.Project{
				Record:  dbmodels.Record{ID: *projectID, CreatedAt: *createdAt},
				Named:   dbmodels.Named{Name: *name, NameKey: *nameKey},
				ScopeID: scopeID, RequiresTwoFactor: *requiresTwoFactor,
			}
		}
		if roleID != nil {
			s.ProjectRole = &dbmodels.ProjectRole{
				Record: dbmodels.Record{ID: *roleID}, Named: dbmodels.Named{Name: *roleName},
				ProjectID: *projectID, FullPrivileges: *fullPrivileges, Permissions: permissions,
			}
		}
		return nil
	})
	return err
}
