package authzen

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/orgdeck/orgdeck/internal/access"
)

// decision is the answer to one question.
type decision struct {
	Allowed bool           `json:"decision"`
	Context map[string]any `json:"context,omitempty"`
}

func deny(reason, message string) *decision {
	return &decision{Context: map[string]any{"reason": reason, "message": message}}
}

// malformed is the decision for an item of a batch that cannot be read.
func malformed(err error) *decision {
	return &decision{Context: map[string]any{
		"error": map[string]any{"status": http.StatusBadRequest, "message": err.Error()},
	}}
}

func decisionOf(ask access.Ask, answer *access.Answer) *decision {
	switch {
	case answer.Allowed:
		return &decision{Allowed: true}
	case answer.Access == nil:
		return deny("NOT_FOUND", "There is no such account, or no such project.")
	case answer.Access.Denial != nil:
		return deny(string(*answer.Access.Denial), answer.Access.Explanation())
	default:
		return deny("MISSING_PERMISSION", "May enter, but does not hold "+*ask.Permission+".")
	}
}

// decide fills in each decision that is still nil from the question at the same index, with one call
// to the gate.
func (s *Service) decide(ctx context.Context, questions []question, decisions []*decision) error {
	var (
		asks    []access.Ask
		indexes []int
	)
	for i, q := range questions {
		ask, denial := s.translate(q)
		if decisions[i] = cmp.Or(decisions[i], denial); decisions[i] == nil {
			asks, indexes = append(asks, ask), append(indexes, i)
		}
	}
	answers, err := s.Gate.Answers(ctx, asks)
	if err != nil {
		return err
	}
	for n, answer := range answers {
		decisions[indexes[n]] = decisionOf(asks[n], answer)
	}
	return nil
}

func (s *Service) evaluation(ctx context.Context, _ *access.Caller, body object) (any, error) {
	q, err := readQuestion(body, object{}, noPart)
	if err != nil {
		return nil, err
	}
	decisions := make([]*decision, 1)
	err = s.decide(ctx, []question{q}, decisions)
	return decisions[0], err
}

func (s *Service) evaluations(ctx context.Context, caller *access.Caller, body object) (any, error) {
	items, notArray := member[[]any](body, "evaluations", "an array")
	isLast, badSemantic := readSemantic(body)
	switch err := cmp.Or(notArray, badSemantic, checkDefaults(body)); {
	case err != nil:
		return nil, err
	case len(items) == 0:
		return s.evaluation(ctx, caller, body)
	case len(items) > access.MaxQuestions:
		return nil, badField("evaluations",
			fmt.Sprintf("has %d items, and the limit is %d", len(items), access.MaxQuestions))
	}

	questions, decisions := make([]question, len(items)), make([]*decision, len(items))
	for i, item := range items {
		path := fmt.Sprintf("evaluations[%d]", i)
		err := badField(path, "must be an object")
		if members, isObject := item.(map[string]any); isObject {
			questions[i], err = readQuestion(object{path, members}, body, noPart)
		}
		if err != nil {
			decisions[i] = malformed(err)
		}
	}
	// One statement for all is cheaper than one for each. So even a request that stops at the first denial
	// or permit has every question decided, and the list is cut afterwards.
	if err := s.decide(ctx, questions, decisions); err != nil {
		return nil, err
	}
	if last := slices.IndexFunc(decisions, isLast); last >= 0 {
		decisions = decisions[:last+1]
	}
	return map[string]any{"evaluations": decisions}, nil
}

// checkDefaults refuses a batch whose defaults are not objects, since that is no single item's error.
func checkDefaults(body object) error {
	for _, name := range []string{"subject", "action", "resource", "context"} {
		if _, err := body.object(name); err != nil {
			return err
		}
	}
	return nil
}

// readSemantic returns a function that reports whether a batch's answer ends with a decision.
func readSemantic(body object) (isLast func(*decision) bool, err error) {
	const name = "evaluations_semantic"
	options, err := body.object("options")
	switch options.members[name] {
	case nil, "execute_all":
		return func(*decision) bool { return false }, err
	case "deny_on_first_deny":
		return func(d *decision) bool { return !d.Allowed }, nil
	case "permit_on_first_permit":
		return func(d *decision) bool { return d.Allowed }, nil
	default:
		return nil, badField(options.pathOf(name), "must be execute_all, deny_on_first_deny or permit_on_first_permit")
	}
}
