package access

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// MaxQuestions is how many questions one call of Answers takes.
const MaxQuestions = 100

// Ask is a backend's question: may this account do this in this project?
type Ask struct {
	// AccountID and ProjectID may also be given as `external:` and the product's own ID.
	AccountID, ProjectID string
	// Permission is nil if the question is whether the account may enter.
	Permission *string
	// SessionID, if set, is a credential that must still be alive and stand for the account.
	SessionID *string
}

// Answer is the answer to an Ask.
type Answer struct {
	Allowed bool
	// Access is nil if the account or the project does not exist, or the session has ended.
	Access *Decision
}

// Answers answers each question from the present state, in one statement. Questions that name a session
// add the statements that read credentials, in the same round trip.
func (g *Gate) Answers(ctx context.Context, asks []Ask) ([]*Answer, error) {
	return g.answer(ctx, asks, g.withAccess)
}

// BareAnswers is Answers that leaves out each Access, and so need not read what would show or explain it.
func (g *Gate) BareAnswers(ctx context.Context, asks []Ask) ([]*Answer, error) {
	answers, err := g.answer(ctx, asks, g.withoutAccess)
	for _, answer := range answers {
		answer.Access = nil
	}
	return answers, err
}

// answerer answers questions with one of the statements. Single questions that arrive together share a run of it.
type answerer struct {
	statement *statement
	shared    *postgres.Shared[Ask, *Answer]
}

func (g *Gate) newAnswerer(s *statement) answerer {
	return answerer{s, postgres.NewShared(func(ctx context.Context, asks []Ask) ([]*Answer, error) {
		return g.fetchAnswers(ctx, g.db.Reserved, s, asks)
	})}
}

func (g *Gate) answer(ctx context.Context, asks []Ask, by answerer) ([]*Answer, error) {
	if len(asks) > MaxQuestions {
		return nil, fault.BadInput.On("questions", "There are %d questions; the most is %d.", len(asks), MaxQuestions)
	}
	for i, ask := range asks {
		if ask.Permission != nil && !g.KnowsPermission(*ask.Permission) {
			return nil, fault.BadInput.On("questions", "The permission %.100q in question %d is not in the catalogue. "+
				"`projectPermissions` lists them.", *ask.Permission, i+1)
		}
	}
	if len(asks) != 1 { // A long list would hold up the single questions that shared its statement.
		return g.fetchAnswers(ctx, g.db.Pool, by.statement, asks)
	}
	answer, err := by.shared.Get(ctx, asks[0])
	if err != nil {
		return nil, err
	}
	return []*Answer{answer}, nil
}

// KnowsPermission reports whether the catalogue has a project permission with this key.
func (g *Gate) KnowsPermission(key string) bool { return slices.Contains(g.permissions, key) }

func (g *Gate) fetchAnswers(ctx context.Context, db postgres.Querier, s *statement, asks []Ask) ([]*Answer, error) {
	var (
		batch pgx.Batch
		pairs = make([]Pair, len(asks))
		refs  []Ref
	)
	for i, ask := range asks {
		pairs[i] = Pair{AccountID: ask.AccountID, ID: ask.ProjectID}
		if ask.SessionID != nil {
			refs = append(refs, Ref{CredentialID: *ask.SessionID, ActFor: ask.AccountID})
		}
	}
	standings := make([]*Standing, len(asks))
	g.queuePairs(&batch, pairs, standings, s)
	sessions := queueCallers(&batch, refs, g.db.Now())
	if err := send(ctx, db, &batch); err != nil {
		return nil, err
	}

	answers := make([]*Answer, len(asks))
	for i, ask := range asks {
		standing := standings[i]
		if ask.SessionID != nil {
			standing, sessions = standing.within(sessions[0]), sessions[1:]
		}
		answers[i] = &Answer{}
		if standing != nil {
			d := standing.Decision()
			answers[i].Access, answers[i].Allowed = d, d.Permits(ask.Permission)
		}
	}
	return answers, nil
}

// within returns an account's standing as one of its credentials has it. It returns nil if the credential
// has ended, or does not stand for that account.
func (s *Standing) within(found *foundCaller) *Standing {
	caller, refusal := found.caller()
	if s == nil || refusal != nil || caller.AccountID() != s.Caller.AccountID() {
		return nil
	}
	s.Caller.Limits = caller.Limits
	s.applyLimits()
	return s
}
