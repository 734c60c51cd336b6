package invitation

import (
	"context"
	"fmt"

	"github.com/uptrace/bun"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/secret"
)

// draft is an invitation that has no sender and no token yet.
type draft struct {
	*dbmodels.Invitation
	to target
}

func (s *Service) send(ctx context.Context, tx *postgres.Tx, d draft) error {
	refusals, err := s.sendAll(ctx, tx, []draft{d})
	if err != nil {
		return err
	}
	return refusals[0]
}

// sendAll stores and mails invitations of distinct email addresses to one organization or project,
// in place of any earlier ones. It takes the same few round trips for any number, since it runs
// under the scope's lock. It returns, in order, the refusal for each draft whose mail is past a
// quota, and nil for each that was sent.
func (s *Service) sendAll(ctx context.Context, tx *postgres.Tx, drafts []draft) ([]error, error) {
	sender := access.CallerOf(ctx).Account
	messages := make([]mail.Message, len(drafts))
	for i, d := range drafts {
		token, hash := secret.New("")
		d.SenderID, d.TokenHash, d.ExpiresAt = sender.ID, hash, tx.Now.Add(lifetime)
		messages[i] = s.message(sender, d, token)
	}
	refusals, err := s.Mail.SendAll(ctx, tx, mail.Request{Quota: mail.Invitations, SenderID: sender.ID}, messages)
	if err != nil {
		return nil, err
	}
	var mailed []draft
	for i, d := range drafts {
		if refusals[i] == nil {
			mailed = append(mailed, d)
		}
	}
	if len(mailed) == 0 {
		return refusals, nil
	}
	return refusals, store(ctx, tx, sender, mailed)
}

func store(ctx context.Context, tx *postgres.Tx, sender *dbmodels.Account, drafts []draft) error {
	emails, invitations := make([]string, len(drafts)), make([]*dbmodels.Invitation, len(drafts))
	for i, d := range drafts {
		emails[i], invitations[i] = d.Email, d.Invitation
	}
	_, err := tx.NewDelete().Model((*dbmodels.Invitation)(nil)).Where("email IN (?)", bun.List(emails)).
		Where("? IN (organization_id, project_id)", drafts[0].TargetID()).Exec(ctx)
	if err != nil {
		return err
	}
	holders, err := account.VerifiedHolders(ctx, tx, emails...)
	if err != nil {
		return err
	}
	for _, d := range drafts {
		sent := d.to.event(event.InvitationSent, d.Invitation)
		sent.Notify, sent.Message = holders[d.Email], news(sender, d.to)
		event.Record(ctx, tx, sent)
	}
	return tx.Insert(ctx, &invitations)
}

func (s *Service) message(sender *dbmodels.Account, d draft, token string) mail.Message {
	return mail.Message{
		To:      d.Email,
		Subject: fmt.Sprintf("%s invited you to %s", sender.Name, d.to.name),
		Paragraphs: []string{
			news(sender, d.to),
			"The invitation is from " + sender.Email + ", and lasts 7 days. " +
				"If you did not expect it, ignore this email.",
		},
		Button: "See the invitation", Link: s.Mail.Link("/invitation?token=" + token),
	}
}

func news(sender *dbmodels.Account, to target) string {
	return fmt.Sprintf("%s invited you to %s as %s.", sender.Name, to.name, to.roleName)
}
