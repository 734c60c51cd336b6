// Package secret makes the random tokens that are handed out once and stored only as a hash.
package secret

import (
	"crypto/rand"
	"crypto/sha256"
	"strings"
)

// New returns a token of 260 random bits that is safe in a URL, and its hash.
func New(prefix string) (token string, hash []byte) {
	token = prefix + strings.ToLower(rand.Text()+rand.Text())
	return token, Hash(token)
}

// Hash returns the form in which a token is stored and looked up. The token is random enough to
// need no salt.
func Hash(token string) []byte {
	sum := sha256.Sum256([]byte(strings.TrimSpace(token)))
	return sum[:]
}
