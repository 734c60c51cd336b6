package projecttoken

import (
	"context"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"time"

	"github.com/MicahParks/jwkset"
	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const (
	// keySetLifetime is how long backends may cache the key set.
	keySetLifetime = 5 * time.Minute
	// publishAhead is how long a new key is published before it signs. It is longer than the caches of
	// the usual JWT libraries, which refresh at least hourly.
	publishAhead = 90 * time.Minute
	// publishAfter is how long a key stays published after its successor has started to sign.
	publishAfter = 2 * tokenLifetime
	// reloadAfter is how soon every replica learns of a rotation.
	reloadAfter = time.Second
)

type signer struct {
	id        string
	private   *ecdsa.PrivateKey
	signsFrom time.Time
}

// EnsureKey makes the first signing key, unless there is one.
func (s *Service) EnsureKey(ctx context.Context) error {
	return s.changeKeys(ctx, func(tx *postgres.Tx) error {
		if exists, err := postgres.Exists[dbmodels.SigningKey](ctx, tx, "true"); err != nil || exists {
			return err
		}
		return s.addKey(ctx, tx, tx.Now)
	})
}

// Rotate publishes a new key, and returns the time at which it starts to sign. Tokens that were already
// issued stay valid, unless atOnce is set. That withdraws the old keys immediately, as is needed after
// a leak.
func (s *Service) Rotate(ctx context.Context, atOnce bool) (signsFrom time.Time, err error) {
	err = s.changeKeys(ctx, func(tx *postgres.Tx) error {
		signsFrom = tx.Now.Add(publishAhead)
		obsolete := "signs_from < (SELECT max(signs_from) FROM signing_keys WHERE signs_from < ?)"
		if atOnce {
			signsFrom, obsolete = tx.Now, "? IS NOT NULL"
		}
		if _, err := postgres.DeleteAll[dbmodels.SigningKey](ctx, tx, obsolete, tx.Now.Add(-publishAfter)); err != nil {
			return err
		}
		return s.addKey(ctx, tx, signsFrom)
	})
	return signsFrom, err
}

func (s *Service) changeKeys(ctx context.Context, fn func(*postgres.Tx) error) error {
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		if _, err := tx.ExecContext(ctx, "LOCK signing_keys IN EXCLUSIVE MODE"); err != nil {
			return err
		}
		return fn(tx)
	})
}

func (s *Service) addKey(ctx context.Context, tx *postgres.Tx, signsFrom time.Time) error {
	private, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	raw, err := private.Bytes()
	if err != nil {
		return err
	}
	key := &dbmodels.SigningKey{Record: dbmodels.KindSigningKey.NewRecord(tx.Now), SignsFrom: signsFrom}
	key.SealedPrivateKey = s.Keys.Seal(key.ID, raw)
	return tx.Insert(ctx, key)
}

// published returns the keys that verify tokens now, oldest first.
func (s *Service) published(ctx context.Context) ([]signer, error) {
	now := s.DB.Now()
	s.mu.Lock()
	signers, age := s.signers, now.Sub(s.loadedAt)
	s.mu.Unlock()
	if age >= 0 && age < reloadAfter {
		return signers, nil
	}

	keys, err := s.readKeys(ctx)
	if err != nil {
		return nil, err
	}
	signers = nil
	for i, key := range keys {
		if i+1 < len(keys) && now.Sub(keys[i+1].SignsFrom) > publishAfter {
			continue
		}
		raw, err := s.Keys.Unseal(key.ID, key.SealedPrivateKey)
		if err != nil {
			return nil, err
		}
		private, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), raw)
		if err != nil {
			return nil, err
		}
		signers = append(signers, signer{key.ID, private, key.SignsFrom})
	}
	if len(signers) == 0 {
		return nil, errors.New("there is no signing key; run `orgdeck keys rotate --now`")
	}
	s.mu.Lock()
	s.signers, s.loadedAt = signers, now
	s.mu.Unlock()
	return signers, nil
}

// readKeys uses the reserved connections, because verifying a token is an access check.
func (s *Service) readKeys(ctx context.Context) ([]dbmodels.SigningKey, error) {
	rows, err := s.DB.Reserved.Query(ctx,
		"SELECT id, sealed_private_key, signs_from FROM signing_keys ORDER BY signs_from")
	if err != nil {
		return nil, err
	}
	return pgx.CollectRows(rows, func(row pgx.CollectableRow) (key dbmodels.SigningKey, err error) {
		err = row.Scan(&key.ID, &key.SealedPrivateKey, &key.SignsFrom)
		return key, err
	})
}

func (s *Service) signingKey(ctx context.Context) (signer, error) {
	signers, err := s.published(ctx)
	if err != nil {
		return signer{}, err
	}
	now := s.DB.Now()
	for _, key := range slices.Backward(signers) {
		if !key.signsFrom.After(now) {
			return key, nil
		}
	}
	return signers[0], nil // The key was made a moment ago, on a machine whose clock is ahead.
}

// ServeKeySet answers with the public keys, as a JWK Set.
func (s *Service) ServeKeySet(w http.ResponseWriter, r *http.Request) {
	set, err := s.keySet(r.Context())
	if err != nil {
		http.Error(w, "The keys cannot be read just now.", http.StatusServiceUnavailable)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", fmt.Sprintf("public, max-age=%.0f", keySetLifetime.Seconds()))
	w.Header().Set("Access-Control-Allow-Origin", "*")
	_, _ = w.Write(set)
}

func (s *Service) keySet(ctx context.Context) ([]byte, error) {
	signers, err := s.published(ctx)
	if err != nil {
		return nil, err
	}
	var set jwkset.JWKSMarshal
	for _, key := range signers {
		jwk, err := jwkset.NewJWKFromKey(&key.private.PublicKey, jwkset.JWKOptions{
			Metadata: jwkset.JWKMetadataOptions{KID: key.id, ALG: jwkset.AlgES256, USE: jwkset.UseSig},
		})
		if err != nil {
			return nil, err
		}
		set.Keys = append(set.Keys, jwk.Marshal())
	}
	return json.Marshal(set)
}
