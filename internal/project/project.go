// Package project holds the rules of projects: their settings, roles, collaborators and transfers.
package project

import (
	"context"
	"strconv"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/access/change"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// Service holds the rules of projects.
type Service struct {
	DB      *postgres.DB
	Gate    *access.Gate
	Changes change.Recorder
	Mail    *mail.Mailer
	Catalog *catalog.Catalog
	Billing *billing.Service
}

// Create makes a project with the catalogue's default roles.
func (s *Service) Create(ctx context.Context, scopeID, name string) (project *dbmodels.Project, err error) {
	err = s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		project, err = s.CreateIn(ctx, tx, scopeID, name)
		return err
	})
	return project, err
}

// CreateIn is Create in a transaction that holds the scope's lock.
func (s *Service) CreateIn(ctx context.Context, tx *postgres.Tx, scopeID, name string) (*dbmodels.Project, error) {
	name, err := input.Name("name", name)
	if err != nil {
		return nil, err
	}
	if err := s.Billing.RoomForProject(ctx, tx, scopeID); err != nil {
		return nil, err
	}
	project := &dbmodels.Project{
		Record: dbmodels.KindProject.NewRecord(tx.Now), Named: dbmodels.Name(name), ScopeID: scopeID,
	}
	var roles []*dbmodels.ProjectRole
	for _, role := range s.Catalog.DefaultRoles {
		roles = append(roles, &dbmodels.ProjectRole{
			Record: dbmodels.KindProjectRole.NewRecord(tx.Tick()), Named: dbmodels.Name(role.Name),
			ProjectID: project.ID, FullPrivileges: role.FullPrivileges,
			Permissions: append([]string{}, role.Permissions...),
		})
	}
	s.Changes.Record(ctx, tx, event.Event{Action: event.ProjectCreated, Project: project, After: settingsOf(project)})
	return project, tx.Insert(ctx, project, &roles)
}

// Settings are the changes to make to a project. What is nil stays as it is.
type Settings struct {
	Name              *string
	RequiresTwoFactor *bool
}

// Update changes a project's settings.
func (s *Service) Update(ctx context.Context, id string, settings Settings) (project *dbmodels.Project, err error) {
	err = s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		project = standing.Project
		return s.UpdateIn(ctx, tx, standing, settings)
	})
	return project, err
}

// UpdateIn is Update for the project of a standing that was read under its scope's lock.
func (s *Service) UpdateIn(ctx context.Context, tx *postgres.Tx, standing *access.Standing, settings Settings) error {
	project := standing.Project
	before := settingsOf(project)
	if settings.Name != nil {
		name, err := input.Name("name", *settings.Name)
		if err != nil {
			return err
		}
		project.Named = dbmodels.Name(name)
	}
	if required := settings.RequiresTwoFactor; required != nil {
		if err := standing.RequireMaySetTwoFactor(*required); err != nil {
			return err
		}
		project.RequiresTwoFactor = *required
	}
	s.Changes.RecordIfChanged(ctx, tx, event.Event{
		Action: event.ProjectUpdated, Project: project, Before: before, After: settingsOf(project),
	})
	return tx.Update(ctx, project, "name", "name_key", "requires_two_factor")
}

// Delete removes a project with its roles, collaborators and invitations.
func (s *Service) Delete(ctx context.Context, id string) error {
	return s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		project := standing.Project
		deleted := event.Event{Action: event.ProjectDeleted, Project: project, Before: settingsOf(project)}
		s.Changes.Record(ctx, tx, deleted)
		return tx.Delete(ctx, project)
	})
}

var projectList = paging.Of[dbmodels.Project](paging.ByName,
	postgres.Select[dbmodels.Project]().Where("scope_id = parent.id")).Prepared()

// In lists each scope's projects.
func (s *Service) In(
	ctx context.Context, scopeIDs []string, args paging.Args, search *string,
) ([]*paging.Page[*dbmodels.Project], error) {
	return projectList.Search(search, "name_key").Fetch(ctx, s.DB, scopeIDs, args)
}

// RequireNone returns an error if a scope that is about to be deleted still holds projects.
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
