package signin_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestMain(m *testing.M) { apitest.Main(m) }

type V = apitest.V

// outcomes counts results by their error code. The key of successes is "".
type outcomes = map[fault.Code]int

func signIn(from *apitest.Person, email, password string) *apitest.Result {
	return from.Call("signIn", V{"email": email, "password": password})
}

func answer(p *apitest.Person, challenge, code string) *apitest.Result {
	return p.Call("completeSignIn", V{"challenge": challenge, "code": code}, apitest.TokenFields)
}

func refresh(p *apitest.Person, token string) *apitest.Result {
	return p.WithToken("").Call("refreshTokens", V{"refreshToken": token}, apitest.TokenFields)
}

func resetLink(p *apitest.Person) string {
	p.W.T.Helper()
	p.W.Anonymous().Call("requestPasswordReset", V{"email": p.Email}).OK()
	return p.W.Mail.Take(p.Email, "Reset your password").Token()
}

func resetPassword(p *apitest.Person, token, password string) *apitest.Result {
	return p.WithToken("").Call("resetPassword", V{"token": token, "password": password})
}

// script returns the same person, acting through a new API token.
func script(p *apitest.Person, args V) *apitest.Person {
	p.W.T.Helper()
	args["name"] = "CI"
	return p.WithToken(p.Call("createApiToken", args, "token").OK().Get("token").Text())
}

func requireSignedOut(t *testing.T, people ...*apitest.Person) {
	t.Helper()
	for _, p := range people {
		p.Call("me", nil).Fails(fault.Unauthenticated)
		if token := p.RefreshToken(); token != "" {
			refresh(p, token).Fails(fault.InvalidToken)
		}
	}
}

func requireTwoFactor(t *testing.T, p *apitest.Person, enabled bool, backupCodes int) {
	t.Helper()
	status := p.Me("twoFactor { enabled backupCodesLeft }").Get("twoFactor")
	require.Equal(t, enabled, status.Get("enabled").Bool())
	require.Equal(t, backupCodes, status.Get("backupCodesLeft").Int())
}

// overTwoReplicas sends n requests at once, alternating between the person's server and a second one.
func overTwoReplicas(p *apitest.Person, n int, send func(p *apitest.Person, i int) *apitest.Result) []*apitest.Result {
	replica := p.W.Replica()
	defer replica.Stop()
	callers := []*apitest.Person{p, p.On(replica)}
	return apitest.Together(n, func(i int) *apitest.Result { return send(callers[i%2], i) })
}

func unread(p *apitest.Person) apitest.Value {
	p.W.T.Helper()
	return p.Me("notifications(unreadOnly: true) { nodes { id kind message subject { id } } }").
		Get("notifications.nodes")
}
