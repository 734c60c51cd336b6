package dbmodels

import "time"

// Session is one signed-in device.
type Session struct {
	Record
	AccountID string
	UserAgent *string
	IPAddress *string
	ExpiresAt time.Time
}

// RefreshToken is one link in a session's chain of rotating tokens.
type RefreshToken struct {
	Hash      []byte `bun:",pk"`
	SessionID string
	UsedAt    *time.Time
	ExpiresAt time.Time

	Session *Session `bun:"rel:belongs-to"`
}

// APIToken is a credential for scripts.
type APIToken struct {
	Record
	AccountID string
	// ScopeID, if set, restricts the token to that scope.
	ScopeID    *string
	Name       string
	Prefix     string
	Hash       []byte
	ReadOnly   bool
	ExpiresAt  time.Time
	LastUsedAt *time.Time
}
