// Package model holds the few GraphQL types that no other package has a use for.
//
// Its path must contain "internal", or gqlgen drops the methods of the types that it aliases.
package model

import (
	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// Every connection is the one paginator's page. gqlgen needs a name for each.
//
//nolint:revive // One comment serves them all.
type (
	AccessReviewConnection          = paging.Page[*access.ReviewEntry]
	AccessReviewEdge                = paging.Edge[*access.ReviewEntry]
	AccountConnection               = paging.Page[*dbmodels.Account]
	AccountEdge                     = paging.Edge[*dbmodels.Account]
	APITokenConnection              = paging.Page[*dbmodels.APIToken]
	APITokenEdge                    = paging.Edge[*dbmodels.APIToken]
	AuditEventConnection            = paging.Page[*dbmodels.Event]
	AuditEventEdge                  = paging.Edge[*dbmodels.Event]
	CollaboratorConnection          = paging.Page[*dbmodels.Collaborator]
	CollaboratorEdge                = paging.Edge[*dbmodels.Collaborator]
	InvitationConnection            = paging.Page[dbmodels.AnyInvitation]
	InvitationEdge                  = paging.Edge[dbmodels.AnyInvitation]
	InvoiceConnection               = paging.Page[*dbmodels.Invoice]
	InvoiceEdge                     = paging.Edge[*dbmodels.Invoice]
	MandateConnection               = paging.Page[*dbmodels.Mandate]
	MandateEdge                     = paging.Edge[*dbmodels.Mandate]
	MembershipConnection            = paging.Page[*dbmodels.Membership]
	MembershipEdge                  = paging.Edge[*dbmodels.Membership]
	NotificationConnection          = paging.Page[*dbmodels.Notification]
	NotificationEdge                = paging.Edge[*dbmodels.Notification]
	OrganizationConnection          = paging.Page[*dbmodels.Organization]
	OrganizationEdge                = paging.Edge[*dbmodels.Organization]
	ProjectConnection               = paging.Page[*dbmodels.Project]
	ProjectEdge                     = paging.Edge[*dbmodels.Project]
	ProjectAccessConnection         = paging.Page[*access.Decision]
	ProjectAccessEdge               = paging.Edge[*access.Decision]
	ProjectOfferConnection          = paging.Page[*dbmodels.ProjectOffer]
	ProjectOfferEdge                = paging.Edge[*dbmodels.ProjectOffer]
	SessionConnection               = paging.Page[*dbmodels.Session]
	SessionEdge                     = paging.Edge[*dbmodels.Session]
	TwoFactorResetRequestConnection = paging.Page[*dbmodels.TwoFactorResetRequest]
	TwoFactorResetRequestEdge       = paging.Edge[*dbmodels.TwoFactorResetRequest]
	WebhookDeliveryConnection       = paging.Page[*dbmodels.WebhookDelivery]
	WebhookDeliveryEdge             = paging.Edge[*dbmodels.WebhookDelivery]
)
