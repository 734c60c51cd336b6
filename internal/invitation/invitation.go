// Package invitation invites email addresses into organizations and projects, and lets them in.
package invitation

import (
	"context"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/access/change"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/billing"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/postgres/paging"
)

const lifetime = 7 * 24 * time.Hour

// Service holds the rules of invitations.
type Service struct {
	DB      *postgres.DB
	Gate    *access.Gate
	Changes change.Recorder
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
	e := event.Event{Action: action, Project: t.project, SubjectID: invitation.ID, SubjectName: invitation.Email}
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

// Revoke withdraws a pending invitation.
func (s *Service) Revoke(ctx context.Context, id string) error {
	return s.Gate.WriteTo(ctx, id, func(tx *postgres.Tx, standing *access.Standing) error {
		invitation, err := postgres.Get[dbmodels.Invitation](ctx, tx, id)
		if err != nil {
			return err
		}
		to, err := targetOf(ctx, tx, invitation)
		if err != nil {
			return err
		}
		if to.projectRole != nil {
			if err := standing.RequireCovers("id", to.projectRole); err != nil {
				return err
			}
		}
		event.Record(ctx, tx, to.event(event.InvitationRevoked, invitation))
		return tx.Delete(ctx, invitation)
	})
}

// Pending lists the invitations of each parent. The parents are all organizations, all projects,
// or all accounts, whose invitations are those to their verified email address.
func (s *Service) Pending(
	ctx context.Context, parentIDs []string, args paging.Args,
) ([]*paging.Page[dbmodels.AnyInvitation], error) {
	rows := postgres.Select[dbmodels.Invitation]().Where("expires_at > clock.now")
	switch dbmodels.KindOf(parentIDs[0]) {
	case dbmodels.KindOrganization:
		rows.Where("organization_id = parent.id")
	case dbmodels.KindProject:
		rows.Where("project_id = parent.id")
	default:
		rows.Where("email = (?)", account.VerifiedEmailOfParent())
	}
	pages, err := paging.Of[dbmodels.Invitation](paging.NewestFirst, rows).Fetch(ctx, s.DB, parentIDs, args)
	return paging.Map(pages, (*dbmodels.Invitation).Typed), err
}
