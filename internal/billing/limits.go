package billing

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Usage is what a scope holds of the things that plans limit.
type Usage struct {
	Projects                      int
	CollaboratorsInFullestProject int
}

// Exceeds reports whether this is more than the plan allows.
func (u *Usage) Exceeds(plan *catalog.Plan) bool {
	return over(u.Projects, plan.MaxProjects) || over(u.CollaboratorsInFullestProject, plan.MaxCollaboratorsPerProject)
}

// Usages returns each scope's usage, in order.
func (s *Service) Usages(ctx context.Context, scopeIDs []string) ([]*Usage, error) {
	rows, err := s.DB.Pool.Query(ctx, `
		SELECT count(project.id), coalesce(max(
			(SELECT count(*) FROM collaborators WHERE project_id = project.id) +
			(SELECT count(*) FROM invitations WHERE project_id = project.id AND expires_at > $2)), 0)
		FROM unnest($1::text[]) WITH ORDINALITY AS scope (id, n)
		LEFT JOIN projects AS project ON project.scope_id = scope.id
		GROUP BY scope.n ORDER BY scope.n`, scopeIDs, s.DB.Now())
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, pgx.RowToAddrOfStructByPos[Usage])
}

// RoomForProject fails unless the scope's plan allows one more project. The transaction holds the scope's lock.
func (s *Service) RoomForProject(ctx context.Context, tx *postgres.Tx, scopeID string) error {
	plan, err := s.planOf(ctx, tx, scopeID)
	if err != nil || plan.MaxProjects == nil {
		return err
	}
	projects, err := postgres.Count[dbmodels.Project](ctx, tx, "scope_id = ?", scopeID)
	if err == nil && over(projects+1, plan.MaxProjects) {
		return fault.PlanLimit.New("The %s plan's limit on projects is %d. Delete a project, or move to a larger plan.",
			plan.Name, *plan.MaxProjects)
	}
	return err
}

// Seats says what to count besides a project's collaborators.
type Seats struct {
	// Pending counts its pending invitations.
	Pending bool
	// More is how many seats are about to be taken.
	More int
}

// RoomForSeats fails unless the plan of a project's scope allows its seats. The transaction holds the scope's lock.
func (s *Service) RoomForSeats(ctx context.Context, tx *postgres.Tx, project *dbmodels.Project, seats Seats) error {
	plan, err := s.planOf(ctx, tx, project.ScopeID)
	if err != nil || plan.MaxCollaboratorsPerProject == nil {
		return err
	}
	var taken int
	err = tx.NewRaw(`SELECT
		(SELECT count(*) FROM collaborators WHERE project_id = ?0) +
		(SELECT count(*) FROM invitations WHERE project_id = ?0 AND expires_at > ?1 AND ?2)`,
		project.ID, tx.Now, seats.Pending).Scan(ctx, &taken)
	if err == nil && over(taken+seats.More, plan.MaxCollaboratorsPerProject) {
		return fault.PlanLimit.New(
			"The %s plan's limit on collaborators in a project is %d, pending invitations included. "+
				"Remove one, or move to a larger plan.", plan.Name, *plan.MaxCollaboratorsPerProject)
	}
	return err
}

func over(count int, limit *int) bool { return limit != nil && count > *limit }

func (s *Service) planOf(ctx context.Context, tx *postgres.Tx, scopeID string) (*catalog.Plan, error) {
	var key string
	const query = "SELECT coalesce((SELECT plan FROM billings WHERE scope_id = $1), '')"
	err := tx.Pgx.QueryRow(ctx, query, scopeID).Scan(&key)
	return s.Catalog.StoredPlan(key), err
}
