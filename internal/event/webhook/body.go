package webhook

import (
	"encoding/json"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
)

// Backends parse these bodies. A field may be added, but none renamed or dropped.

const accessChanged = "access.changed"

type message struct {
	Type      string    `json:"type"`
	Timestamp time.Time `json:"timestamp"`
	Data      any       `json:"data"`
}

// change is the data of every webhook type except access.changed.
type change struct {
	EventID   string            `json:"eventId"`
	ScopeID   string            `json:"scopeId"`
	ProjectID *string           `json:"projectId"`
	AccountID *string           `json:"accountId"`
	Subject   subject           `json:"subject"`
	Actor     actor             `json:"actor"`
	Before    map[string]string `json:"before"`
	After     map[string]string `json:"after"`
}

type subject struct {
	ID   string `json:"id"`
	Name string `json:"name"`
}

type actor struct {
	Kind dbmodels.ActorKind `json:"kind"`
	ID   *string            `json:"id"`
}

// accessChange is the data of access.changed. It says that the access of this account, to this project,
// in this scope may have changed. A null field stands for any.
type accessChange struct {
	EventID   string  `json:"eventId"`
	Cause     string  `json:"cause"`
	ScopeID   *string `json:"scopeId"`
	ProjectID *string `json:"projectId"`
	AccountID *string `json:"accountId"`
}

// body returns a webhook's JSON. It is the same on every attempt, unless a person is erased meanwhile.
func body(webhookType string, e *dbmodels.Event) ([]byte, error) {
	m := message{Type: webhookType, Timestamp: e.CreatedAt.UTC()}
	if webhookType == accessChanged {
		m.Data = accessChangeOf(e)
	} else {
		m.Data = change{
			EventID: e.ID, ScopeID: e.ScopeID, ProjectID: e.ProjectID, AccountID: e.AccountID,
			Subject: subject{e.SubjectID, e.SubjectName}, Actor: actor{e.ActorKind, e.ActorID},
			Before: orEmpty(e.Before), After: orEmpty(e.After),
		}
	}
	return json.Marshal(m)
}

// accessChangeOf names the scope only if the event has neither a project nor an account. Otherwise the
// scope would be too narrow: a partner's member also enters other scopes' projects, and a project may
// have moved to another scope.
func accessChangeOf(e *dbmodels.Event) accessChange {
	r := accessChange{EventID: e.ID, Cause: e.Action, ProjectID: e.ProjectID, AccountID: e.AccountID}
	if r.ProjectID == nil && r.AccountID == nil {
		r.ScopeID = dbmodels.Optional(e.ScopeID)
	}
	return r
}

func orEmpty(values map[string]string) map[string]string {
	if values == nil {
		return map[string]string{}
	}
	return values
}
