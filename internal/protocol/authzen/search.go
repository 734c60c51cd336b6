package authzen

import (
	"context"
	"slices"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

// found is the answer to a search.
type found struct {
	Page struct {
		NextToken string `json:"next_token"`
		Count     int    `json:"count"`
	} `json:"page"`
	Results []any `json:"results"`
}

// candidate is an account, a project or an action that a search examines. The gate's lists hold
// everyone with a way in, so some candidates are not allowed.
type candidate struct {
	result  any
	allowed bool
	cursor  string
}

// lister returns the next of a search's candidates, and whether more follow.
type lister func(ctx context.Context, q question, args paging.Args) (candidates []candidate, more bool, err error)

// search returns the endpoint that searches for one part of a question.
func (s *Service) search(searched part, list lister) answerer {
	return func(ctx context.Context, caller *access.Caller, body object) (any, error) {
		q, err := readQuestion(body, object{}, searched)
		if err != nil {
			return nil, err
		}
		at, err := readPosition(body, q, searched)
		if err != nil {
			return nil, err
		}
		known, kind := &q.Resource.ID, dbmodels.KindProject
		if searched == resource {
			known, kind = &q.Subject.ID, dbmodels.KindAccount
		}
		if *known, err = s.Gate.Resolve(ctx, kind, *known); err != nil || *known == "" {
			return &found{Results: []any{}}, err
		}
		standing, err := s.Gate.Standing(ctx, caller, *known)
		if err != nil {
			return nil, err
		}

		turn := s.Gate.NewTurn()
		defer turn.Release()
		return fillPage(at, func(args paging.Args) ([]candidate, bool, error) {
			if err := turn.Take(ctx, caller, standing.ScopeID); err != nil {
				return nil, false, err
			}
			return list(ctx, q, args)
		})
	}
}

// fillPage collects allowed candidates until it meets one that does not fit, or has examined
// maxCandidates. So a page can be short, or even empty, although more follow.
func fillPage(at position, next func(paging.Args) ([]candidate, bool, error)) (*found, error) {
	page := &found{Results: []any{}}
	for range maxCandidates / paging.MaxSize {
		candidates, more, err := next(paging.Args{First: new(paging.MaxSize), After: at.After})
		if refusal := fault.As(err); refusal != nil && refusal.Field == "after" {
			return nil, badToken()
		}
		if err != nil {
			return nil, err
		}
		for _, c := range candidates {
			if c.allowed && page.Page.Count == at.Limit {
				page.Page.NextToken = at.token()
				return page, nil
			}
			at.After = &c.cursor
			if c.allowed {
				page.Results = append(page.Results, c.result)
				page.Page.Count++
			}
		}
		if !more {
			return page, nil
		}
	}
	page.Page.NextToken = at.token()
	return page, nil
}

func (s *Service) listAccounts(ctx context.Context, q question, args paging.Args) ([]candidate, bool, error) {
	ask, denial := s.translate(q)
	if denial != nil {
		return nil, false, nil
	}
	pages, err := s.Gate.People(ctx, []string{ask.ProjectID}, args, nil)
	if err != nil {
		return nil, false, err
	}
	var candidates []candidate
	for _, edge := range pages[0].Edges() {
		account := entity{q.Subject.Type, edge.Node.Account.ID}
		candidates = append(candidates, candidate{account, edge.Node.Permits(ask.Permission), edge.Cursor})
	}
	return candidates, pages[0].PageInfo().HasNextPage, nil
}

func (s *Service) listProjects(ctx context.Context, q question, args paging.Args) ([]candidate, bool, error) {
	ask, denial := s.translate(q)
	if denial != nil {
		return nil, false, nil
	}
	pages, err := s.Gate.Enterable(ctx, []string{ask.AccountID}, args, access.EnterableFilter{})
	if err != nil {
		return nil, false, err
	}
	edges := pages[0].Edges()
	asks := slices.Repeat([]access.Ask{ask}, len(edges))
	for i, edge := range edges {
		asks[i].ProjectID = edge.Node.ID
	}
	answers, err := s.Gate.BareAnswers(ctx, asks)
	if err != nil {
		return nil, false, err
	}
	candidates := make([]candidate, len(edges))
	for i, edge := range edges {
		candidates[i] = candidate{entity{projectType, edge.Node.ID}, answers[i].Allowed, edge.Cursor}
	}
	return candidates, pages[0].PageInfo().HasNextPage, nil
}

// listActions lists the actions by name, which also serves as their cursor.
func (s *Service) listActions(ctx context.Context, q question, args paging.Args) ([]candidate, bool, error) {
	q.Action = enterAction
	ask, denial := s.translate(q)
	if denial != nil {
		return nil, false, nil
	}
	answers, err := s.Gate.Answers(ctx, []access.Ask{ask})
	if err != nil {
		return nil, false, err
	}
	var names []string
	if answers[0].Access != nil {
		names = append(names, answers[0].Access.Permissions...)
	}
	if answers[0].Allowed {
		names = append(names, enterAction)
	}
	slices.Sort(names)
	var candidates []candidate
	for _, name := range slices.Compact(names) {
		if args.After == nil || name > *args.After {
			candidates = append(candidates, candidate{map[string]string{"name": name}, true, name})
		}
	}
	return candidates, false, nil
}
