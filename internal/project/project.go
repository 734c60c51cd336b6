// Package project holds the rules of projects: their settings, roles, collaborators and transfers.
package project

import (
	"context"
	"strconv"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/invitation"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// Service holds the rules of projects.
type Service struct {
	DB          *postgres.DB
	Gate        *access.Gate
	Mail        *mail.Mailer
	Catalog     *catalog.Catalog
	Billing     *billing.Service
	Invitations *invitation.Service
}

// Create makes a project with the catalogue's default roles.
func (s *Service) Create(ctx context.Context, scopeID, name string) (*dbmodels.Project, error) {
	name, err := input.Name("name", name)
	if err != nil {
		return nil, err
	}
	project := &dbmodels.Project{Named: dbmodels.Name(name), ScopeID: scopeID}
	return project, s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		if err := s.Billing.RoomForProject(ctx, tx, scopeID, 0); err != nil {
			return err
		}
		project.Record = dbmodels.KindProject.NewRecord(tx.Now)
		var roles []*dbmodels.ProjectRole
		for _, role := range s.Catalog.DefaultRoles {
			roles = append(roles, &dbmodels.ProjectRole{
				Record: dbmodels.KindProjectRole.NewRecord(tx.Tick()), Named: dbmodels.Name(role.Name),
				ProjectID: project.ID, FullPrivileges: role.FullPrivileges, Permissions: append([]string{}, role.Permissions...),
			})
		}
		event.Record(ctx, tx, event.Event{Action: event.ProjectCreated, Project: project, After: settingsOf(project)})
		return tx.Insert(ctx, project, &roles)
	})
}

// Update changes the settings that are given.
func (s *Service) Update(ctx context.Context, id string, name *string, requiresTwoFactor *bool) (project *dbmodels.Project, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		standing := access.StandingTo(ctx, id)
		project = standing.Project
		before := settingsOf(project)
		if name != nil {
			cleaned, err := input.Name("name", *name)
			if err != nil {
				return err
			}
			project.Named = dbmodels.Name(cleaned)
		}
		if requiresTwoFactor != nil {
			if *requiresTwoFactor && !project.RequiresTwoFactor && !standing.Account.TwoFactor {
				return fault.TwoFactorRequired.On("requiresTwoFactor", "Turn on two-factor authentication for your own account first, or you would be shut out.")
			}
			project.RequiresTwoFactor = *requiresTwoFactor
		}
		event.RecordChange(ctx, tx, event.Event{Action: event.ProjectUpdated, Project: project, Before: before, After: settingsOf(project)})
		if err := tx.Update(ctx, project, "name", "name_key", "requires_two_factor"); err != nil {
			return err
		}
		return s.Invitations.Sweep(ctx, tx, id)
	})
	return project, err
}

// Delete removes a project with its roles, collaborators and invitations.
func (s *Service) Delete(ctx context.Context, id string) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		project := access.StandingTo(ctx, id).Project
		event.Record(ctx, tx, event.Event{Action: event.ProjectDeleted, Project: project, Before: settingsOf(project)})
		return tx.Delete(ctx, project)
	})
}

// In lists each scope's projects.
func (s *Service) In(ctx context.Context, scopeIDs []string, args paging.Args, search *string) ([]*paging.Page[*dbmodels.Project], error) {
	return paging.Of[dbmodels.Project](s.DB, paging.ByName, "project.scope_id = parent.id").
		Search(search, "project.name_key").Fetch(ctx, scopeIDs, args)
}

// RequireNone refuses to let a scope go while it holds projects.
func RequireNone(ctx context.Context, tx *postgres.Tx, scopeID, scopeName string) error {
	held, err := postgres.Exists[dbmodels.Project](ctx, tx, "scope_id = ?", scopeID)
	if held {
		return fault.InUse.New("%s still holds projects. Delete or transfer them first.", scopeName)
	}
	return err
}

func settingsOf(project *dbmodels.Project) event.Values {
	return event.Values{"name": project.Name, "requiresTwoFactor": strconv.FormatBool(project.RequiresTwoFactor)}
}
