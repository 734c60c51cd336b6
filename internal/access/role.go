// Package access is the only code that knows who may do what: the role table, the ways into a
// project, the entry decision, and the rules that the schema's directives name.
package access

import (
	"context"
	"slices"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Permission is what a role allows in a scope.
type Permission string

// The permissions, as the schema describes them.
const (
	Read               Permission = "READ"
	EnterAllProjects   Permission = "ENTER_ALL_PROJECTS"
	ManageProjects     Permission = "MANAGE_PROJECTS"
	TransferProjects   Permission = "TRANSFER_PROJECTS"
	ManageMembers      Permission = "MANAGE_MEMBERS"
	ManageBilling      Permission = "MANAGE_BILLING"
	ManageOrganization Permission = "MANAGE_ORGANIZATION"
)

var everything = []Permission{
	Read, EnterAllProjects, ManageProjects, TransferProjects, ManageMembers, ManageBilling, ManageOrganization,
}

var roleTable = map[dbmodels.OrganizationRole][]Permission{
	dbmodels.Owner:           everything,
	dbmodels.Viewer:          {Read},
	dbmodels.ProjectsManager: {Read, EnterAllProjects, ManageProjects, TransferProjects},
	dbmodels.Developer:       {Read, EnterAllProjects},
}

// levelTable is what a service key holds in every scope. A key is not a person, so it enters no project.
var levelTable = map[dbmodels.ServiceLevel][]Permission{
	dbmodels.LevelRead: {Read},
	dbmodels.LevelWrite: slices.DeleteFunc(slices.Clone(everything), func(p Permission) bool {
		return p == EnterAllProjects
	}),
}

// PartnerRoles exist only in organizations of the partner program.
var PartnerRoles = []dbmodels.OrganizationRole{dbmodels.ProjectsManager, dbmodels.Developer}

// RequireRoleExists refuses a role of the partner program in an organization that is not in it.
func RequireRoleExists(organization *dbmodels.Organization, role dbmodels.OrganizationRole) error {
	if !organization.Partner && slices.Contains(PartnerRoles, role) {
		return fault.NotEligible.On("role", "The role %s exists only in the partner program, which %s is not in.",
			role.Title(), organization.Name)
	}
	return nil
}

// AccountsThatCan returns the accounts that hold a permission in a scope.
func AccountsThatCan(
	ctx context.Context, tx *postgres.Tx, permission Permission, scopeID string,
) ([]*dbmodels.Account, error) {
	return postgres.All[dbmodels.Account](ctx, tx,
		"id IN (SELECT ?0 UNION ALL SELECT account_id FROM memberships WHERE organization_id = ?0 AND role IN (?1))",
		scopeID, bun.List(rolesThatCan(permission)))
}

// rolesThatCan lists the roles that hold a permission.
func rolesThatCan(permission Permission) []dbmodels.OrganizationRole {
	return slices.DeleteFunc(slices.Clone(dbmodels.OrganizationRoles), func(role dbmodels.OrganizationRole) bool {
		return !slices.Contains(roleTable[role], permission)
	})
}
