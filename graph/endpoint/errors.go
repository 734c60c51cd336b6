package endpoint

import (
	"fmt"
	"strings"

	"github.com/99designs/gqlgen/graphql/errcode"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

const (
	shuttingDown = "The server is shutting down. Connect again."
	// maxMessage is the length at which error messages are truncated, since gqlparser quotes the
	// request in them.
	maxMessage = 400
)

func coded(code, format string, args ...any) *gqlerror.Error {
	return &gqlerror.Error{Message: fmt.Sprintf(format, args...), Extensions: map[string]any{"code": code}}
}

// badRequest returns the error for a request that is not a well-formed GraphQL request.
func badRequest(format string, args ...any) *gqlerror.Error {
	return coded("BAD_REQUEST", format, args...)
}

// invalid returns the error for a request that does not match the schema.
func invalid(format string, args ...any) *gqlerror.Error {
	return coded(errcode.ValidationFailed, format, args...)
}

func shorten(errs gqlerror.List) gqlerror.List {
	for _, err := range errs {
		if len(err.Message) > maxMessage {
			err.Message = strings.ToValidUTF8(err.Message[:maxMessage], "") + "…"
		}
	}
	return errs
}
