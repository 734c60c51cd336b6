package apitest

import (
	"context"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/cli"
)

// Output is what a command printed, and its exit code.
type Output struct {
	Out, Err string
	Code     int
}

// TryCommand runs `orgdeck` with these arguments, on the database and settings of this world's
// server.
func (w *World) TryCommand(args ...string) Output {
	settings := []string{
		"--database-url", w.config.DatabaseURL, "--secret-key", w.config.SecretKey, "--data-dir", w.config.DataDir,
	}
	var out, err strings.Builder
	code := cli.Run(context.Background(), append(settings, args...), cli.Env{Out: &out, Err: &err})
	return Output{out.String(), err.String(), code}
}

// Command is like TryCommand, but requires that the command succeeds.
func (w *World) Command(args ...string) Output {
	w.T.Helper()
	output := w.TryCommand(args...)
	require.Zero(w.T, output.Code, output.Err)
	return output
}
