package projecttoken_test

import (
	"testing"
	"time"

	"github.com/MicahParks/keyfunc/v3"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestMain(m *testing.M) { apitest.Main(m) }

type V = apitest.V

func grant(w *apitest.World, token string) apitest.Value {
	w.T.Helper()
	return w.Anonymous().Call("verifyProjectToken", V{"token": token},
		"accountId projectId fullPrivileges permissions").OK()
}

// backend fetches the key set now, and verifies tokens against that copy with a stock library.
func backend(w *apitest.World) func(token string) (jwt.MapClaims, error) {
	w.T.Helper()
	_, set := w.Get("/.well-known/jwks.json")
	keys, err := keyfunc.NewJWKSetJSON(set)
	require.NoError(w.T, err)
	return func(token string) (jwt.MapClaims, error) {
		claims := jwt.MapClaims{}
		_, err := jwt.ParseWithClaims(token, claims, keys.Keyfunc,
			jwt.WithValidMethods([]string{"ES256"}), jwt.WithTimeFunc(w.Clock.Now))
		return claims, err
	}
}

func TestProjectTokenHoldsTheDocumentedClaims(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	owner, ada, bob := w.SignUp("owner"), w.SignUp("ada"), w.SignUp("bob")
	site := owner.CreateProject(owner, "Website").WithRole("Guest").
		WithCollaborator(ada, "Read-only").WithCollaborator(bob, "Guest")
	verify := backend(w)

	entry := ada.Call("enterProject", V{"id": site.ID}, "token expiresAt").OK()
	claims, err := verify(entry.Get("token").Text())
	require.NoError(t, err)

	end := entry.Get("expiresAt").Time()
	require.WithinDuration(t, w.Clock.Now().Add(5*time.Minute), end, time.Second)
	require.Equal(t, jwt.MapClaims{
		"iss": w.URL, "sub": ada.ID, "aud": site.ID, "iat": float64(end.Unix() - 300), "exp": float64(end.Unix()),
		"sid":         ada.Me("sessions { nodes { id } }").Get("sessions.nodes.0").ID(),
		"permissions": []any{"content:read"}, "full_privileges": false,
		"email": ada.Email, "email_verified": true, "name": "ada", "via": "COLLABORATOR", "role": "Read-only",
		"project_name": "Website", "owner_id": owner.ID, "owner_name": "owner",
		"plan": "developer", "features": map[string]any{},
	}, claims)

	claims, err = verify(bob.ProjectToken(site))
	require.NoError(t, err)
	require.Equal(t, []any{}, claims["permissions"], "an empty role gives a list, not null")

	claims, err = verify(owner.ProjectToken(site))
	require.NoError(t, err)
	require.Equal(t, true, claims["full_privileges"])
}

func TestProjectTokenLastsFiveMinutes(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUpUnverified("ada")
	token := ada.ProjectToken(ada.CreateProject(ada, "Diary"))

	w.Clock.Advance(4 * time.Minute)
	require.False(t, grant(w, token).Null())
	w.Clock.Advance(time.Minute)
	require.True(t, grant(w, token).Null())
}

func TestVerifyingAnswersFromThePresentState(t *testing.T) {
	w := apitest.New(t)
	owner, ada := w.SignUp("owner").EnableTwoFactor(), w.SignUp("ada")
	site := owner.CreateProject(owner, "Website").WithCollaborator(ada, "Admin")
	token, owners := ada.ProjectToken(site), owner.ProjectToken(site)
	require.True(t, grant(w, token).Get("fullPrivileges").Bool())

	owner.Call("changeCollaboratorRole", V{
		"collaboratorId": site.CollaboratorOf(ada), "roleId": site.Role("Read-only"),
	}).OK()
	require.JSONEq(t, `{"accountId": "`+ada.ID+`", "projectId": "`+site.ID+`",
		"fullPrivileges": false, "permissions": ["content:read"]}`, grant(w, token).JSON())

	for _, required := range []bool{true, false} {
		owner.Call("updateProject", V{"id": site.ID, "requiresTwoFactor": required}).OK()
		require.Equal(t, required, grant(w, token).Null())
	}
	owner.Call("removeCollaborator", V{"collaboratorId": site.CollaboratorOf(ada)}).OK()
	require.True(t, grant(w, token).Null())
	owner.Call("deleteProject", V{"id": site.ID}).OK()
	require.True(t, grant(w, owners).Null())
}

func TestProjectTokenEndsWithTheSessionOrAPITokenThatAskedForIt(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	diary, phone := ada.CreateProject(ada, "Diary"), ada.NewSession()
	made := ada.Call("createApiToken", V{"name": "CI"}, "token apiToken { id }").OK()
	own, phones := ada.ProjectToken(diary), phone.ProjectToken(diary)
	scripts := ada.WithToken(made.Get("token").Text()).ProjectToken(diary)

	phone.Call("signOut", nil).OK()
	require.True(t, grant(w, phones).Null())
	require.False(t, grant(w, scripts).Null())

	ada.Call("revokeApiToken", V{"id": made.Get("apiToken").ID()}).OK()
	require.True(t, grant(w, scripts).Null())
	require.False(t, grant(w, own).Null())
}

func TestProjectTokenIsNoAccessTokenNorTheReverse(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	ada.WithToken(ada.ProjectToken(ada.CreateProject(ada, "Diary"))).Call("me", nil).Fails(fault.Unauthenticated)
	require.True(t, grant(w, ada.Token()).Null())
}
