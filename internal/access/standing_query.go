package access

import (
	"context"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// Question asks for one caller's standing to the object with an ID.
type Question struct {
	Caller *Caller
	ID     string
}

// statement returns the SQL that answers the question, or nil if none is needed. A person has no rights
// over another account, whether or not it exists, so only a service key needs an account looked up.
func (q Question) statement() *statement {
	kind := dbmodels.KindOf(q.ID)
	if kind == dbmodels.KindAccount && q.Caller.Account != nil {
		return nil
	}
	return callerStatements[kind]
}

// Standing returns a caller's standing to one object. Requests that ask at the same moment share a statement.
func (g *Gate) Standing(ctx context.Context, caller *Caller, id string) (*Standing, error) {
	if q := (Question{caller, id}); q.statement() != nil {
		return g.standings.Get(ctx, q)
	}
	return g.StandingIn(ctx, g.db.Reserved, caller, id)
}

// StandingsOf returns a caller's standing to each object.
func (g *Gate) StandingsOf(ctx context.Context, caller *Caller, ids []string) ([]*Standing, error) {
	if len(ids) == 1 {
		standing, err := g.Standing(ctx, caller, ids[0])
		return []*Standing{standing}, err
	}
	questions := make([]Question, len(ids))
	for i, id := range ids {
		questions[i] = Question{caller, id}
	}
	return g.Standings(ctx, g.db.Pool, questions...)
}

// StandingIn returns a caller's standing to one object, as a transaction or a pool sees it.
func (g *Gate) StandingIn(ctx context.Context, db postgres.Querier, caller *Caller, id string) (*Standing, error) {
	standings, err := g.Standings(ctx, db, Question{caller, id})
	if err != nil {
		return nil, err
	}
	return standings[0], nil
}

// Standings answers each question, in one round trip.
func (g *Gate) Standings(ctx context.Context, db postgres.Querier, questions ...Question) ([]*Standing, error) {
	var batch pgx.Batch
	standings := g.queueStandings(&batch, questions)
	if err := send(ctx, db, &batch); err != nil {
		return nil, err
	}
	for _, s := range standings {
		s.applyLimits()
	}
	return standings, nil
}

// queueStandings returns standings that are filled in once the batch has run. Call applyLimits on each then.
func (g *Gate) queueStandings(batch *pgx.Batch, questions []Question) []*Standing {
	standings := make([]*Standing, len(questions))
	groups := map[*statement][]*Standing{}
	for i, q := range questions {
		s := &Standing{Caller: q.Caller, ID: q.ID, gate: g}
		standings[i] = s
		if q.ID == q.Caller.AccountID() {
			s.ScopeID, s.holder = q.ID, q.ID
		} else if statement := q.statement(); statement != nil {
			groups[statement] = append(groups[statement], s)
		}
	}
	for statement, group := range groups {
		accountIDs, ids := make([]string, len(group)), make([]string, len(group))
		for i, s := range group {
			accountIDs[i], ids[i] = s.Caller.AccountID(), s.ID
		}
		batch.Queue(statement.sql, accountIDs, ids).Query(func(rows pgx.Rows) error {
			return g.scanStandings(rows, statement, func(i int) *Standing { return group[i] })
		})
	}
	return standings
}

// Pair is an account, and an organization or a project.
type Pair struct{ AccountID, ID string }

// StandingsOfAccounts returns, for each pair, the account's standing to the object. It is nil if
// either does not exist.
func (g *Gate) StandingsOfAccounts(ctx context.Context, db postgres.Querier, pairs []Pair) ([]*Standing, error) {
	var batch pgx.Batch
	standings := make([]*Standing, len(pairs))
	g.queuePairs(&batch, pairs, standings, projectPairs)
	g.queuePairs(&batch, pairs, standings, organizationPairs)
	return standings, send(ctx, db, &batch)
}

// queuePairs has the batch fill in the standings of those pairs whose object is of a statement's kind.
func (g *Gate) queuePairs(batch *pgx.Batch, pairs []Pair, into []*Standing, statement *statement) {
	var (
		accountIDs, ids []string
		positions       []int
	)
	for i, pair := range pairs {
		// An external ID has no kind, and is taken for a project's.
		toProject := dbmodels.KindOf(pair.ID) != dbmodels.KindOrganization
		if toProject == statement.withProject {
			accountIDs, ids = append(accountIDs, searchable(pair.AccountID)), append(ids, searchable(pair.ID))
			positions = append(positions, i)
		}
	}
	if len(positions) == 0 {
		return
	}
	batch.Queue(statement.sql, accountIDs, ids).Query(func(rows pgx.Rows) error {
		return g.scanStandings(rows, statement, func(i int) *Standing {
			if into[positions[i]] == nil {
				into[positions[i]] = &Standing{ID: ids[i], gate: g}
			}
			return into[positions[i]]
		})
	})
}

func send(ctx context.Context, db postgres.Querier, batch *pgx.Batch) error {
	if batch.Len() == 0 {
		return nil
	}
	return db.SendBatch(ctx, batch).Close()
}

// scanStandings reads a statement's rows. standingAt returns the standing for a position in its arguments.
func (g *Gate) scanStandings(rows pgx.Rows, statement *statement, standingAt func(int) *Standing) error {
	var (
		row     standingRow
		targets []any
		now     = g.db.Now()
	)
	for _, part := range statement.parts {
		targets = append(targets, part.targets(&row)...)
	}
	_, err := pgx.ForEachRow(rows, targets, func() error {
		if row.expiresAt != nil && !now.Before(*row.expiresAt) {
			return nil
		}
		s := standingAt(row.n - 1)
		s.ScopeID, s.scopeSuspended, s.readAt = row.scopeID, row.scopeSuspended, now
		s.holder, s.MemberRole = row.holder, row.memberRole
		if statement.withAccount {
			s.Caller = &Caller{Account: new(row.account), Suspended: row.accountSuspended}
		}
		if statement.withProject {
			row.project.ScopeID = row.scopeID
			s.Project = new(row.project)
		}
		if row.path != nil {
			s.grants = append(s.grants, g.grantOf(&row))
		}
		return nil
	})
	return err
}

func (g *Gate) grantOf(row *standingRow) Grant {
	grant := row.grant
	grant.Path = *row.path
	if row.fullPrivileges != nil {
		grant.Role = new(row.role)
		grant.Role.ProjectID, grant.Role.FullPrivileges = row.project.ID, *row.fullPrivileges
	}
	grant.Permissions = g.PermissionsOf(grant.Role)
	return grant
}
