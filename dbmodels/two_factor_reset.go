package dbmodels

import "time"

// TwoFactorResetStatus is the state of a reset request.
type TwoFactorResetStatus string

// The states of a reset request.
const (
	ResetPending  TwoFactorResetStatus = "PENDING"
	ResetApproved TwoFactorResetStatus = "APPROVED"
	ResetRefused  TwoFactorResetStatus = "REFUSED"
	ResetLapsed   TwoFactorResetStatus = "LAPSED"
)

// TwoFactorResetRequest asks an organization to turn off an account's second factor.
type TwoFactorResetRequest struct {
	Record
	AccountID      string
	OrganizationID string
	// Status is not updated when ExpiresAt passes, so read it through StatusAt.
	Status    TwoFactorResetStatus
	IPAddress *string
	UserAgent *string
	ExpiresAt time.Time
}

// StatusAt returns the request's status at that time, taking its expiry into account.
func (r *TwoFactorResetRequest) StatusAt(now time.Time) TwoFactorResetStatus {
	if r.Status == ResetPending && !now.Before(r.ExpiresAt) {
		return ResetLapsed
	}
	return r.Status
}
