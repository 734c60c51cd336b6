package limits_test

import (
	"strconv"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/graph/limits"
)

// admitted sends requests until one is refused, and returns their number and the limit.
func admitted(clients *limits.Clients, ip string, account func(i int) string, finish bool) (int, any) {
	for i := range 10_000 {
		permit, refusal := clients.StartOperation(ip, account(i))
		if refusal != nil {
			return i, limitOf(refusal)
		}
		if finish {
			permit.Release()
		}
	}
	return 10_000, nil
}

func ada(int) string    { return "ada" }
func nobody(int) string { return "" }

func TestClientsAreHeldToTheirLimits(t *testing.T) {
	for _, c := range []struct {
		account func(int) string
		finish  bool
		count   int
		limit   string
	}{
		{ada, true, 1000, "accountRate"},
		{nobody, true, 4000, "addressRate"},
		{strconv.Itoa, true, 4000, "addressRate"},
		{ada, false, 200, "accountOperations"},
		{strconv.Itoa, false, 1000, "addressOperations"},
	} {
		synctest.Test(t, func(t *testing.T) {
			var clients limits.Clients
			count, limit := admitted(&clients, "office", c.account, c.finish)
			require.Equal(t, c.limit, limit)
			require.Equal(t, c.count, count)

			_, refusal := clients.StartOperation("home", "bob")
			require.Nil(t, refusal)
		})
	}
}

func TestRateRefillsButOpenOperationsAreNeverForgotten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var clients limits.Clients
		admitted(&clients, "office", ada, true)
		time.Sleep(2 * time.Second)
		count, _ := admitted(&clients, "home", ada, true)
		require.Equal(t, 100, count)

		time.Sleep(time.Hour)
		admitted(&clients, "office", ada, false)
		time.Sleep(time.Hour)
		count, limit := admitted(&clients, "home", ada, true)
		require.Zero(t, count)
		require.Equal(t, "accountOperations", limit)
	})
}
