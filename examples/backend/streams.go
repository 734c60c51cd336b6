package main

import (
	"context"
	"log"
	"net/http"
	"slices"
	"sync"
)

// streams keeps the responses that stay open, so that each can be ended when its access is lost.
type streams struct {
	orgdeck client
	// open has a *stream as each key.
	open sync.Map
}

type stream struct {
	question question
	end      context.CancelFunc
}

// keep runs next for as long as the request's token is valid and its holder has the permission.
func (s *streams) keep(permission string, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		token := claimsOf(r)
		ctx, end := context.WithDeadline(r.Context(), token.ExpiresAt.Time)
		defer end()
		opened := &stream{end: end, question: question{
			AccountID: token.Subject, ProjectID: r.PathValue("project"),
			Permission: permission, SessionID: token.SessionID,
		}}
		// The stream is listed before it is checked, so that no change can fall between the two.
		s.open.Store(opened, nil)
		defer s.open.Delete(opened)

		switch allowed, err := s.orgdeck.allows(r.Context(), opened.question); {
		case err != nil:
			fail(w, err)
		case !allowed:
			http.Error(w, "You have lost access since this token was made.", http.StatusForbidden)
		default:
			next(w, r.WithContext(ctx))
		}
	}
}

// matching returns the streams of an account in a project. An empty ID matches all.
func (s *streams) matching(accountID, projectID string) (found []*stream) {
	for key := range s.open.Range {
		q := key.(*stream).question
		if (accountID == "" || accountID == q.AccountID) && (projectID == "" || projectID == q.ProjectID) {
			found = append(found, key.(*stream))
		}
	}
	return found
}

// recheck ends each of these streams unless Orgdeck says that it may go on.
func (s *streams) recheck(ctx context.Context, accountID, projectID string) {
	for batch := range slices.Chunk(s.matching(accountID, projectID), maxQuestions) {
		var questions []question
		for _, stream := range batch {
			questions = append(questions, stream.question)
		}
		answers, err := s.orgdeck.check(ctx, questions)
		if err != nil {
			log.Printf("ending %d streams that could not be checked: %v", len(batch), err)
		}
		for i, stream := range batch {
			if err != nil || !answers[i].Allowed {
				stream.end()
			}
		}
	}
}
