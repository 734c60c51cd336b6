package access

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Caller is a live credential, such as a session or an API token. It has the rights of the account
// that it acts for, within its own Limits. Rules ask about those, and never which kind it is.
type Caller struct {
	// ID is the credential's.
	ID      string
	Account *dbmodels.Account
	Limits
	// APITokenID is what the audit log shows beside the account, if anything.
	APITokenID *string
}

// Limits are what a credential may do at most. The zero value takes nothing from its account's rights.
type Limits struct {
	// ReadOnly refuses every mutation.
	ReadOnly bool
	// OnlyScopeID, if set, is the one scope that the credential reaches.
	OnlyScopeID *string
	// Unattended means that no person signed in to use it. It is refused what is marked @sessionOnly.
	Unattended bool
}

// Reaches reports whether the credential may be used in a scope.
func (l Limits) Reaches(scopeID string) bool {
	return l.OnlyScopeID == nil || *l.OnlyScopeID == scopeID
}

// AsAccount returns a caller with all of an account's rights. It serves to ask about people who are
// not calling, such as those in a list.
func AsAccount(account *dbmodels.Account) *Caller { return &Caller{Account: account} }

// Unauthenticated is the refusal for a request without a live credential.
func Unauthenticated() error {
	return fault.Unauthenticated.New("Sign in, and send the access token as `Authorization: Bearer …`. " +
		"If it has expired, get a new one with `refreshTokens`.")
}

// callerSQL has one select for each kind of credential, which states that kind's limits.
const callerSQL = `
	SELECT ask.n, credential.read_only, credential.only_scope_id, credential.unattended, credential.api_token_id,
		account.id, account.email, account.name, account.name_key,
		account.email_verified, account.two_factor, account.staff, account.created_at
	FROM unnest((SELECT $1::text[])) WITH ORDINALITY AS ask (id, n),
	LATERAL (
		SELECT account_id, false, NULL, false, NULL FROM sessions WHERE id = ask.id AND expires_at > $2
		UNION ALL
		SELECT account_id, read_only, scope_id, true, id FROM api_tokens WHERE id = ask.id AND expires_at > $2
		LIMIT 1
	) AS credential (account_id, read_only, only_scope_id, unattended, api_token_id),
	LATERAL (SELECT * FROM accounts WHERE id = credential.account_id LIMIT 1) AS account`

// Caller returns the credential with an ID, or nil if it has ended.
func (g *Gate) Caller(ctx context.Context, credentialID string) (*Caller, error) {
	return g.callers.Get(ctx, credentialID)
}

func (g *Gate) fetchCallers(ctx context.Context, credentialIDs []string) ([]*Caller, error) {
	var batch pgx.Batch
	callers := queueCallers(&batch, credentialIDs, g.db.Now())
	return callers, g.db.Reserved.SendBatch(ctx, &batch).Close()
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
			err := rows.Scan(&n, &c.ReadOnly, &c.OnlyScopeID, &c.Unattended, &c.APITokenID,
				&a.ID, &a.Email, &a.Name, &a.NameKey, &a.EmailVerified, &a.TwoFactor, &a.Staff, &a.CreatedAt)
			if err != nil {
				return err
			}
			c.ID = credentialIDs[n-1]
			callers[n-1] = c
		}
		return rows.Err()
	})
	return callers
}
