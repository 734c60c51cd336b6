// Package provision lets a product's backend keep its own records in step with Orgdeck's. It creates
// and finds accounts, organizations and projects by the product's own IDs, and keeps metadata on them.
package provision

import (
	"cmp"
	"context"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/organization"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/project"
	"github.com/orgdeck/orgdeck/internal/signin"
)

// Service provisions and finds.
type Service struct {
	DB            *postgres.DB
	Gate          *access.Gate
	SignIn        *signin.Service
	Organizations *organization.Service
	Projects      *project.Service
}

// Account creates a verified account without a password, or updates the one with the external ID.
func (s *Service) Account(ctx context.Context, externalID, email, name string) (a *dbmodels.Account, err error) {
	if email, err = input.Email("email", email); err != nil {
		return nil, err
	}
	if name, err = input.Name("name", name); err != nil {
		return nil, err
	}
	err = s.upsert(ctx, accounts, externalID, steps{
		alsoLock: account.ScopesOf,
		create: func(tx *postgres.Tx) (string, error) {
			if a, err = account.Create(ctx, tx, email, name); err != nil {
				return "", err
			}
			// The empty credential lets the holder choose a password later, by resetting it.
			return a.ID, cmp.Or(account.MarkVerified(ctx, tx, a), tx.Insert(ctx, &dbmodels.Credential{AccountID: a.ID}))
		},
		update: func(tx *postgres.Tx, id string) error {
			if a, err = postgres.Get[dbmodels.Account](ctx, tx, id); err != nil {
				return err
			}
			if err := account.SetName(ctx, tx, a, name); err != nil || a.Email == email {
				return err
			}
			if err := access.CallerOf(ctx).RequireMayTakeOver("email", a); err != nil {
				return err
			}
			return s.SignIn.SetEmail(ctx, tx, a, "email", email)
		},
	})
	if refusal := fault.As(err); refusal != nil && refusal.Code == fault.AlreadyExists && refusal.Field == "email" {
		err = fault.AlreadyExists.On("email", "Another account has the address %s. "+
			"If it is the same person's, find it with `accounts(email:)` and adopt it with `setExternalId`.", email)
	}
	return a, err
}

// NewOrganization describes an organization to provision.
type NewOrganization struct {
	ExternalID, Name string
	Slug             *string
	// OwnerID is only read if the organization does not exist yet.
	OwnerID string
}

// Organization creates an organization with its first Owner, or renames the one with the external ID.
func (s *Service) Organization(ctx context.Context, n NewOrganization) (o *dbmodels.Organization, err error) {
	err = s.upsert(ctx, organizations, n.ExternalID, steps{
		alsoLock: only(n.OwnerID),
		create: func(tx *postgres.Tx) (string, error) {
			owner, err := account.RequireVerified(ctx, tx, "ownerId", n.OwnerID)
			if err != nil {
				return "", err
			}
			if o, err = s.Organizations.CreateFor(ctx, tx, owner, n.Name, n.Slug); err != nil {
				return "", err
			}
			return o.ID, nil
		},
		update: func(tx *postgres.Tx, id string) error {
			o, err = organization.RenameIn(ctx, tx, id, n.Name, n.Slug)
			return err
		},
	})
	return o, err
}

// Project creates a project in a scope, or renames the one with the external ID wherever it is by now.
func (s *Service) Project(ctx context.Context, externalID, scopeID, name string) (p *dbmodels.Project, err error) {
	err = s.upsert(ctx, projects, externalID, steps{
		alsoLock: only(scopeID),
		create: func(tx *postgres.Tx) (string, error) {
			if exists, err := postgres.Exists[dbmodels.Scope](ctx, tx, "id = ?", scopeID); !exists {
				return "", cmp.Or(err, fault.Missing("scopeId"))
			}
			if p, err = s.Projects.CreateIn(ctx, tx, scopeID, name); err != nil {
				return "", err
			}
			return p.ID, nil
		},
		update: func(tx *postgres.Tx, id string) error {
			standing, err := s.Gate.StandingIn(ctx, tx.Pgx, access.CallerOf(ctx), id)
			if err != nil {
				return err
			}
			p = standing.Project
			return s.Projects.UpdateIn(ctx, tx, standing, project.Settings{Name: &name})
		},
	})
	return p, err
}

// steps are what differs between the kinds of object that are provisioned.
type steps struct {
	// alsoLock selects the scopes to lock besides the object's own. The ID is "" if there is no object yet.
	alsoLock func(id string) *bun.SelectQuery
	create   func(*postgres.Tx) (id string, err error)
	update   func(tx *postgres.Tx, id string) error
}

func only(scopeID string) func(string) *bun.SelectQuery {
	return func(string) *bun.SelectQuery { return postgres.Query().ColumnExpr("?::text", scopeID) }
}

// maxAttempts bounds how often upsert follows an external ID that keeps changing hands.
const maxAttempts = 3

// upsert updates the object with an external ID, or creates one with it. Of several calls that race to
// create it, the unique indexes let one succeed, and the others then start again and find its object.
func (s *Service) upsert(ctx context.Context, t table, externalID string, do steps) error {
	if err := input.ExternalID("externalId", externalID); err != nil {
		return err
	}
	id, err := t.idOf(ctx, s.DB, externalID)
	if err != nil {
		return err
	}
	for attempt := 1; ; attempt++ {
		failure := s.Gate.WriteAcross(ctx, t.scopeOf(id).Union(do.alsoLock(id)), func(tx *postgres.Tx) error {
			if present, err := t.idOf(ctx, tx, externalID); err != nil || present != id {
				return cmp.Or(err, takenExternalID(t))
			}
			if id != "" {
				return do.update(tx, id)
			}
			created, err := do.create(tx)
			if err != nil {
				return err
			}
			return t.setExternalID(ctx, tx, created, &externalID)
		})
		if fault.As(failure) == nil || attempt == maxAttempts {
			return failure
		}
		tried := id
		if id, err = t.idOf(ctx, s.DB, externalID); err != nil || id == tried {
			return cmp.Or(err, failure)
		}
	}
}
