package graph

import (
	"context"
	"slices"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/graph/endpoint"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/signin"
)

// view is what one query has read of its caller and their rights. It is filled on first use, and
// is never kept across a mutation, or from one event of a subscription to the next.
type view struct {
	s         *Services
	presented signin.Presented

	mu        sync.Mutex
	caller    *access.Caller
	standings map[string]*access.Standing

	positionsMu sync.Mutex
	positions   map[positionKey]*position

	// fetching lets the query run one fetch at a time, however many of its fields resolve at once.
	// It also guards turn.
	fetching sync.Mutex
	turn     access.Turn

	// ended is the error that closed a subscription's stream, if one did.
	ended error
}

type viewKey struct{}

func (s *Services) newView(presented signin.Presented) *view {
	return &view{s: s, presented: presented, turn: s.Gate.NewTurn()}
}

func viewOf(ctx context.Context) *view { return ctx.Value(viewKey{}).(*view) }

// reset drops all that was read, and ends the turn. No field may be resolving meanwhile.
func (v *view) reset() {
	v.caller, v.standings, v.positions = nil, nil, nil
	v.turn.Release()
}

// signedIn returns the caller, or refuses.
func (v *view) signedIn(ctx context.Context) (*access.Caller, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.caller == nil {
		caller, _, err := v.s.SignIn.Authenticate(ctx, v.presented)
		if err != nil {
			return nil, err
		}
		v.caller = caller
	}
	return v.caller, nil
}

// standing returns the caller's standing to an object.
func (v *view) standing(ctx context.Context, id string) (*access.Standing, error) {
	err := v.readStandings(ctx, []string{id})
	return v.known(id), err
}

// readStandings reads, in one round trip, the caller's standing to each object for which it is not known yet.
func (v *view) readStandings(ctx context.Context, ids []string) error {
	caller, err := v.signedIn(ctx)
	if err != nil {
		return err
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	missing := slices.DeleteFunc(slices.Clone(ids), func(id string) bool { return v.standings[id] != nil })
	slices.Sort(missing)
	standings, err := v.s.Gate.StandingsOf(ctx, caller, slices.Compact(missing))
	if err != nil {
		return err
	}
	if v.standings == nil {
		v.standings = make(map[string]*access.Standing, len(standings))
	}
	for _, standing := range standings {
		v.standings[standing.ID] = standing
	}
	return nil
}

// known returns a standing that has been read, or nil.
func (v *view) known(id string) *access.Standing {
	v.mu.Lock()
	defer v.mu.Unlock()
	return v.standings[id]
}

// takeTurn waits until the query may read a list in an object's scope. Hold v.fetching while calling it.
func (v *view) takeTurn(ctx context.Context, id string) error {
	standing, err := v.standing(ctx, id)
	if err != nil {
		return err
	}
	return v.turn.Take(ctx, standing.Caller, standing.ScopeID)
}

// views is the gqlgen extension that gives each operation its view, and each event of a subscription a new one.
type views struct{ s *Services }

func (views) ExtensionName() string                   { return "Views" }
func (views) Validate(graphql.ExecutableSchema) error { return nil }

func (e views) InterceptOperation(ctx context.Context, next graphql.OperationHandler) graphql.ResponseHandler {
	operation := graphql.GetOperationContext(ctx)
	first := e.s.newView(signin.PresentedIn(endpoint.Bearer(ctx), operation.Headers))
	first.caller = admittedKey(ctx)
	respond := next(context.WithValue(ctx, viewKey{}, first))
	if operation.Operation.Operation != ast.Subscription {
		return func(ctx context.Context) *graphql.Response {
			defer first.turn.Release()
			return respond(ctx)
		}
	}
	return func(ctx context.Context) *graphql.Response {
		ofEvent := e.s.newView(first.presented)
		defer ofEvent.turn.Release()
		response := respond(context.WithValue(ctx, viewKey{}, ofEvent))
		if response == nil && ctx.Err() == nil && first.ended != nil {
			return &graphql.Response{Errors: gqlerror.List{e.s.presentError(ctx, first.ended)}}
		}
		return response
	}
}
