package dbmodels

import "time"

// Suspension shuts an account or an organization for as long as it exists.
type Suspension struct {
	ScopeID   string `bun:",pk"`
	Reason    string
	CreatedAt time.Time
}
