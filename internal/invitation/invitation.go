// Package invitation invites addresses into organizations and projects, and lets them in.
package invitation

import (
	"context"
	"fmt"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
	"github.com/orgdeck/orgdeck/internal/platform/secret"
)

// Lifetime is how long an invitation or an offer lasts.
const Lifetime = 7 * 24 * time.Hour

// Service holds the rules of invitations.
type Service struct {
	DB      *postgres.DB
	Gate    *access.Gate
	Mail    *mail.Mailer
	Billing *billing.Service
}

// target is where an invitation leads: an organization, or a project with one of its roles.
type target struct {
	organization *dbmodels.Organization
	project      *dbmodels.Project
	projectRole  *dbmodels.ProjectRole
	name         string
	roleName     string
}

func memberTarget(organization *dbmodels.Organization, role dbmodels.OrganizationRole) target {
	return target{organization: organization, name: organization.Name, roleName: role.Title()}
}

func collaboratorTarget(project *dbmodels.Project, role *dbmodels.ProjectRole) target {
	return target{project: project, projectRole: role, name: project.Name, roleName: role.Name}
}

func targetOf(ctx context.Context, tx *postgres.Tx, invitation *dbmodels.Invitation) (target, error) {
	if invitation.OrganizationID != nil {
		organization, err := postgres.Get[dbmodels.Organization](ctx, tx, *invitation.OrganizationID)
		return memberTarget(organization, *invitation.Role), err
	}
	project, err := postgres.Get[dbmodels.Project](ctx, tx, *invitation.ProjectID)
	if err != nil {
		return target{}, err
	}
	role, err := postgres.Get[dbmodels.ProjectRole](ctx, tx, *invitation.ProjectRoleID)
	return collaboratorTarget(project, role), err
}

func (t target) event(action event.Action, invitation *dbmodels.Invitation) event.Event {
	e := event.Event{Action: action, Project: t.project, SubjectID: invitation.ID, SubjectName: invitation.Email, Quiet: true}
	if t.organization != nil {
		e.ScopeID = t.organization.ID
	}
	if role := (event.Values{"role": t.roleName}); action == event.InvitationSent {
		e.After = role
	} else {
		e.Before = role
	}
	return e
}

// send stores and mails an invitation, in place of any to the same address and target.
// It writes nothing if the mail is refused.
func (s *Service) send(ctx context.Context, tx *postgres.Tx, invitation *dbmodels.Invitation, to target) error {
	sender := access.CallerOf(ctx).Account
	token, hash := secret.New("")
	invitation.SenderID, invitation.TokenHash, invitation.ExpiresAt = sender.ID, hash, tx.Now.Add(Lifetime)

	news := fmt.Sprintf("%s invited you to %s as %s.", sender.Name, to.name, to.roleName)
	err := s.Mail.Send(ctx, tx, mail.Invitations, mail.Message{
		To:      invitation.Email,
		Subject: fmt.Sprintf("%s invited you to %s", sender.Name, to.name),
		Paragraphs: []string{
			news,
			fmt.Sprintf("The invitation is from %s, and lasts 7 days. If you did not expect it, ignore this email.", sender.Email),
		},
		Button: "See the invitation", Link: s.Mail.Link("/invitation?token=" + token),
	})
	if err != nil {
		return err
	}
	_, err = postgres.DeleteAll[dbmodels.Invitation](ctx, tx,
		"email = ?0 AND (organization_id = ?1 OR project_id = ?1)", invitation.Email, invitation.TargetID())
	if err != nil {
		return err
	}
	sent := to.event(event.InvitationSent, invitation)
	sent.Message = news
	if sent.Tell, err = Recipient(ctx, tx, invitation.Email); err != nil {
		return err
	}
	event.Record(ctx, tx, sent)
	return tx.Insert(ctx, invitation)
}

// Recipient returns the ID of the account that has verified an address, if there is one.
func Recipient(ctx context.Context, tx *postgres.Tx, email string) (ids []string, err error) {
	err = tx.NewRaw("SELECT id FROM accounts WHERE email = ? AND email_verified", email).Scan(ctx, &ids)
	return ids, err
}

// Revoke withdraws a pending invitation.
func (s *Service) Revoke(ctx context.Context, id string) error {
	return s.Gate.Write(ctx, func(tx *postgres.Tx) error {
		invitation, err := postgres.Get[dbmodels.Invitation](ctx, tx, id)
		if err != nil {
			return err
		}
		to, err := targetOf(ctx, tx, invitation)
		if err != nil {
			return err
		}
		if to.projectRole != nil {
			if err := access.StandingTo(ctx, id).RequireCovers("id", to.projectRole); err != nil {
				return err
			}
		}
		event.Record(ctx, tx, to.event(event.InvitationRevoked, invitation))
		return tx.Delete(ctx, invitation)
	})
}

// Pending lists the invitations of each parent, which is an organization, a
// project, or an account with its verified address.
func (s *Service) Pending(ctx context.Context, parentIDs []string, args paging.Args) ([]*paging.Page[dbmodels.AnyInvitation], error) {
	condition := map[dbmodels.Kind]string{
		dbmodels.KindOrganization: "invitation.organization_id = parent.id",
		dbmodels.KindProject:      "invitation.project_id = parent.id",
		dbmodels.KindAccount:      "invitation.email = " + VerifiedAddressOfParent,
	}[dbmodels.KindOf(parentIDs[0])]
	pages, err := paging.Of[dbmodels.Invitation](s.DB, paging.NewestFirst, condition).
		Where("invitation.expires_at > ?", s.DB.Now()).Fetch(ctx, parentIDs, args)
	return paging.Map(pages, (*dbmodels.Invitation).Typed), err
}

// VerifiedAddressOfParent is SQL for a list of what was sent to an account.
const VerifiedAddressOfParent = "(SELECT email FROM accounts WHERE id = parent.id AND email_verified)"
