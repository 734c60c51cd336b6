// Package fault is the one error type that callers of the API get to see. Any
// other error is logged, and shown as INTERNAL.
package fault

import (
	"errors"
	"fmt"
	"time"
)

// Code is a value of the schema's ErrorCode.
type Code string

// The codes, as the schema describes them.
const (
	Unauthenticated    Code = "UNAUTHENTICATED"
	Forbidden          Code = "FORBIDDEN"
	NotFound           Code = "NOT_FOUND"
	BadInput           Code = "BAD_USER_INPUT"
	InvalidCredentials Code = "INVALID_CREDENTIALS" //nolint:gosec // A code, not a secret.
	InvalidToken       Code = "INVALID_TOKEN"
	EmailNotVerified   Code = "EMAIL_NOT_VERIFIED"
	AlreadyExists      Code = "ALREADY_EXISTS"
	LastOwner          Code = "LAST_OWNER"
	InUse              Code = "IN_USE"
	TwoFactorRequired  Code = "TWO_FACTOR_REQUIRED"
	NotEligible        Code = "NOT_ELIGIBLE"
	PlanLimit          Code = "PLAN_LIMIT"
	PaymentRequired    Code = "PAYMENT_REQUIRED"
	RateLimited        Code = "RATE_LIMITED"
	Internal           Code = "INTERNAL"
)

// Error is a refusal whose message is safe to show. It says what happened and what to do.
type Error struct {
	Code    Code
	Message string
	// Field names the argument at fault, if any.
	Field string
	// RetryAfter is how long a RateLimited caller should wait.
	RetryAfter time.Duration
}

func (e *Error) Error() string { return e.Message }

// New returns a refusal that concerns no one argument.
func (c Code) New(format string, args ...any) error {
	return c.On("", format, args...)
}

// On returns a refusal that blames an argument.
func (c Code) On(field, format string, args ...any) error {
	return &Error{Code: c, Message: fmt.Sprintf(format, args...), Field: field}
}

// Missing is the answer for an object that does not exist and for one that the
// caller may not see. Its words never vary, so that the two cannot be told apart.
func Missing(field string) error {
	return NotFound.On(field, "There is no such object, or you may not see it.")
}

// As returns the refusal that err is or wraps, or nil.
func As(err error) *Error {
	refusal, _ := errors.AsType[*Error](err)
	return refusal
}

// Is reports whether err is a refusal with this code.
func Is(err error, code Code) bool {
	refusal := As(err)
	return refusal != nil && refusal.Code == code
}
