package dashboard

import (
	"net/url"
	"slices"
	"strings"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

type auditView struct {
	Log                       *client.HistoryAuditLogAuditEventConnection
	Actors, Actions, Projects []choice
}

// ChangesToShow leaves out IDs, which are for programs, and what only repeats the subject's name.
func (auditView) ChangesToShow(event *client.AuditEvent) []*client.AuditChange {
	return slices.DeleteFunc(slices.Clone(event.Changes), func(change *client.AuditChange) bool {
		return strings.HasSuffix(change.Field, "Id") || change.Before+change.After == event.SubjectName
	})
}

func auditLogPage() page { return page{view: "audit-log", load: loadAuditLog} }

func loadAuditLog(v *visit) (outcome, error) {
	since, err := startOfDay("since", v.query("since"), 0)
	if err != nil {
		return outcome{}, err
	}
	until, err := startOfDay("until", v.query("until"), 1) // The last day counts whole.
	if err != nil {
		return outcome{}, err
	}
	res, err := client.AuditLog(v.ctx, v, v.slug(), v.inOrganization(), v.cursor("after"),
		v.query("actorId"), v.query("action"), v.query("projectId"), since, until)
	if err != nil {
		return outcome{}, err
	}

	view := auditView{Actors: []choice{{v.Me.Id, v.Me.Name}}}
	var history client.History
	switch {
	case res.Me != nil:
		history = &res.Me.HistoryAccount
	case res.Organization != nil:
		history = &res.Organization.HistoryOrganization
		for _, member := range res.Organization.Members.Nodes {
			view.Actors = withChoice(view.Actors, member.Account.Id, member.Account.Name)
		}
	default:
		return outcome{}, errNotFound
	}
	view.Log = history.GetAuditLog()
	for _, action := range res.AuditActions {
		view.Actions = append(view.Actions, choice{action, words(action)})
	}
	for _, project := range history.GetProjects().Nodes {
		view.Projects = withChoice(view.Projects, project.Id, project.Name)
	}
	// The log also names outsiders, former members and deleted projects.
	for _, event := range view.Log.Nodes {
		view.Actors = withChoice(view.Actors, event.Actor.AccountId, event.Actor.Name)
		view.Projects = withChoice(view.Projects, event.ProjectId, event.ProjectName)
	}
	view.Actors = withChoice(view.Actors, v.query("actorId"), "The chosen person")
	view.Projects = withChoice(view.Projects, v.query("projectId"), "The chosen project")
	return show(view), nil
}

// withChoice adds a choice that is not yet there.
func withChoice(choices []choice, value, label string) []choice {
	if value == "" || slices.ContainsFunc(choices, func(c choice) bool { return c.Value == value }) {
		return choices
	}
	return append(choices, choice{value, label})
}

func accessReviewPage() page {
	return page{view: "access-review", load: func(v *visit) (outcome, error) {
		res, err := client.AccessReview(v.ctx, v, v.slug(), v.cursor("after"), v.query("search"))
		return showFound(res.Organization, err)
	}}
}

// downloadAccessReview sends the browser to the API's own download, which streams the file.
func downloadAccessReview(v *visit) (outcome, error) {
	res, err := client.AccessReviewLink(v.ctx, v, v.slug())
	if err != nil || res.Organization == nil {
		return showFound(res.Organization, err)
	}
	link, err := url.Parse(res.Organization.AccessReviewCsvUrl)
	if err != nil {
		return outcome{}, err
	}
	return goTo(link.RequestURI()), nil
}
