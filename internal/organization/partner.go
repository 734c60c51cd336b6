package organization

import (
	"context"
	"strconv"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

func organizationWithSlug(slug string) *bun.SelectQuery {
	return postgres.Query().Table("organizations").Column("id").Where("slug = ?", input.SlugAsStored(slug))
}

// SetPartnerStatus accepts an organization into the partner program, or takes it out.
func (s *Service) SetPartnerStatus(ctx context.Context, slug string, partner bool) error {
	itAndItsClients := organizationWithSlug(slug).Union(sidesOfMandates("partner_id = (?)", organizationWithSlug(slug)))
	return s.Gate.WriteAcross(ctx, itAndItsClients, func(tx *postgres.Tx) error {
		organization, err := requireSlug(ctx, tx, "slug", slug)
		if err != nil {
			return err
		}
		s.Changes.RecordIfChanged(ctx, tx, organizationEvent(event.PartnerStatusChanged, organization,
			event.Values{"partner": strconv.FormatBool(organization.Partner)},
			event.Values{"partner": strconv.FormatBool(partner)}))
		organization.Partner = partner
		if err := tx.Update(ctx, organization, "partner"); err != nil || partner {
			return err
		}

		members, err := membersWhere(ctx, tx,
			"organization_id = ? AND role IN (?)", organization.ID, bun.List(access.PartnerRoles))
		if err != nil {
			return err
		}
		for _, member := range members {
			s.setRole(ctx, tx, member, dbmodels.Viewer)
		}
		_, err = s.endMandates(ctx, tx, "partner_id = ?", organization.ID)
		return err
	})
}

func requireSlug(ctx context.Context, tx *postgres.Tx, field, slug string) (*dbmodels.Organization, error) {
	organization, err := postgres.Find[dbmodels.Organization](ctx, tx, "slug = ?", input.SlugAsStored(slug))
	if err == nil && organization == nil {
		return nil, fault.NotFound.On(field, "No organization has that slug.")
	}
	return organization, err
}
