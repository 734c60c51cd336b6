package dbmodels

import "time"

// ServiceLevel is what a service key may do.
type ServiceLevel string

// The levels of a service key.
const (
	LevelCheck ServiceLevel = "CHECK"
	LevelRead  ServiceLevel = "READ"
	LevelWrite ServiceLevel = "WRITE"
)

// ServiceKey is a credential of the product's backend, or of an operator. Its ID is a hash of its secret.
type ServiceKey struct {
	Record
	// Name is empty in an operator's key.
	Name  string
	Level ServiceLevel
	// ExpiresAt is when an operator's key runs out. A backend's key has none until it is removed.
	ExpiresAt  *time.Time
	LastUsedAt *time.Time

	// OperatorID and SessionID are set in an operator's key.
	OperatorID *string
	SessionID  *string
	// ActedFor lists the accounts whose audit logs say that an operator's key has acted for them.
	ActedFor []string `bun:",array,nullzero"`
}
