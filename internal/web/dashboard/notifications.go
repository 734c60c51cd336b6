package dashboard

import (
	"net/url"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func notificationsPage() page {
	return page{
		view: "notifications",
		load: func(v *visit) (outcome, error) {
			res, err := client.Notifications(v.ctx, v, v.cursor("after"), v.cursor("invitations"), v.cursor("offers"))
			return showFound(res.Me, err)
		},
		actions: actions{
			"accept":  acceptInvitation,
			"decline": declineInvitation,
			"mark-read": func(v *visit) (outcome, error) {
				_, err := client.MarkNotificationsRead(v.ctx, v)
				return outcome{}, err
			},
		},
	}
}

// subjectPath returns the path of the page for a notification's subject, or "" if it has none.
func subjectPath(s client.Subject) string {
	switch s.Typename {
	case "Project":
		return projectPath(s.Id)
	case "ProjectOffer":
		return "/offer?id=" + url.QueryEscape(s.Id)
	case "Organization", "Membership", "Collaborator", "Mandate", "TwoFactorResetRequest":
		return "/notifications/subject?id=" + url.QueryEscape(s.Id)
	default:
		return ""
	}
}
