package signin_test

import (
	"encoding/base32"
	"fmt"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/pquerna/otp/totp"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func codeAt(p *apitest.Person, when time.Time) string {
	code, err := totp.GenerateCode(p.TOTPSecret, when)
	require.NoError(p.W.T, err)
	return code
}

func TestCodesAreThoseOfRFC6238(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUp("ada").EnableTwoFactor()
	secret := base32.StdEncoding.EncodeToString([]byte("12345678901234567890"))
	_, err := w.DB.Pool.Exec(t.Context(), "UPDATE credentials SET sealed_totp_secret = $1, last_totp_step = 0",
		w.Server.Store.Keys.Seal("totp "+ada.ID, []byte(secret)))
	require.NoError(t, err)

	// These are the last six digits of the SHA-1 values in appendix B. Its final vector is left out,
	// because the test clock can move by only 292 years.
	for _, vector := range []struct {
		unix int64
		code string
	}{{59, "287082"}, {1111111109, "081804"}, {1111111111, "050471"}, {1234567890, "005924"}, {2000000000, "279037"}} {
		w.Clock.Set(time.Unix(vector.unix, 0))
		device := ada.WithToken("")
		answer(device, device.Challenge(), vector.code).OK()
	}
}

func TestCodesOfAnIndependentGeneratorAreAccepted(t *testing.T) {
	if _, err := exec.LookPath("oathtool"); err != nil {
		t.Skip("oathtool is not installed")
	}
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUp("ada")
	startSetup(ada)
	now := "--now=" + w.Clock.Now().UTC().Format(time.DateTime) + " UTC"
	code, err := exec.CommandContext(t.Context(), "oathtool", "--totp", now, "--base32", ada.TOTPSecret).Output()
	require.NoError(t, err)
	ada.Call("enableTwoFactor", V{"code": string(code)}).OK()
}

func TestOneStepOfDriftIsAllowedAndNoEarlierStepAfterALaterOne(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUp("ada").EnableTwoFactor()
	now := w.Clock.Now().Add(5 * time.Minute).Truncate(30 * time.Second)
	for _, try := range []struct {
		steps time.Duration
		want  fault.Code
	}{{-2, fault.InvalidCredentials}, {2, fault.InvalidCredentials}, {-1, ""}, {1, ""}, {0, fault.InvalidCredentials}} {
		w.Clock.Set(now)
		code := codeAt(ada, now.Add(try.steps*30*time.Second))
		require.Equal(t, try.want, answer(ada, ada.Challenge(), code).Code(), "%d steps", try.steps)
	}
}

func TestEnrolmentCodeWorksOnce(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUp("ada")
	startSetup(ada)
	code := ada.Code()

	results := overTwoReplicas(ada, 6, func(p *apitest.Person, _ int) *apitest.Result {
		return p.Call("enableTwoFactor", V{"code": code})
	})

	require.Equal(t, outcomes{"": 1, fault.AlreadyExists: 5}, apitest.Codes(results))
	answer(ada, ada.Challenge(), code).Fails(fault.InvalidCredentials)
}

func TestEachKindOfCodeWorksOnceHoweverRequestsRace(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada, bob := w.SignUp("ada").EnableTwoFactor(), w.SignUp("bob").EnableTwoFactor()
	for person, code := range map[*apitest.Person]string{ada: ada.Code(), bob: bob.BackupCodes[3]} {
		var challenges []string
		for range 6 {
			challenges = append(challenges, person.Challenge())
		}
		results := overTwoReplicas(person, 8, func(p *apitest.Person, i int) *apitest.Result {
			if i < len(challenges) {
				return answer(p, challenges[i], code)
			}
			return p.Call("changeEmail", V{"email": "new@example.com", "password": p.Password, "code": code})
		})
		require.Equal(t, outcomes{"": 1, fault.InvalidCredentials: 7}, apitest.Codes(results), person.Name)
	}
	requireTwoFactor(t, ada, true, 10)
	requireTwoFactor(t, bob, true, 9)
}

func TestSpacesHyphensAndCaseInACodeAreIgnored(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUp("ada").EnableTwoFactor()
	code := ada.Code()
	for _, typed := range []string{
		" " + code[:3] + "\u00a0-" + code[3:] + "\n", strings.ToUpper(ada.BackupCodes[0]),
		strings.ReplaceAll(ada.BackupCodes[1], "-", ""), strings.ReplaceAll(ada.BackupCodes[2], "-", " \u2013 "),
	} {
		answer(ada, ada.Challenge(), typed).OK()
	}
}

func TestBackupCodesAreOneAccountsAndReplaceable(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada").EnableTwoFactor(), w.SignUp("bob").EnableTwoFactor()
	answer(ada, ada.Challenge(), bob.BackupCodes[0]).Fails(fault.InvalidCredentials)

	ada.Call("regenerateBackupCodes", V{"password": ada.Password, "code": "wrong"}).
		Fails(fault.InvalidCredentials, "code")
	fresh := ada.Call("regenerateBackupCodes", V{"password": ada.Password, "code": ada.BackupCodes[0]}).OK().Texts()

	answer(ada, ada.Challenge(), ada.BackupCodes[1]).Fails(fault.InvalidCredentials)
	require.Len(t, fresh, 10)
	for _, code := range fresh {
		answer(ada, ada.Challenge(), code).OK()
	}
	requireTwoFactor(t, ada, true, 0)
}

func TestFortyCodesGuessedAtOnceGetTenTries(t *testing.T) {
	w := apitest.New(t)
	w.Clock.Freeze()
	ada := w.SignUp("ada").EnableTwoFactor()
	challenges := []string{ada.Challenge(), ada.Challenge(), ada.Challenge()}

	results := overTwoReplicas(ada, 40, func(p *apitest.Person, i int) *apitest.Result {
		guess := fmt.Sprintf("%05d", i) // too short to be right by chance
		if i%5 == 0 {
			return p.Call("disableTwoFactor", V{"password": p.Password, "code": guess})
		}
		return answer(p.W.Anonymous(), challenges[i%3], guess)
	})
	require.Equal(t, outcomes{fault.InvalidCredentials: 10, fault.RateLimited: 30}, apitest.Codes(results))

	// Neither a new password nor a new challenge brings new guesses.
	resetPassword(ada, resetLink(ada), ada.Password).OK()
	device := ada.WithToken("")
	wait := answer(device, device.Challenge(), ada.BackupCodes[0]).Fails(fault.RateLimited).Extensions.RetryAfter
	require.Equal(t, 15*60, wait)
	w.Clock.Advance(time.Duration(wait) * time.Second)
	answer(device, device.Challenge(), ada.BackupCodes[0]).OK()
}
