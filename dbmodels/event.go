package dbmodels

import "time"

// ActorKind is the capacity in which someone acted.
type ActorKind string

// The kinds of actor.
const (
	ByAccount  ActorKind = "ACCOUNT"
	BySupport  ActorKind = "SUPPORT"
	ByOperator ActorKind = "OPERATOR"
	BySystem   ActorKind = "SYSTEM"
	ByService  ActorKind = "SERVICE"
)

// Event is something that was done. It changes only when a person in it is erased.
type Event struct {
	Record
	Actor
	Action      string
	ScopeID     string
	ProjectID   *string
	ProjectName *string
	SubjectID   string
	SubjectName string
	// AccountID is set when it affected one account's rights or credentials, and nobody else's.
	AccountID *string
	Before    map[string]string `bun:"type:jsonb,nullzero"`
	After     map[string]string `bun:"type:jsonb,nullzero"`
	IPAddress *string
	UserAgent *string
}

// Actor is who caused an Event, as they were then.
type Actor struct {
	ActorKind  ActorKind
	ActorID    *string
	ActorName  string
	ActorEmail *string
	// APITokenID is the API token or the service key that was used, if any.
	APITokenID *string `bun:"api_token_id"`
}

// Notification tells one account of an event.
type Notification struct {
	Record
	AccountID string
	// Kind is the event's action.
	Kind      string
	Message   string
	SubjectID string
	ReadAt    *time.Time
}
