package modeltest

import (
	"encoding/json"
	"maps"
	"strings"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// label is what an account, an organization and a project are called, and what a backend keeps on them.
type label struct {
	name, externalID string
	metadata         args
}

func (l *label) labelled() *label { return l }

type labelledEntity interface {
	entity
	labelled() *label
}

// externalIDs are shared by the three types, since an ID is unique only within one. Two differ only in case.
var externalIDs = []string{"u1", "U1", "external:ü 2"}

var labelMoves = []move{
	{"setExternalId", 10, func(s *step) {
		s.service()
		externalID := ""
		if !s.oneIn(6) {
			externalID = s.externalID()
		}
		id, target := s.labelTarget(externalID)
		s.refuse(s.as.operator() != nil && strings.HasPrefix(id, "acc_"),
			"an operator adopts no account", fault.Forbidden)
		arguments := args{"id": id, "externalId": externalID}
		if externalID == "" && s.oneIn(2) {
			s.refuse(true, "an empty external ID", fault.BadInput)
		} else if externalID == "" {
			arguments["externalId"] = nil
		}
		s.prefer(externalID != "", target.externalID == "")
		s.send(arguments, "", func(value) { target.externalID = externalID })
	}},
	{"updateMetadata", 5, func(s *step) {
		s.service()
		id, target := s.labelTarget("")
		patch := s.patch()
		result, isObject := merged(target.metadata, patch).(args)
		s.refuse(!isObject, "not an object", fault.BadInput)
		text, _ := json.Marshal(result)
		s.refuse(len(text) > 8192, "too large", fault.BadInput)
		s.refuse(depth(result) > 10, "too deep", fault.BadInput)
		s.prefer(len(target.metadata) > 0, len(result) > 0)
		s.send(args{"id": id, "patch": patch}, "", func(value) { target.metadata = result })
	}},
}

func (s *step) externalID() string {
	if s.oneIn(12) {
		s.refuse(true, "too long an external ID", fault.BadInput)
		return strings.Repeat("x", 256)
	}
	return oneOf(s, externalIDs...)
}

// known returns the one that has an external ID, or nil.
func known[T labelledEntity](all []T, externalID string) T {
	return find(all, func(it T) bool { return externalID != "" && it.labelled().externalID == externalID })
}

// labelTarget draws an account, an organization or a project. The step expects a refusal if that object
// may not get the external ID.
func (s *step) labelTarget(externalID string) (string, *label) {
	switch s.dice.IntN(10) {
	case 0:
		s.refuse(true, "an object of another type", fault.NotFound)
		return pick(s, s.members).id, &label{}
	case 1, 2:
		org := pickToLabel(s, s.organizations, externalID)
		return org.id, &org.label
	case 3, 4, 5:
		p := pickToLabel(s, s.projects, externalID)
		return p.id, &p.label
	default:
		a := pickToLabel(s, s.accounts, externalID)
		s.refuse(externalID != "" && !a.verified, "an unverified account", fault.EmailNotVerified)
		return a.id, &a.label
	}
}

func pickToLabel[T labelledEntity](s *step, all []T, externalID string) T {
	var none T
	it, holder := pick(s, all), known(all, externalID)
	s.refuse(it.base().gone, "it has ended", fault.NotFound)
	s.refuse(holder != none && holder != it, "the external ID is taken", fault.AlreadyExists)
	return it
}

// reference draws one of the ways to name an object: by its ID or, if it has one, by its external ID.
func (s *step) reference(it thing, l label) string {
	if !it.gone && l.externalID != "" && s.oneIn(2) {
		return "external:" + l.externalID
	}
	return it.id
}

// bulk fits into metadata once, but not twice.
var bulk = strings.Repeat("m", 5000)

func (s *step) patch() any {
	if s.oneIn(12) {
		return oneOf[any](s, "text", []any{1})
	}
	patch := args{}
	for range 2 {
		patch[oneOf(s, "a", "b", "ç")] = oneOf[any](s, nil, nil, 7, "it's \"text\"", []any{args{"kept": nil}}, bulk,
			args{"x": true}, args{"x": nil, "y": 1.5}, nineLevels, args{"in": nineLevels})
	}
	return patch
}

var nineLevels = func() (nested any) {
	nested = 1
	for range 9 {
		nested = args{"in": nested}
	}
	return nested
}()

// merged applies a JSON merge patch to a copy of the target.
func merged(target, patch any) any {
	changes, isObject := patch.(args)
	if !isObject {
		return patch
	}
	result := args{}
	if members, isObject := target.(args); isObject {
		maps.Copy(result, members)
	}
	for key, change := range changes {
		if result[key] = merged(result[key], change); change == nil {
			delete(result, key)
		}
	}
	return result
}

// depth counts the levels of objects. The lists in patch are too shallow to matter.
func depth(v any) (levels int) {
	members, isObject := v.(args)
	if !isObject {
		return 0
	}
	for _, inner := range members {
		levels = max(levels, depth(inner))
	}
	return levels + 1
}
