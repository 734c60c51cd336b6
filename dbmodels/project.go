package dbmodels

import "time"

// Project is a unit of the operator's product that people enter.
type Project struct {
	Record
	Named
	ScopeID           string
	RequiresTwoFactor bool
}

// ProjectRole is a named set of permissions in one project.
type ProjectRole struct {
	Record
	Named
	ProjectID      string
	FullPrivileges bool
	// Permissions is empty, never nil, in a role with full privileges.
	Permissions []string `bun:",array"`
}

// Collaborator is an account that holds a role in one project.
type Collaborator struct {
	Record
	ProjectID string
	AccountID string
	RoleID    string

	Account *Account     `bun:"rel:belongs-to"`
	Role    *ProjectRole `bun:"rel:belongs-to"`
}

// ProjectOffer is a pending offer to transfer a project to a new owner.
type ProjectOffer struct {
	Record
	ProjectID string
	Email     string
	SenderID  string
	ExpiresAt time.Time
}
