package projecttoken_test

import (
	"encoding/json"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func publishedKeys(w *apitest.World) (keys []map[string]string) {
	w.T.Helper()
	_, body := w.Get("/.well-known/jwks.json")
	require.NoError(w.T, json.Unmarshal(body, &struct{ Keys *[]map[string]string }{&keys}))
	return keys
}

func TestReplicasPublishOneKeyAndNothingPrivate(t *testing.T) {
	w := apitest.New(t)
	keys := publishedKeys(w)

	require.Len(t, keys, 1)
	require.Equal(t, []string{"alg", "crv", "kid", "kty", "use", "x", "y"}, slices.Sorted(maps.Keys(keys[0])))
	require.Equal(t, keys, publishedKeys(w.Replica()))
}

func TestRotationFailsNoTokenInFlightAndNoBackendThatCachesForAnHour(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	diary := ada.CreateProject(ada, "Diary")
	first, cached := publishedKeys(w)[0], backend(w)
	inFlight := ada.ProjectToken(diary)

	w.Command("keys", "rotate")

	for minutes := 4; minutes <= 120; minutes += 4 {
		w.Clock.Advance(4 * time.Minute)
		require.False(t, grant(w, inFlight).Null(), "after %d minutes", minutes)
		_, err := cached(inFlight)
		require.NoError(t, err, "after %d minutes", minutes)
		if minutes == 64 {
			cached = backend(w)
		}
		inFlight = ada.ProjectToken(diary)
	}
	require.Len(t, publishedKeys(w), 1)
	require.NotEqual(t, first, publishedKeys(w)[0])
}

func TestRotationAfterALeakWithdrawsTheOldKeysAtOnce(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUpUnverified("ada")
	diary := ada.CreateProject(ada, "Diary")
	leaked := ada.ProjectToken(diary)
	w.Command("keys", "rotate")

	w.Command("keys", "rotate", "--now")
	w.Clock.Advance(time.Second)

	require.Len(t, publishedKeys(w), 1)
	require.True(t, grant(w, leaked).Null())
	require.False(t, grant(w, ada.ProjectToken(diary)).Null())
}
