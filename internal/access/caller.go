package access

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Caller is an account, acting through one session or API token.
type Caller struct {
	Account *dbmodels.Account
	// CredentialID is the session's or the API token's.
	CredentialID string

	readOnly bool
	// onlyScopeID is the one scope that the credential reaches, if set.
	onlyScopeID *string
}

// ByAPIToken reports whether the credential is an API token.
func (c *Caller) ByAPIToken() bool { return dbmodels.KindOf(c.CredentialID) == dbmodels.KindAPIToken }

// narrow takes from an account's standing what the credential does not reach.
func (c *Caller) narrow(s *Standing) *Standing {
	s.byAPIToken = c.ByAPIToken()
	if c.onlyScopeID != nil {
		s.holder = ""
		if s.ScopeID != *c.onlyScopeID {
			*s = Standing{Account: s.Account, ID: s.ID, gate: s.gate, byAPIToken: true}
		}
	}
	return s
}

// Unauthenticated is the refusal for a request without a live credential.
func Unauthenticated() error {
	return fault.Unauthenticated.New("Sign in, and send the access token as `Authorization: Bearer …`. " +
		"If it has expired, get a new one with `refreshTokens`.")
}

const callerSQL = `
	SELECT ask.n, credential.read_only, credential.scope_id,
		account.id, account.email, account.name, account.name_key,
		account.email_verified, account.two_factor, account.staff, account.created_at
	FROM unnest((SELECT $1::text[])) WITH ORDINALITY AS ask (id, n),
	LATERAL (
		SELECT account_id, false AS read_only, NULL AS scope_id FROM sessions WHERE id = ask.id AND expires_at > $2
		UNION ALL
		SELECT account_id, read_only, scope_id FROM api_tokens WHERE id = ask.id AND expires_at > $2
		LIMIT 1
	) AS credential,
	LATERAL (SELECT * FROM accounts WHERE id = credential.account_id LIMIT 1) AS account`

// Caller returns who holds a session or an API token, or nil if it has ended.
func (g *Gate) Caller(ctx context.Context, credentialID string) (*Caller, error) {
	return g.callers.Get(ctx, credentialID)
}

func (g *Gate) fetchCallers(ctx context.Context, credentialIDs []string) ([]*Caller, error) {
	var batch pgx.Batch
	callers := queueCallers(&batch, credentialIDs, g.db.Now())
	return callers, g.db.Pool.SendBatch(ctx, &batch).Close()
}

// queueCallers returns a slice that is filled in once the batch has run.
func queueCallers(batch *pgx.Batch, credentialIDs []string, now time.Time) []*Caller {
	callers := make([]*Caller, len(credentialIDs))
	batch.Queue(callerSQL, credentialIDs, now).Query(func(rows pgx.Rows) error {
		for rows.Next() {
			var (
				n int
				a dbmodels.Account
			)
			c := &Caller{Account: &a}
			err := rows.Scan(&n, &c.readOnly, &c.onlyScopeID,
				&a.ID, &a.Email, &a.Name, &a.NameKey, &a.EmailVerified, &a.TwoFactor, &a.Staff, &a.CreatedAt)
			if err != nil {
				return err
			}
			c.CredentialID = credentialIDs[n-1]
			callers[n-1] = c
		}
		return rows.Err()
	})
	return callers
}

// Standing returns the caller's standing to one object.
func (g *Gate) Standing(ctx context.Context, caller *Caller, id string) (*Standing, error) {
	standings, err := g.StandingsOf(ctx, caller, []string{id})
	if err != nil {
		return nil, err
	}
	return standings[0], nil
}

// StandingsOf returns the caller's standing to each object.
func (g *Gate) StandingsOf(ctx context.Context, caller *Caller, ids []string) (standings []*Standing, err error) {
	asks := make([]Ask, len(ids))
	for i, id := range ids {
		asks[i] = Ask{caller.Account, id}
	}
	if len(ids) == 1 && ids[0] != caller.Account.ID {
		standings = make([]*Standing, 1)
		standings[0], err = g.standings.Get(ctx, asks[0])
	} else {
		standings, err = g.Standings(ctx, g.db.Pool, asks...)
	}
	if err != nil {
		return nil, err
	}
	for _, s := range standings {
		caller.narrow(s)
	}
	return standings, nil
}
