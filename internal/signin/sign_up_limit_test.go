package signin_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestOneClientSignsUpAtMost200TimesAnHourOnAllReplicasTogether(t *testing.T) {
	w := apitest.New(t, func(c *server.Config) { c.RateLimits = "on" })
	client, replica := w.Anonymous(), w.Replica()
	attempt := func(from *apitest.Person, n int) *apitest.Result {
		return signUp(from, fmt.Sprintf("person%d@example.com", n), "long enough", "Person")
	}

	// An attempt at a taken email address counts too, which bounds the search for those that have an account.
	attempt(client, 0).OK()
	for range 189 {
		attempt(client, 0).Fails(fault.AlreadyExists)
	}
	results := apitest.Together(20, func(i int) *apitest.Result {
		return attempt(client.On([]*apitest.World{w, replica}[i%2]), 1+i)
	})
	require.Equal(t, map[fault.Code]int{"": 10, fault.RateLimited: 10}, apitest.Codes(results))
	require.Equal(t, 11, w.Count("SELECT count(*) FROM accounts"))
	require.Positive(t, attempt(client, 100).Fails(fault.RateLimited).Extensions.RetryAfter)

	attempt(w.Anonymous(), 101).OK()
	attempt(client.On(w.Replica(func(c *server.Config) { c.RateLimits = "off" })), 102).OK()
	w.Clock.Advance(time.Hour)
	attempt(client, 103).OK()
}
