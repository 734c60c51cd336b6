package main

import (
	"context"
	"fmt"
	"net/http"
)

// maxQuestions is how many questions one call to check may ask.
const maxQuestions = 100

// question asks whether an account holds a permission in a project.
type question struct {
	AccountID  string `json:"accountId"`
	ProjectID  string `json:"projectId"`
	Permission string `json:"permission"`
	SessionID  string `json:"sessionId,omitempty"`
}

// allows reports whether Orgdeck answers a question with yes. After an error, the answer is no.
func (c client) allows(ctx context.Context, q question) (bool, error) {
	answers, err := c.check(ctx, []question{q})
	return err == nil && answers[0].Allowed, err
}

type answer struct{ Allowed bool }

// check returns an answer for each question, in their order.
func (c client) check(ctx context.Context, questions []question) ([]answer, error) {
	const query = `query ($questions: [AccessQuestion!]!) { check(questions: $questions) { allowed } }`
	var data struct{ Check []answer }
	if err := c.do(ctx, query, variables{"questions": questions}, &data); err != nil {
		return nil, err
	}
	if len(data.Check) != len(questions) {
		return nil, fmt.Errorf("check gave %d answers to %d questions", len(data.Check), len(questions))
	}
	return data.Check, nil
}

// require lets a request through if its user holds the permission in the site that its path names.
func (a *app) require(permission string, next http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		allowed, err := a.orgdeck.allows(r.Context(), question{
			AccountID:  "external:" + userOf(r).id,
			ProjectID:  "external:" + r.PathValue("site"),
			Permission: permission,
		})
		switch {
		case err != nil:
			fail(w, err)
		case !allowed:
			http.Error(w, "You lack "+permission+" in this site.", http.StatusForbidden)
		default:
			next(w, r)
		}
	}
}
