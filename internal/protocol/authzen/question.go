package authzen

import (
	"cmp"

	"github.com/orgdeck/orgdeck/internal/access"
)

const (
	projectType = "project"
	// enterAction asks whether an account may enter a project at all.
	enterAction = "enter"
)

// entity is a subject or a resource.
type entity struct {
	Type string `json:"type"`
	ID   string `json:"id"`
}

// question is what a request asks. In a search, the part that is searched for is empty.
type question struct {
	Subject, Resource entity
	Action            string
}

// part names a member of a request.
type part string

const (
	noPart   part = ""
	subject  part = "subject"
	resource part = "resource"
	action   part = "action"
)

// readQuestion reads a request, or one item of a batch. A part that it lacks is taken whole from
// defaults. Of the part that is searched for, only the type is read.
func readQuestion(request, defaults object, searched part) (q question, err error) {
	read := func(p part, field string) string {
		holder := request
		if !request.has(string(p)) && defaults.has(string(p)) {
			holder = defaults
		}
		found, notObject := holder.object(string(p))
		_, badProperties := found.object("properties")
		text, badText := found.text(field)
		err = cmp.Or(err, holder.require(string(p)), notObject, badText, badProperties)
		return text
	}
	q.Subject.Type = read(subject, "type")
	if searched != subject {
		q.Subject.ID = read(subject, "id")
	}
	if searched != action {
		q.Action = read(action, "name")
	}
	q.Resource.Type = read(resource, "type")
	if searched != resource {
		q.Resource.ID = read(resource, "id")
	}
	_, badContext := request.object("context")
	return q, cmp.Or(err, badContext)
}

// translate returns the question as the gate takes it, or else the denial for a type or an action that
// Orgdeck does not have.
func (s *Service) translate(q question) (access.Ask, *decision) {
	ask := access.Ask{AccountID: q.Subject.ID, ProjectID: q.Resource.ID}
	switch {
	case q.Subject.Type != "account" && q.Subject.Type != "user":
		return ask, deny("UNKNOWN_TYPE", "The subject's type must be `account` or `user`.")
	case q.Resource.Type != projectType:
		return ask, deny("UNKNOWN_TYPE", "The resource's type must be `project`.")
	// If the catalogue has a permission named `enter`, the action means that permission. Otherwise
	// everyone who may enter would seem to hold it.
	case s.Gate.KnowsPermission(q.Action):
		ask.Permission = &q.Action
	case q.Action != enterAction:
		return ask, deny("UNKNOWN_ACTION", "The action must be `enter` or a permission of the catalogue.")
	}
	return ask, nil
}
