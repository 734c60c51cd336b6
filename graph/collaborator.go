package graph

import (
	"context"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph/internal/model"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

func (r mutation) ChangeCollaboratorRole(
	ctx context.Context, collaboratorID, roleID string,
) (*dbmodels.Collaborator, error) {
	return r.s.Projects.ChangeCollaboratorRole(ctx, collaboratorID, roleID)
}

func (r mutation) RemoveCollaborator(ctx context.Context, collaboratorID string) (*string, error) {
	return &collaboratorID, r.s.Projects.RemoveCollaborator(ctx, collaboratorID)
}

func (r mutation) LeaveProject(ctx context.Context, id string) (*string, error) {
	return nullable(r.s.Projects.Leave(ctx, id))
}

func (r projectFields) Collaborators(
	ctx context.Context, parent *dbmodels.Project, first *int, after, search *string,
) (*model.CollaboratorConnection, error) {
	fetch := func(ids []string, args paging.Args) ([]*model.CollaboratorConnection, error) {
		return r.s.Projects.Collaborators(ctx, ids, args, search)
	}
	return pageOf(ctx, parent, first, after, fetch)
}

func (r collaboratorFields) Project(ctx context.Context, parent *dbmodels.Collaborator) (*dbmodels.Project, error) {
	return linked[dbmodels.Project](ctx, parent, func(c *dbmodels.Collaborator) string { return c.ProjectID })
}

func (r projectFields) CanLeave(ctx context.Context, parent *dbmodels.Project) (bool, error) {
	standing, err := standingTo(ctx, parent)
	return err == nil && standing.MayLeave(), err
}
