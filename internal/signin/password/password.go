// Package password hashes and checks passwords, a bounded number at a time.
package password

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/alexedwards/argon2id"
	"golang.org/x/crypto/bcrypt"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const (
	minLength = 8
	maxLength = 256
	// maxWait is how long a caller waits for a free slot before it is told to retry later.
	maxWait = 10 * time.Second
)

// Cost is the work that one Argon2id hash takes.
type Cost = argon2id.Params

// DefaultCost is OWASP's recommended minimum: 19 MiB, two passes.
var DefaultCost = Cost{Memory: 19 * 1024, Iterations: 2, Parallelism: 1, SaltLength: 16, KeyLength: 32}

// Hasher limits concurrent hashing to half of the cores, so that a flood of sign-ins cannot take
// all the memory or CPU from other requests.
type Hasher struct {
	cost  Cost
	slots chan struct{}
}

// NewHasher returns a Hasher that makes hashes of this cost.
func NewHasher(cost Cost) *Hasher {
	return &Hasher{cost: cost, slots: make(chan struct{}, min(8, max(1, runtime.GOMAXPROCS(0)/2)))}
}

// Acceptable refuses a new password that is too short or too long.
func Acceptable(field, password string) error {
	if length := utf8.RuneCountInString(password); length < minLength || length > maxLength {
		return fault.BadInput.On(field, "A password has %d to %d characters.", minLength, maxLength)
	}
	return nil
}

// Hash returns a password's Argon2id hash.
func (h *Hasher) Hash(ctx context.Context, password string) (string, error) {
	if err := h.acquire(ctx); err != nil {
		return "", err
	}
	defer h.release()
	return argon2id.CreateHash(password, &h.cost)
}

// Matches reports whether hash is the hash of password. An empty hash matches nothing, but takes as
// long to check as a real one, so that timing does not reveal which accounts exist.
func (h *Hasher) Matches(ctx context.Context, password, hash string) (bool, error) {
	if err := h.acquire(ctx); err != nil {
		return false, err
	}
	defer h.release()

	switch {
	case hash == "":
		_, err := argon2id.CreateHash(password, &h.cost)
		return false, err
	case isBcrypt(hash):
		return bcrypt.CompareHashAndPassword([]byte(hash), []byte(password)) == nil, nil
	default:
		return argon2id.ComparePasswordAndHash(password, hash)
	}
}

// Outdated reports whether a hash uses a different algorithm or cost than Hash does now.
func (h *Hasher) Outdated(hash string) bool {
	cost, _, _, err := argon2id.DecodeHash(hash)
	return err != nil || *cost != h.cost
}

func (h *Hasher) acquire(ctx context.Context) error {
	select {
	case h.slots <- struct{}{}:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(maxWait):
		return &fault.Error{
			Code: fault.RateLimited, RetryAfter: maxWait,
			Message: "The server is busy checking passwords. Try again in a few seconds.",
		}
	}
}

func (h *Hasher) release() { <-h.slots }

// These limit the cost of an imported hash, because every sign-in attempt has to compute it.
const (
	maxBcryptCost = 15
	maxMemoryKiB  = 256 * 1024
	maxIterations = 16
	maxLanes      = 16
)

// Validate returns an error if a hash imported from another system is malformed or too costly. The
// error never contains the hash.
func Validate(hash string) error {
	if isBcrypt(hash) {
		cost, err := bcrypt.Cost([]byte(hash))
		switch {
		case err != nil || len(hash) != 60:
			return errors.New("the bcrypt hash is malformed")
		case cost > maxBcryptCost:
			return fmt.Errorf("the bcrypt hash has cost %d; the most is %d", cost, maxBcryptCost)
		}
		return nil
	}
	cost, _, _, err := argon2id.DecodeHash(hash)
	switch {
	case err != nil:
		return errors.New("the hash is neither bcrypt ($2b$…) nor Argon2id ($argon2id$v=19$…)")
	case cost.Iterations == 0 || cost.Parallelism == 0 || cost.SaltLength == 0 || cost.KeyLength < 16:
		return errors.New("the Argon2id hash is malformed")
	case cost.Memory > maxMemoryKiB || cost.Iterations > maxIterations || cost.Parallelism > maxLanes:
		return fmt.Errorf("the Argon2id hash costs more than m=%d,t=%d,p=%d", maxMemoryKiB, maxIterations, maxLanes)
	}
	return nil
}

func isBcrypt(hash string) bool { return strings.HasPrefix(hash, "$2") }
