//go:build linux

package server_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// paste runs commands in bash, in the repository's root and with the server's settings.
func paste(t *testing.T, p *apitest.Process, commands string) apitest.Output {
	t.Helper()
	for _, program := range []string{"bash", "curl", "jq"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skip("this test needs " + program)
		}
	}
	var out, errs strings.Builder
	shell := exec.CommandContext(t.Context(), "bash", "-c", commands)
	shell.Dir, shell.Stdout, shell.Stderr = "../..", &out, &errs
	for _, variable := range os.Environ() {
		if strings.HasPrefix(variable, "GO") || strings.HasPrefix(variable, "XDG_") { // `go run` needs its caches.
			shell.Env = append(shell.Env, variable)
		}
	}
	for name, value := range p.Env {
		shell.Env = append(shell.Env, name+"="+value)
	}
	require.NoError(t, shell.Start())
	_ = shell.Wait()
	return apitest.Output{Out: out.String(), Err: errs.String(), Code: shell.ProcessState.ExitCode()}
}

func TestTheReadmesFirstAnswerIsAsShownAndASecondRunSaysWhyItStops(t *testing.T) {
	t.Parallel()
	readme, err := os.ReadFile("../../README.md")
	require.NoError(t, err)
	shown := regexp.MustCompile("(?s)```sh\n(ask\\(\\).*?)```\\s*```json\n(.*?)```").FindStringSubmatch(string(readme))
	require.NotNil(t, shown)
	p := apitest.NewProcess(t)
	p.Start()
	commands := strings.ReplaceAll(shown[1], "127.0.0.1:8080", p.URL)

	first := paste(t, p, commands)
	require.Zero(t, first.Code, first.Err)
	require.JSONEq(t, shown[2], first.Out)

	second := paste(t, p, commands)
	require.NotZero(t, second.Code)
	require.Empty(t, second.Out)
	require.Contains(t, second.Err, "ALREADY_EXISTS")
}
