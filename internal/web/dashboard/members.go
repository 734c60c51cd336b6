package dashboard

import (
	"encoding/base64"
	"errors"
	"io"
	"net/http"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

// Roles lists the roles that a member of this organization can have, the weakest first.
func (s scope) Roles() []choice {
	roles := []client.OrganizationRole{client.OrganizationRoleViewer}
	if s.Organization.Partner {
		roles = append(roles, client.OrganizationRoleDeveloper, client.OrganizationRoleProjectsManager)
	}
	var choices []choice
	for _, role := range append(roles, client.OrganizationRoleOwner) {
		choices = append(choices, choice{string(role), roleName(role)})
	}
	return choices
}

func (v *visit) postedRole() client.OrganizationRole { return client.OrganizationRole(v.field("role")) }

func (v *visit) loadMembers(slug string) (outcome, error) {
	res, err := client.Members(v.ctx, v, slug, v.cursor("after"), v.query("search"),
		client.OrganizationRole(v.query("role")), v.cursor("invitations"), v.cursor("resets"))
	return showFound(res.Organization, err)
}

func membersPage() page {
	return page{
		view: "members",
		load: func(v *visit) (outcome, error) { return v.loadMembers(v.slug()) },
		actions: actions{
			"invite": func(v *visit) (outcome, error) {
				_, err := client.InviteMember(v.ctx, v, v.Scope.ID, v.field("email"), v.postedRole())
				return done("An invitation is on its way to %s.", v.field("email")), err
			},
			"revoke": func(v *visit) (outcome, error) {
				_, err := client.RevokeMemberInvitation(v.ctx, v, v.field("id"))
				return done("The invitation is withdrawn."), err
			},
			"change-role": func(v *visit) (outcome, error) {
				_, err := client.ChangeMemberRole(v.ctx, v, v.field("id"), v.postedRole())
				return done("The role is now %s.", roleName(v.postedRole())), err
			},
			"remove": func(v *visit) (outcome, error) {
				_, err := client.RemoveMember(v.ctx, v, v.field("id"), v.checked("fromProjects"))
				return done("The member is removed."), err
			},
			"leave": func(v *visit) (outcome, error) {
				_, err := client.LeaveOrganization(v.ctx, v, v.Scope.ID)
				return done("You left %s.", v.Scope.Name).at(homePath), err
			},
			"approve-reset": func(v *visit) (outcome, error) {
				_, err := client.ApproveTwoFactorReset(v.ctx, v, v.field("id"))
				return done("Their two-factor authentication is off, and they have been told."), err
			},
			"refuse-reset": func(v *visit) (outcome, error) {
				_, err := client.RefuseTwoFactorReset(v.ctx, v, v.field("id"))
				return done("The request is refused, and they have been told."), err
			},
		},
	}
}

// A batch is a list of people to invite, with what happens to each row.
// Its preview carries the list in hidden fields, so that the server keeps nothing between the steps.
type batch struct {
	Text, FileBase64, Role string
	Preview                bool
	Rows                   []*client.InvitationRow
	Invited, Skipped       int
}

func bulkInvitationsPage() page {
	return page{
		view: "bulk-invitations",
		load: requires(client.ScopePermissionManageMembers),
		actions: actions{
			"preview": func(v *visit) (outcome, error) {
				file, err := v.uploadAsBase64("fileBase64")
				if err != nil {
					return outcome{}, err
				}
				return v.inviteBatch(batch{FileBase64: file, Preview: true})
			},
			"send": func(v *visit) (outcome, error) { return v.inviteBatch(batch{FileBase64: v.field("fileBase64")}) },
		},
	}
}

func (v *visit) inviteBatch(b batch) (outcome, error) {
	b.Text, b.Role = v.field("text"), v.field("role")
	if (b.Text == "") == (b.FileBase64 == "") {
		return outcome{}, badInput("text", "Paste some addresses or choose a file, but not both.")
	}
	res, err := client.InviteMembers(v.ctx, v, v.Scope.ID, b.Text, b.FileBase64, v.postedRole(), b.Preview)
	if err != nil {
		return outcome{}, err
	}
	b.Rows = res.InviteMembers
	for _, row := range b.Rows {
		if row.Invited {
			b.Invited++
		} else {
			b.Skipped++
		}
	}
	return show(b), nil
}

// uploadAsBase64 returns the content of an uploaded file, or "" if no file was chosen.
func (v *visit) uploadAsBase64(name string) (string, error) {
	file, _, err := v.r.FormFile(name)
	if errors.Is(err, http.ErrMissingFile) || errors.Is(err, http.ErrNotMultipart) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	defer file.Close()
	content, err := io.ReadAll(file)
	return base64.StdEncoding.EncodeToString(content), err
}
