// Package organization holds the rules of organizations, their members and their partners.
package organization

import (
	"context"
	"crypto/rand"
	"log/slog"
	"strconv"
	"strings"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/access/change"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/keyring"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/project"
	"github.com/orgdeck/orgdeck/internal/signin"
)

// Service holds the rules of organizations.
type Service struct {
	DB       *postgres.DB
	Gate     *access.Gate
	Changes  change.Recorder
	Mail     *mail.Mailer
	Billing  *billing.Service
	SignIn   *signin.Service
	Projects *project.Service
	// Keys signs the links to access reviews, which start with PublicURL.
	Keys      *keyring.Keyring
	PublicURL string
	Log       *slog.Logger
}

// Create makes an organization with the caller as its first Owner.
func (s *Service) Create(
	ctx context.Context, name string, slug *string,
) (organization *dbmodels.Organization, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		organization, err = s.CreateFor(ctx, tx, access.CallerOf(ctx).Account, name, slug)
		return err
	})
	return organization, err
}

// Convert moves the caller's projects and billing to a new organization that they own.
func (s *Service) Convert(
	ctx context.Context, name string, slug *string,
) (organization *dbmodels.Organization, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		account := access.CallerOf(ctx).Account
		if organization, err = s.CreateFor(ctx, tx, account, name, slug); err != nil {
			return err
		}
		converted := event.OfAccount(event.AccountConverted, account)
		converted.After = event.Values{"organizationId": organization.ID, "organization": organization.Name}
		event.Record(ctx, tx, converted)
		if err := s.Projects.MoveAll(ctx, tx, account.ID, organization.ID); err != nil {
			return err
		}
		return s.Billing.Move(ctx, tx, account.ID, organization.ID)
	})
	return organization, err
}

// CreateFor makes an organization with an account as its first Owner. The transaction holds that account's lock.
func (s *Service) CreateFor(
	ctx context.Context, tx *postgres.Tx, owner *dbmodels.Account, name string, slug *string,
) (*dbmodels.Organization, error) {
	organization := &dbmodels.Organization{Record: dbmodels.KindOrganization.NewRecord(tx.Now)}
	if err := setNames(organization, name, slug); err != nil {
		return nil, err
	}
	if err := tx.Insert(ctx, &dbmodels.Scope{ID: organization.ID}); err != nil {
		return nil, err
	}
	if slug != nil {
		if err := tx.Insert(ctx, organization); err != nil {
			return nil, explainTakenSlug(err, organization)
		}
	} else if err := insertWithFreeSlug(ctx, tx, organization); err != nil {
		return nil, err
	}

	event.Record(ctx, tx, organizationEvent(event.OrganizationCreated, organization, nil, namesOf(organization)))
	_, err := s.join(ctx, tx, organization, owner, dbmodels.Owner)
	return organization, err
}

// insertWithFreeSlug tries acme, then acme-2 to acme-9, and then random suffixes.
func insertWithFreeSlug(ctx context.Context, tx *postgres.Tx, organization *dbmodels.Organization) error {
	base := input.SlugFor(organization.Name)
	organization.Slug = base
	for next := 2; ; next++ {
		result, err := tx.NewInsert().Model(organization).On("CONFLICT (slug) DO NOTHING").Returning("NULL").Exec(ctx)
		if err != nil {
			return err
		}
		if inserted, err := result.RowsAffected(); err != nil || inserted == 1 {
			return err
		}
		suffix := strconv.Itoa(next)
		if len(suffix) > 1 {
			suffix = strings.ToLower(rand.Text()[:6])
		}
		organization.Slug = base + "-" + suffix
	}
}

// Rename changes the name, and the slug if one is given.
func (s *Service) Rename(
	ctx context.Context, id, name string, slug *string,
) (organization *dbmodels.Organization, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		organization, err = RenameIn(ctx, tx, id, name, slug)
		return err
	})
	return organization, err
}

// RenameIn is Rename in a transaction that holds the organization's lock.
func RenameIn(ctx context.Context, tx *postgres.Tx, id, name string, slug *string) (*dbmodels.Organization, error) {
	organization, err := postgres.Get[dbmodels.Organization](ctx, tx, id)
	if err != nil {
		return nil, err
	}
	before := namesOf(organization)
	if err := setNames(organization, name, slug); err != nil {
		return nil, err
	}
	renamed := organizationEvent(event.OrganizationRenamed, organization, before, namesOf(organization))
	event.RecordIfChanged(ctx, tx, renamed)
	return organization, explainTakenSlug(tx.Update(ctx, organization, "name", "name_key", "slug"), organization)
}

// Delete removes an organization that holds no project and owes nothing.
func (s *Service) Delete(ctx context.Context, id string) error {
	return s.Gate.WriteAcross(ctx, sidesOfMandates("? IN (partner_id, client_id)", id), func(tx *postgres.Tx) error {
		organization, err := postgres.Get[dbmodels.Organization](ctx, tx, id)
		if err != nil {
			return err
		}
		if err := project.RequireNone(ctx, tx, id, organization.Name); err != nil {
			return err
		}
		if err := s.Billing.Close(ctx, tx, id); err != nil {
			return err
		}
		if _, err := s.endMandates(ctx, tx, "? IN (partner_id, client_id)", id); err != nil {
			return err
		}
		if err := s.SignIn.EndAPITokensOfScope(ctx, tx, id, organization.Name); err != nil {
			return err
		}
		event.Record(ctx, tx, organizationEvent(event.OrganizationDeleted, organization, namesOf(organization), nil))
		return tx.Delete(ctx, &dbmodels.Scope{ID: id})
	})
}

var bySlug = postgres.Prepare[dbmodels.Organization]("slug = $1")

// BySlug returns the organization with a slug in any case, or nil.
func (s *Service) BySlug(ctx context.Context, slug string) (*dbmodels.Organization, error) {
	return bySlug.Find(ctx, s.DB.Pool, input.SlugAsStored(slug))
}

func setNames(organization *dbmodels.Organization, name string, slug *string) (err error) {
	if name, err = input.Name("name", name); err != nil {
		return err
	}
	organization.Named = dbmodels.Name(name)
	if slug != nil {
		organization.Slug, err = input.Slug("slug", *slug)
	}
	return err
}

func explainTakenSlug(err error, organization *dbmodels.Organization) error {
	if postgres.Violates(err, "organizations_slug_is_unique") {
		return fault.AlreadyExists.On("slug", "The slug %s is taken. Choose another.", organization.Slug)
	}
	return err
}

func namesOf(organization *dbmodels.Organization) event.Values {
	return event.Values{"name": organization.Name, "slug": organization.Slug}
}

func organizationEvent(
	action event.Action, organization *dbmodels.Organization, before, after event.Values,
) event.Event {
	return event.Event{
		Action: action, ScopeID: organization.ID, SubjectID: organization.ID,
		SubjectName: organization.Name, Before: before, After: after,
	}
}
