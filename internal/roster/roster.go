// Package roster moves accounts, organizations, projects and who belongs to them
// in and out of Orgdeck as one CSV file.
package roster

import (
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

// Service imports and exports on the operator's behalf.
type Service struct {
	DB      *postgres.DB
	Catalog *catalog.Catalog
}

// The positions of the columns.
const (
	colOrganization = iota
	colProject
	colEmail
	colName
	colRole
	colSlug
	colPartnerProgram
	colProjectKey
	colRolePermissions
	colPasswordHash
)

var columns = []sheet.Column{
	colOrganization: {
		Name: "organization", Aliases: []string{"organisation", "org", "organization name", "organisation name"},
	},
	colProject:         {Name: "project", Aliases: []string{"project name"}},
	colEmail:           sheet.Email,
	colName:            {Name: "name", Aliases: []string{"full name", "display name"}},
	colRole:            sheet.Role,
	colSlug:            {Name: "slug", Aliases: []string{"organization slug"}, Optional: true},
	colPartnerProgram:  {Name: "partner_program", Optional: true},
	colProjectKey:      {Name: "project_key", Optional: true},
	colRolePermissions: {Name: "role_permissions", Optional: true},
	colPasswordHash:    {Name: "password_hash", Optional: true},
}

// noPermissions defines a role without permissions. An empty cell cannot, because it means an existing role.
const noPermissions = "none"

// noTimeouts lifts the limits that suit a request, for one transaction.
const noTimeouts = "SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0"
