package cli

import (
	"context"
	"fmt"

	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/server"
)

type staffCommand struct {
	Add    staffAddCommand    `cmd:"" help:"Put an account on the support team."`
	Remove staffRemoveCommand `cmd:"" help:"Take an account off the support team."`
}

type staffAddCommand struct {
	Email string `arg:"" help:"The account's address."`
}

func (c staffAddCommand) Run(ctx context.Context, a *app) error {
	return a.setStaff(ctx, c.Email, true)
}

type staffRemoveCommand staffAddCommand

func (c staffRemoveCommand) Run(ctx context.Context, a *app) error {
	return a.setStaff(ctx, c.Email, false)
}

func (a *app) setStaff(ctx context.Context, email string, staff bool) error {
	return a.withStore(ctx, func(ctx context.Context, store *server.Store) error {
		changed, err := account.SetStaff(ctx, store.DB, email, staff)
		switch {
		case err != nil:
			return err
		case !staff:
			fmt.Fprintf(a.Out, "%s is not on the support team.\n", changed.Email)
		case changed.TwoFactor:
			fmt.Fprintf(a.Out, "%s is on the support team.\n", changed.Email)
		default:
			fmt.Fprintf(a.Out,
				"%s is on the support team, and can act once they turn on two-factor authentication.\n", changed.Email)
		}
		return nil
	})
}
