package dbmodels

import "github.com/orgdeck/orgdeck/internal/catalog"

// ChargeStatus is what is known of a charge's outcome.
type ChargeStatus string

// The states of a charge. Every state but ChargePending is final.
const (
	ChargePending   ChargeStatus = "PENDING"
	ChargeSucceeded ChargeStatus = "SUCCEEDED"
	ChargeRefused   ChargeStatus = "REFUSED"
	// ChargeAbandoned marks a charge that was given up before the provider could be asked to
	// collect it.
	ChargeAbandoned ChargeStatus = "ABANDONED"
)

// Charge is one attempt to take money. It is recorded before the provider is asked.
type Charge struct {
	Record
	BillingID string
	Status    ChargeStatus
	Amount    catalog.Money `bun:"type:jsonb"`
	Provider  string
	Customer  string
	Card      string
	// Reference is the provider's ID for the charge. No money moves until it is stored.
	Reference string
	// Scheduled is true for a renewal and its retries, which a job makes rather than a request.
	Scheduled bool
	// InvoiceID is the invoice that the charge pays. A Purchase gets its invoice only if the charge
	// succeeds.
	InvoiceID *string
	Purchase  *Purchase `bun:"type:jsonb"`
	Refusal   string
}

// Purchase is a change of plan that takes effect once it is paid for.
type Purchase struct {
	Subscription Subscription `json:"subscription"`
	Bill         Bill         `json:"bill"`
}
