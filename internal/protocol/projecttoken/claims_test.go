package projecttoken_test

import (
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const plansWithFeatures = `
features:
  - {key: exports, description: Export to PDF}
  - {key: pages, description: Published pages}
plans:
  - {key: free, name: Free, features: {pages: 0, exports: false}}
  - {key: team, name: Team, features: {pages: 100, exports: true}}
`

func TestPlanFeaturesAreInTheTokenTheGrantAndTheListOfPlans(t *testing.T) {
	w := apitest.New(t, apitest.WithCatalog(t, plansWithFeatures))
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelWrite)
	acme := ada.CreateOrganization("Acme")
	site := ada.CreateProject(acme, "Website")
	early := ada.ProjectToken(site)
	key.Call("grantPlan", V{"scope": acme.Slug, "plan": "team"}).OK()

	for token, want := range map[string]jwt.MapClaims{
		early:                  {"plan": "free", "features": map[string]any{"pages": 0.0}},
		ada.ProjectToken(site): {"plan": "team", "features": map[string]any{"pages": 100.0, "exports": true}},
	} {
		claims, err := backend(w)(token)
		require.NoError(t, err)
		require.Equal(t, want, jwt.MapClaims{"plan": claims["plan"], "features": claims["features"]})
		require.Equal(t, "Acme", claims["owner_name"])
		require.NotContains(t, claims, "role")
	}

	const features = "features { key description limit }"
	want := `[{"key": "exports", "description": "Export to PDF", "limit": null},
		{"key": "pages", "description": "Published pages", "limit": 100}]`
	present := ada.Call("verifyProjectToken", V{"token": early}, "plan", features).OK()
	require.Equal(t, "team", present.Get("plan").Text())
	require.JSONEq(t, want, present.Get("features").JSON())
	require.JSONEq(t, want, ada.Call("plans", nil, features).OK().Get("1.features").JSON())
}

func TestATokenThatAKeyAskedForSaysSoAndEndsWithTheKey(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.SignUp("ada"), w.ServiceKey(dbmodels.LevelWrite)
	site := ada.CreateProject(ada, "Website")
	key.Call("setExternalId", V{"id": ada.ID, "externalId": "user-1"}).OK()
	key.Call("setExternalId", V{"id": site.ID, "externalId": "site-1"}).OK()

	token := key.ActingFor(ada.ID).ProjectToken(site)
	claims, err := backend(w)(token)
	require.NoError(t, err)
	require.Subset(t, claims, jwt.MapClaims{
		"sub": ada.ID, "sid": key.ID, "act": map[string]any{"sub": key.ID, "name": key.Name},
		"external_account_id": "user-1", "external_project_id": "site-1",
	})
	require.Equal(t, ada.ID, grant(w, token).Get("accountId").Text())

	w.Command("service-key", "remove", key.Name)
	require.True(t, grant(w, token).Null())
}

func TestATokenDoesNotOutliveTheOperatorsKeyThatAskedForIt(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada, olga := w.SignUp("ada"), w.Operator("olga")
	site, key, end := ada.CreateProject(ada, "Website"), olga.OperatorKey(), w.Clock.Now().Add(30*time.Minute)
	w.Clock.Advance(29 * time.Minute)

	claims, err := backend(w)(key.ActingFor(ada.ID).ProjectToken(site))
	require.NoError(t, err)
	require.EqualValues(t, end.Unix(), claims["exp"])
	require.Subset(t, claims["act"], map[string]any{"name": "olga"})
}
