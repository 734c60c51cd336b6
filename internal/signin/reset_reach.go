package signin

import (
	"context"
	"fmt"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// tellOtherOwners reports an organization's reset to the owners of the other projects that the account
// can enter: personal projects that it collaborates on, and clients' projects under a mandate. They
// had no say in the reset, and may want to remove the account.
func (s *Service) tellOtherOwners(
	ctx context.Context, tx *postgres.Tx, holder *dbmodels.Account, resetBy *dbmodels.Organization,
) error {
	scopeIDs, err := postgres.IDs(ctx, tx, access.ScopesEnteredBy(tx, holder.ID).Where("scope_id <> ?", resetBy.ID))
	if err != nil {
		return err
	}
	for _, scopeID := range scopeIDs {
		owners, err := access.AccountsThatCan(ctx, tx, access.ManageOrganization, scopeID)
		if err != nil {
			return err
		}
		projects := "your personal projects"
		if dbmodels.KindOf(scopeID) == dbmodels.KindOrganization {
			name, err := tx.ScopeName(ctx, scopeID)
			if err != nil {
				return err
			}
			projects = "the projects of " + name
		}
		approved := event.Event{
			Action: event.TwoFactorResetApproved, ScopeID: scopeID, SubjectID: holder.ID, SubjectName: holder.Name,
			AccountID: holder.ID, After: event.Values{"organization": resetBy.Name}, ShownAs: resetBy.Name,
			Message: fmt.Sprintf(
				"An owner of %s turned off two-factor authentication for %s (%s), who has access to %s.",
				resetBy.Name, holder.Name, holder.Email, projects),
		}
		for _, owner := range owners {
			approved.Notify = append(approved.Notify, owner.ID)
			err := s.Mail.Notify(ctx, tx, mail.Message{
				To: owner.Email, Subject: "Two-factor authentication was reset for " + holder.Name,
				Paragraphs: []string{
					approved.Message,
					"Their password is now enough to sign in. If that surprises you, " +
						"check with them by another channel, such as a call, or take their access away.",
				},
			})
			if err != nil {
				return err
			}
		}
		event.Record(ctx, tx, approved)
	}
	return nil
}
