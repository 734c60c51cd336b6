package access

import (
	"fmt"
	"strings"

	"github.com/orgdeck/orgdeck/dbmodels"
)

// For each kind of ID, these maps hold the rest of a select that finds the object `ask.id`. It gives
// the object's scope or project, its holder, and when it expires.
var (
	inScope = map[dbmodels.Kind]string{
		dbmodels.KindAccount:          "id, id, NULL FROM accounts WHERE id = ask.id",
		dbmodels.KindOrganization:     "id, NULL, NULL FROM organizations WHERE id = ask.id",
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
	objectSQL = `
		CROSS JOIN LATERAL (SELECT %[3]s LIMIT 1) AS object (parent_id, holder, expires_at)`

	inScopeSQL = `
		SELECT ask.n, coalesce(object.parent_id, ''), coalesce(object.holder, ''), object.expires_at::timestamptz,
			(SELECT role FROM memberships WHERE account_id = ask.account_id AND organization_id = object.parent_id),
			%[4]s %[1]s
		FROM %[2]s` + objectSQL

	// inProjectSQL has a row for each grant, or one row if there is none. OFFSET 0 keeps `applies` out
	// of the lookups: with it, the planner may read the index of all who enter, which lists need.
	inProjectSQL = `
		SELECT ask.n, project.scope_id, coalesce(object.holder, ''), object.expires_at::timestamptz,
			(SELECT role FROM memberships WHERE account_id = ask.account_id AND organization_id = project.scope_id),
			%[4]s %[1]s,
			project.id, project.name, project.name_key, project.requires_two_factor, project.created_at,
			grants.path, coalesce(grants.through_id, ''), coalesce(grants.through_name, ''), grants.until,
			role.id, role.name, role.full_privileges, role.permissions
		FROM %[2]s` + objectSQL + `
		CROSS JOIN LATERAL (SELECT * FROM projects WHERE id = object.parent_id LIMIT 1) AS project
		LEFT JOIN LATERAL (%[5]s OFFSET 0) AS grants ON grants.applies
		LEFT JOIN LATERAL (SELECT * FROM project_roles WHERE id = grants.role_id LIMIT 1) AS role ON true`

	// askedPairs provides the accounts in $1 and the objects in $2.
	askedPairs = "unnest((SELECT $1::text[]), (SELECT $2::text[])) WITH ORDINALITY"
)

// statement reads the standings to objects of one kind.
type statement struct {
	sql string
	// withAccount is set if it also reads the accounts, and withProject if the objects are in projects.
	withAccount, withProject bool
}

func newStatement(kind dbmodels.Kind, withAccount bool) *statement {
	columns, from := "", askedPairs+" AS ask (account_id, id, n)"
	if withAccount {
		id := "given.id"
		if kind == dbmodels.KindProject {
			id = resolved("projects", id)
		}
		columns = ", " + accountColumns + ", " + suspended("account.id")
		from = askedPairs + ` AS given (account_id, id, n)
			CROSS JOIN LATERAL (
				SELECT * FROM accounts WHERE id = ` + resolved("accounts", "given.account_id") + ` LIMIT 1) AS account
			CROSS JOIN LATERAL (SELECT account.id, ` + id + `, given.n) AS ask (account_id, id, n)`
	}
	if object, ok := inScope[kind]; ok {
		sql := fmt.Sprintf(inScopeSQL, columns, from, object, suspended("object.parent_id"))
		return &statement{sql: sql, withAccount: withAccount}
	}
	var grants []string
	for _, w := range ways {
		grants = append(grants, "SELECT path, role_id, through_id, through_name, until, applies FROM "+w.relation()+
			" WHERE way.account_id = ask.account_id AND way.target_id = "+w.target("project.id", "project.scope_id"))
	}
	sql := fmt.Sprintf(inProjectSQL, columns, from, inProject[kind], suspended("project.scope_id"),
		strings.Join(grants, " UNION ALL "))
	return &statement{sql: sql, withAccount: withAccount, withProject: true}
}

var (
	// callerStatements are for callers, whose accounts have been read already.
	callerStatements = func() map[dbmodels.Kind]*statement {
		statements := map[dbmodels.Kind]*statement{}
		for _, objects := range []map[dbmodels.Kind]string{inScope, inProject} {
			for kind := range objects {
				statements[kind] = newStatement(kind, false)
			}
		}
		return statements
	}()
	// These two are for accounts that are asked about.
	projectPairs      = newStatement(dbmodels.KindProject, true)
	organizationPairs = newStatement(dbmodels.KindOrganization, true)
)
