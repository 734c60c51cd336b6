package access

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
)

// Path names a way into a project.
type Path string

// The values of the schema's AccessPath.
const (
	AsPersonalOwner    Path = "PERSONAL_OWNER"
	AsCollaborator     Path = "COLLABORATOR"
	ByOrganizationRole Path = "ORGANIZATION_ROLE"
	ByMandate          Path = "MANDATE"
)

// ways is the manual's table of who may enter, in its order: the first line that applies decides.
// It is the only definition. The access check, Decide and every list are built from it.
var ways = []way{
	{
		path:    AsPersonalOwner,
		from:    "accounts",
		account: "id, name_key, email",
		scopeID: "id",
		explain: func(*Decision) string { return "the project's owner" },
	},
	{
		path: AsCollaborator,
		// PostgreSQL drops a left join from a statement that does not use its columns, such as the check.
		from:      "collaborators LEFT JOIN accounts ON accounts.id = account_id",
		account:   "account_id, name_key, email",
		projectID: "project_id",
		roleID:    "role_id",
		explain: func(d *Decision) string {
			capacity := "a collaborator in the role " + d.Role.Name
			if d.memberRole != nil {
				capacity += ", which takes precedence over being the organization's " + d.memberRole.Title()
			}
			return capacity
		},
	},
	{
		path:    ByOrganizationRole,
		from:    "memberships",
		where:   entersAllProjects,
		account: "account_id, account_name_key, account_email",
		scopeID: "organization_id",
		explain: func(d *Decision) string { return "the organization's " + d.memberRole.Title() },
	},
	{
		path:        ByMandate,
		from:        "mandates JOIN memberships ON organization_id = partner_id",
		where:       "approved_at IS NOT NULL AND " + entersAllProjects,
		paused:      suspended("partner_id"),
		account:     "account_id, account_name_key, account_email",
		scopeID:     "client_id",
		throughID:   "partner_id",
		throughName: "(SELECT name FROM organizations WHERE id = partner_id)",
		explain: func(d *Decision) string {
			return "a member of " + d.grant.ThroughName + ", a partner with a mandate"
		},
	},
}

// way is one line of the table. Apart from path and explain, its fields are the pieces of a select
// with one row for each grant.
type way struct {
	path Path
	// from and the optional where select the rows.
	from, where string
	// account lists the ID, the name key and the email address of whoever has the grant.
	account string
	// A way opens either one project or all the projects of a scope. Set one of these two.
	projectID, scopeID string
	// These fill the fields of a Grant, and are optional.
	roleID, throughID, throughName, until, paused string
	// explain completes the sentence "Enters as …".
	explain func(*Decision) string
}

// entersAllProjects is the condition for a membership whose role enters all projects.
var entersAllProjects = func() string {
	var quoted []string
	for _, role := range rolesThatCan(EnterAllProjects) {
		quoted = append(quoted, "'"+string(role)+"'")
	}
	return "role IN (" + strings.Join(quoted, ", ") + ")"
}()

// rankOf is the position of a path's line in the table.
func rankOf(path Path) int {
	return slices.IndexFunc(ways, func(w way) bool { return w.path == path })
}

func (w way) opensScope() bool { return w.scopeID != "" }

// target picks, of a project's two IDs, the one that this way's `target_id` is compared with.
func (w way) target(projectID, scopeID string) string {
	if w.opensScope() {
		return scopeID
	}
	return projectID
}

// relation is the way's rows, under the column names that all ways share. A row is a grant only if
// `applies` is true.
func (w way) relation() string {
	return fmt.Sprintf(`(SELECT '%s'::text, %s, %s, %s, %s, %s, %s, %s, %s FROM %s) AS way (
		path, target_id, account_id, name_key, email, role_id, through_id, through_name, until, paused, applies)`,
		w.path, cmp.Or(w.projectID, w.scopeID), w.account,
		cmp.Or(w.roleID, "NULL::text"), cmp.Or(w.throughID, "NULL::text"), cmp.Or(w.throughName, "NULL::text"),
		cmp.Or(w.until, "NULL::timestamptz"), cmp.Or(w.paused, "false"), cmp.Or(w.where, "true"), w.from)
}

// liveGrants is a FROM clause with the start of its condition: the way's grants that hold at `clock.now`.
func (w way) liveGrants() string {
	return w.relation() + " WHERE way.applies AND NOT way.paused AND (way.until IS NULL OR way.until > clock.now)"
}

// Grant is one way by which one account may enter one project.
type Grant struct {
	Path Path
	// Role limits what the account may do. It is nil for a way that gives full privileges.
	Role *dbmodels.ProjectRole
	// Permissions are the catalogue's permissions that the grant gives.
	Permissions []string
	// ThroughID and ThroughName are what the grant comes through, such as a partner, if anything.
	ThroughID, ThroughName string
	// Until is when the grant ends by itself. It is nil for one that does not.
	Until *time.Time
	// Paused is set while a grant does not apply, but may again. A suspended partner's mandate is paused.
	Paused bool
}

func (g Grant) endedBy(now time.Time) bool { return g.Until != nil && !now.Before(*g.Until) }
