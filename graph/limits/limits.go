// Package limits bounds what one request, and one client, can ask of the server.
//
// The checks on a query run in order, and each one keeps the next one cheap. [Parse] limits the
// size and structure of the text, which makes it safe to validate. [Weigh] then measures the work
// that a valid operation asks for.
package limits

import (
	"fmt"

	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Code is the error code for a request that is too large. Unlike a rate limit, retrying will not
// help.
const Code = "LIMIT_EXCEEDED"

// Limit is a named maximum. Its Name appears in the error and in docs/limits.md.
type Limit struct {
	Name string
	Max  int

	message string
}

// The limits on one request.
var (
	BodySize = Limit{"bodySize", 2 << 20,
		"The request is larger than %d bytes (the body size limit)."}
	JSONValues = Limit{"jsonValues", 10_000,
		"The request holds more than %d JSON values. Send shorter lists."}
	QuerySize = Limit{"querySize", 256 << 10,
		"The query is longer than %d bytes. Pass long values as variables."}
	Tokens = Limit{"tokens", 10_000,
		"The query has more than %d tokens. Split it up."}
	NameLength = Limit{"nameLength", 128,
		"A name in the query is longer than %d characters."}
	Nesting = Limit{"nesting", 50,
		"Brackets and fragments nest to a depth of more than %d. Flatten the query."}
	Depth = Limit{"depth", 20,
		"Fields nest to a depth of more than %d. Fetch the deeper ones in a second query."}
	Aliases = Limit{"aliases", 100,
		"The operation has more than %d aliases. Split it up."}
	ExpandedSize = Limit{"expandedSize", 20_000,
		"With its fragments written out, the query has more than %d fields and values."}
	Repeats = Limit{"repeats", 20_000,
		"The query repeats fields or fragments so often that over %d pairs need merging."}
	Cost = Limit{"cost", 100_000,
		"The operation's cost is above %d. Page sizes multiply: lower `first` in nested lists."}
	PasswordChecks = Limit{"passwordChecks", 5,
		"The operation has more than %d password checks. Send them one at a time."}
	RequestTime = Limit{"requestTime", 30,
		"The request ran past its time limit of %d seconds."}
	// StatementTime is enforced by PostgreSQL. internal/platform/postgres sets the timeout.
	StatementTime = Limit{"statementTime", 10,
		"A database statement ran past its time limit of %d seconds."}
)

// The limits on one client.
var (
	AccountRate = Limit{"accountRate", 50,
		"This account is over its rate of %d requests a second. Slow down."}
	AddressRate = Limit{"addressRate", 200,
		"This address is over its rate of %d requests a second. Slow down."}
	AccountOperations = Limit{"accountOperations", 200,
		"This account has %d operations under way. Wait for one, or end one."}
	AddressOperations = Limit{"addressOperations", 1000,
		"This address has %d operations under way. Wait for one, or end one."}
	SocketOperations = Limit{"socketOperations", 100,
		"This socket has %d operations under way. Wait for one, or end one."}
	Sockets = Limit{"sockets", 250,
		"This address has %d sockets and event streams open. Close one first."}
)

// Exceeded returns the error for a request that is over the limit. It builds a new error each time,
// because gqlgen modifies the errors that it is given.
func (l Limit) Exceeded() *gqlerror.Error {
	return &gqlerror.Error{
		Message:    fmt.Sprintf(l.message, l.Max),
		Extensions: map[string]any{"code": Code, "limit": l.Name, "max": l.Max},
	}
}

// Busy returns a rate limit error, for a request that may succeed if it is retried shortly.
func (l Limit) Busy() *gqlerror.Error {
	err := l.Exceeded()
	err.Extensions["code"] = string(fault.RateLimited)
	err.Extensions["retryAfter"] = 1
	return err
}
