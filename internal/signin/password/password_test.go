package password

import (
	"strings"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/bcrypt"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

var cheap = Cost{Memory: 8, Iterations: 1, Parallelism: 1, SaltLength: 16, KeyLength: 32}

func TestHashIsSaltedArgon2idOfTheDefaultCost(t *testing.T) {
	h := NewHasher(DefaultCost)
	first, err := h.Hash(t.Context(), "long enough")
	require.NoError(t, err)
	second, err := h.Hash(t.Context(), "long enough")
	require.NoError(t, err)

	require.True(t, strings.HasPrefix(first, "$argon2id$v=19$m=19456,t=2,p=1$"), first)
	require.NotEqual(t, first, second)
	require.False(t, h.Outdated(first))
	require.True(t, NewHasher(cheap).Outdated(first))
}

func TestMissingHashMatchesNothing(t *testing.T) {
	for _, password := range []string{"", "long enough"} {
		right, err := NewHasher(cheap).Matches(t.Context(), password, "")
		require.NoError(t, err)
		require.False(t, right)
	}
}

func TestHashesPastTheBoundWaitAndThenGiveUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := NewHasher(cheap)
		require.LessOrEqual(t, cap(h.slots), 8)
		for range cap(h.slots) {
			require.NoError(t, h.acquire(t.Context()))
		}

		_, err := h.Hash(t.Context(), "long enough")
		require.True(t, fault.Is(err, fault.RateLimited))
		_, err = h.Matches(t.Context(), "long enough", "")
		require.True(t, fault.Is(err, fault.RateLimited), "an unknown email address queues like any other")

		waiting := make(chan error)
		go func() {
			_, err := h.Hash(t.Context(), "long enough")
			waiting <- err
		}()
		synctest.Wait()
		h.release()
		require.NoError(t, <-waiting)
	})
}

func TestImportedHashMustBeSoundAndAffordable(t *testing.T) {
	made, err := bcrypt.GenerateFromPassword([]byte("old"), bcrypt.MinCost)
	require.NoError(t, err)
	argon, err := NewHasher(cheap).Hash(t.Context(), "old")
	require.NoError(t, err)
	blowfish := string(made)

	for _, hash := range []string{argon, blowfish, "$2b" + blowfish[3:], "$2y" + blowfish[3:]} {
		require.NoError(t, Validate(hash))
		right, err := NewHasher(cheap).Matches(t.Context(), "old", hash)
		require.NoError(t, err)
		require.True(t, right, hash)
	}
	for _, hash := range []string{
		"plain text",
		blowfish[:59],
		strings.Replace(blowfish, "$04$", "$31$", 1),
		strings.Replace(argon, "argon2id", "argon2i", 1),
		strings.Replace(argon, "m=8,", "m=4194304,", 1),
		strings.Replace(argon, "t=1,", "t=0,", 1),
		strings.Replace(argon, "p=1", "p=0", 1),
		argon[:strings.LastIndex(argon, "$")+1],
	} {
		err := Validate(hash)
		require.Error(t, err, hash)
		require.NotContains(t, err.Error(), hash)
	}
}
