package client

import (
	"encoding/json"
	"time"
)

// The operator console reads a customer through Query.node, so these types are written by hand for
// the same reason as Node.

// Customer is an account or an organization. Only the fields that belong to its Typename are set.
type Customer struct {
	Typename string `json:"__typename"`

	ID, Name, Email, Slug, ExternalID string
	EmailVerified, Staff, Partner     bool
	CreatedAt                         time.Time
	Metadata                          json.RawMessage
	TwoFactor                         struct{ Enabled bool }
	Suspension                        *struct {
		Since  time.Time
		Reason string
	}
}

// IsAccount reports whether the customer is an account, as opposed to an organization.
func (c *Customer) IsAccount() bool { return c.Typename == "Account" }

// Holdings is what belongs to a customer. Each query sets only the fields that it asks for.
type Holdings struct {
	Owned, Shared *FoundProjects
	Memberships   *HeldMemberships
	Billing       *Statement
}

// HeldMemberships is a page of an account's memberships.
type HeldMemberships struct {
	TotalCount int
	PageInfo   *PageInfo
	Nodes      []struct {
		Role         OrganizationRole
		Organization *Organization
	}
}

// GetTotalCount returns the number of memberships on all pages.
func (m *HeldMemberships) GetTotalCount() int { return m.TotalCount }

// GetPageInfo returns where the page stands in its list.
func (m *HeldMemberships) GetPageInfo() *PageInfo { return m.PageInfo }
