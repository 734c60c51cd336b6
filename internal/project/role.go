package project

import (
	"context"
	"slices"
	"strings"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const maxRoles = 100

// CreateRole adds a role to a project.
func (s *Service) CreateRole(
	ctx context.Context, projectID, name string, permissions []string,
) (*dbmodels.ProjectRole, error) {
	role := &dbmodels.ProjectRole{ProjectID: projectID, Permissions: []string{}}
	return role, s.Gate.WriteTo(ctx, projectID, func(tx *postgres.Tx, standing *access.Standing) error {
		if err := s.define(standing, role, &name, permissions); err != nil {
			return err
		}
		count, err := postgres.Count[dbmodels.ProjectRole](ctx, tx, "project_id = ?", projectID)
		if err != nil {
			return err
		}
		if count >= maxRoles {
			return fault.BadInput.New("A project holds at most %d roles. Delete one first.", maxRoles)
		}
		role.Record = dbmodels.KindProjectRole.NewRecord(tx.Now)
		event.Record(ctx, tx, roleEvent(event.ProjectRoleCreated, standing, role, nil, definitionOf(role)))
		return explainTakenName(tx.Insert(ctx, role), role)
	})
}

// UpdateRole changes a role's name and its permissions. Either one stays as it is if it is nil.
func (s *Service) UpdateRole(
	ctx context.Context, id string, name *string, permissions []string,
) (role *dbmodels.ProjectRole, err error) {
	err = s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		if role, err = changeableRole(ctx, tx, standing); err != nil {
			return err
		}
		before := definitionOf(role)
		if err := s.define(standing, role, name, permissions); err != nil {
			return err
		}
		updated := roleEvent(event.ProjectRoleUpdated, standing, role, before, definitionOf(role))
		s.Changes.RecordIfChanged(ctx, tx, updated)
		return explainTakenName(tx.Update(ctx, role, "name", "name_key", "permissions"), role)
	})
	return role, err
}

// DeleteRole removes a role that no collaborator or pending invitation uses.
func (s *Service) DeleteRole(ctx context.Context, id string) error {
	return s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		role, err := changeableRole(ctx, tx, standing)
		if err != nil {
			return err
		}
		var used bool
		err = tx.NewRaw(`SELECT EXISTS (SELECT FROM collaborators WHERE project_id = ?0 AND role_id = ?1)
			OR EXISTS (SELECT FROM invitations WHERE project_id = ?0 AND project_role_id = ?1 AND expires_at > ?2)`,
			role.ProjectID, id, tx.Now).Scan(ctx, &used)
		if err != nil {
			return err
		}
		if used {
			return fault.InUse.On("id",
				"A collaborator or a pending invitation has the role %s. Give them another first.", role.Name)
		}
		event.Record(ctx, tx, roleEvent(event.ProjectRoleDeleted, standing, role, definitionOf(role), nil))
		return tx.Delete(ctx, role)
	})
}

// Roles are one project's roles, oldest first.
type Roles []*dbmodels.ProjectRole

// Roles returns each project's roles.
func (s *Service) Roles(ctx context.Context, projectIDs []string) ([]*Roles, error) {
	var roles []*dbmodels.ProjectRole
	err := s.DB.NewSelect().Model(&roles).Where("project_id IN (?)", bun.List(projectIDs)).
		OrderExpr("created_at, full_privileges DESC, name_key").Scan(ctx)
	byProject := make([]*Roles, len(projectIDs))
	for i := range byProject {
		byProject[i] = new(Roles)
	}
	for _, role := range roles {
		own := byProject[slices.Index(projectIDs, role.ProjectID)]
		*own = append(*own, role)
	}
	return byProject, err
}

func changeableRole(ctx context.Context, tx *postgres.Tx, standing *access.Standing) (*dbmodels.ProjectRole, error) {
	role, err := postgres.Get[dbmodels.ProjectRole](ctx, tx, standing.ID)
	switch {
	case err != nil:
		return nil, err
	case role.FullPrivileges:
		return nil, fault.Forbidden.On("id", "The role %s is fixed: it cannot be changed or deleted.", role.Name)
	}
	return role, standing.RequireCovers("id", role)
}

func (s *Service) define(
	standing *access.Standing, role *dbmodels.ProjectRole, name *string, permissions []string,
) error {
	if name != nil {
		cleaned, err := input.Name("name", *name)
		if err != nil {
			return err
		}
		role.Named = dbmodels.Name(cleaned)
	}
	if permissions == nil {
		return nil
	}
	known := s.Catalog.PermissionKeys()
	for _, key := range permissions {
		if !slices.Contains(known, key) {
			return fault.BadInput.On("permissions",
				"%.100q is not a permission. Choose from %s.", key, strings.Join(known, ", "))
		}
	}
	role.Permissions = slices.DeleteFunc(known, func(key string) bool { return !slices.Contains(permissions, key) })
	return standing.RequireCovers("permissions", role)
}

func explainTakenName(err error, role *dbmodels.ProjectRole) error {
	if postgres.Violates(err, "project_roles_name_is_unique") {
		return fault.AlreadyExists.On("name", "This project already has a role named %s.", role.Name)
	}
	return err
}

func definitionOf(role *dbmodels.ProjectRole) event.Values {
	return event.Values{"name": role.Name, "permissions": strings.Join(role.Permissions, " ")}
}

func roleEvent(
	action event.Action, standing *access.Standing, role *dbmodels.ProjectRole, before, after event.Values,
) event.Event {
	return event.Event{
		Action: action, Project: standing.Project, SubjectID: role.ID,
		SubjectName: role.Name, Before: before, After: after,
	}
}
