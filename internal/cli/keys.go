package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/orgdeck/orgdeck/internal/protocol/projecttoken"
	"github.com/orgdeck/orgdeck/internal/server"
)

type keysCommand struct {
	Rotate rotateCommand `cmd:"" help:"Publish a new signing key, which takes over once backends have seen it."`
}

type rotateCommand struct {
	Now bool `help:"Withdraw the old keys at once, as after a leak. Tokens in flight fail."`
}

func (c rotateCommand) Run(ctx context.Context, a *app) error {
	return a.withStore(ctx, func(ctx context.Context, store *server.Store) error {
		from, err := (&projecttoken.Service{DB: store.DB, Keys: store.Keys}).Rotate(ctx, c.Now)
		if err == nil {
			fmt.Fprintf(a.Out, "A new key is published, and signs from %s.\n", from.Format(time.RFC3339))
		}
		return err
	})
}
