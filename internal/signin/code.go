package signin

import (
	"cmp"
	"context"
	"crypto/rand"
	"crypto/subtle"
	"strings"
	"unicode"

	"github.com/pquerna/otp/hotp"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/throttle"
)

const (
	stepSeconds     = 30
	backupCodeCount = 10
)

var codeGuesses = throttle.Limit{Name: "code", Max: 10, Window: guessWindow, TooMany: "Too many wrong codes."}

// spendCode uses up an authenticator code or a backup code. The caller holds the account's lock, so
// guesses are checked one at a time. A wrong code commits the transaction, so that the guess is
// counted.
func (s *Service) spendCode(ctx context.Context, tx *postgres.Tx, holder *dbmodels.Account, typed string) error {
	if err := codeGuesses.Check(ctx, tx.Pgx, tx.Now, holder.ID); err != nil {
		return err
	}
	code := normalizeCode(typed)
	if spent, err := s.spendAuthenticatorCode(ctx, tx, holder, code); err != nil || spent {
		return err
	}
	spent, err := postgres.DeleteAll[dbmodels.BackupCode](ctx, tx,
		"account_id = ? AND hash = ?", holder.ID, s.hashBackupCode(holder, code))
	if err != nil {
		return err
	}
	if len(spent) > 0 {
		event.Record(ctx, tx, event.ByItself(ctx, event.BackupCodeUsed, holder, nil))
		return nil
	}
	return cmp.Or(codeGuesses.Take(ctx, tx, holder.ID),
		postgres.CommitAnyway(fault.InvalidCredentials.On("code", "That code is wrong, or was already used.")))
}

func (s *Service) spendAuthenticatorCode(
	ctx context.Context, tx *postgres.Tx, holder *dbmodels.Account, code string,
) (bool, error) {
	credential, err := postgres.Get[dbmodels.Credential](ctx, tx, holder.ID)
	if err != nil || credential.SealedTOTPSecret == nil {
		return false, err
	}
	secret, err := s.Keys.Unseal(totpLabel(holder), credential.SealedTOTPSecret)
	if err != nil {
		return false, err
	}
	step := matchingStep(string(secret), code, tx.Now.Unix())
	if step <= credential.LastTOTPStep {
		return false, nil
	}
	credential.LastTOTPStep = step
	return true, tx.Update(ctx, credential, "last_totp_step")
}

// matchingStep returns the TOTP time step that a code belongs to, or 0 if there is none. It allows for
// one step of clock drift either way, and prefers the latest step.
func matchingStep(secret, code string, now int64) int64 {
	for step := now/stepSeconds + 1; step >= now/stepSeconds-1; step-- {
		want, err := hotp.GenerateCode(secret, uint64(step)) //nolint:gosec // The time is after 1970.
		if err == nil && subtle.ConstantTimeCompare([]byte(want), []byte(code)) == 1 {
			return step
		}
	}
	return 0
}

func (s *Service) replaceBackupCodes(ctx context.Context, tx *postgres.Tx, holder *dbmodels.Account) ([]string, error) {
	if _, err := postgres.DeleteAll[dbmodels.BackupCode](ctx, tx, "account_id = ?", holder.ID); err != nil {
		return nil, err
	}
	codes, rows := make([]string, backupCodeCount), make([]dbmodels.BackupCode, backupCodeCount)
	for i := range codes {
		text := strings.ToLower(rand.Text()[:12]) // 60 bits
		codes[i] = text[:4] + "-" + text[4:8] + "-" + text[8:]
		rows[i] = dbmodels.BackupCode{AccountID: holder.ID, Hash: s.hashBackupCode(holder, text)}
	}
	return codes, tx.Insert(ctx, &rows)
}

// hashBackupCode uses a keyed hash, because a backup code is short enough to be found by brute force
// from a plain one.
func (s *Service) hashBackupCode(holder *dbmodels.Account, code string) []byte {
	return s.Keys.MAC("backup code "+holder.ID, code)
}

func normalizeCode(typed string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.Is(unicode.Pd, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, typed)
}

func totpLabel(holder *dbmodels.Account) string { return "totp " + holder.ID }
