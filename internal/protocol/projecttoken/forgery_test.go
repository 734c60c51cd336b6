package projecttoken_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"maps"
	"strings"
	"testing"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// forge holds the server's own keys, so that each forgery can be wrong in exactly one way.
type forge struct {
	t          *testing.T
	keyID      string
	projectKey *ecdsa.PrivateKey
	accessKey  []byte
	publicPEM  []byte
}

func newForge(t *testing.T, w *apitest.World) forge {
	keys := w.Server.Store.Keys
	row, err := postgres.Find[dbmodels.SigningKey](t.Context(), w.DB, "true")
	require.NoError(t, err)
	raw, err := keys.Unseal(row.ID, row.SealedPrivateKey)
	require.NoError(t, err)
	private, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), raw)
	require.NoError(t, err)
	public, err := x509.MarshalPKIXPublicKey(&private.PublicKey)
	require.NoError(t, err)
	publicPEM := pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: public})
	return forge{t, row.ID, private, keys.TokenKey("access"), publicPEM}
}

// sign copies a token's claims, with changes. A nil value removes its claim.
func (f forge) sign(genuine string, method jwt.SigningMethod, key any, changes V) string {
	claims := jwt.MapClaims{}
	_, _, err := jwt.NewParser().ParseUnverified(genuine, claims)
	require.NoError(f.t, err)
	maps.Copy(claims, changes)
	maps.DeleteFunc(claims, func(_ string, value any) bool { return value == nil })
	token := jwt.NewWithClaims(method, claims)
	token.Header["kid"] = f.keyID
	signed, err := token.SignedString(key)
	require.NoError(f.t, err)
	return signed
}

// forgeries returns the forgeries that apply to both kinds of token. method and key are what the
// genuine token is signed with.
func (f forge) forgeries(genuine string, method jwt.SigningMethod, key any, otherAccountID string) map[string]string {
	unsigned := genuine[:strings.LastIndex(genuine, ".")+1]
	changed := f.sign(genuine, method, key, V{"iat": 1})
	return map[string]string{
		"alg none":                 f.sign(genuine, jwt.SigningMethodNone, jwt.UnsafeAllowNoneSignatureType, nil),
		"the public key as secret": f.sign(genuine, jwt.SigningMethodHS256, f.publicPEM, nil),
		"another issuer":           f.sign(genuine, method, key, V{"iss": "https://other.example"}),
		"no issuer":                f.sign(genuine, method, key, V{"iss": nil}),
		"no audience":              f.sign(genuine, method, key, V{"aud": nil}),
		"no expiry":                f.sign(genuine, method, key, V{"exp": nil}),
		"expired":                  f.sign(genuine, method, key, V{"exp": 1}),
		"no session":               f.sign(genuine, method, key, V{"sid": nil}),
		"another account":          f.sign(genuine, method, key, V{"sub": otherAccountID}),
		"no signature":             unsigned,
		"another's signature":      unsigned + changed[strings.LastIndex(changed, ".")+1:],
		"not a JWT":                "a.b.c",
	}
}

func TestForgedAccessTokensAreRefused(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUpUnverified("ada"), w.SignUpUnverified("bob")
	f, genuine, diary := newForge(t, w), ada.Token(), ada.CreateProject(ada, "Diary")
	ada.WithToken(f.sign(genuine, jwt.SigningMethodHS256, f.accessKey, nil)).Me("id")

	forgeries := f.forgeries(genuine, jwt.SigningMethodHS256, f.accessKey, bob.ID)
	maps.Copy(forgeries, map[string]string{
		"another HMAC":             f.sign(genuine, jwt.SigningMethodHS512, f.accessKey, nil),
		"the project tokens' key":  f.sign(genuine, jwt.SigningMethodES256, f.projectKey, nil),
		"SECRET_KEY itself as key": f.sign(genuine, jwt.SigningMethodHS256, []byte(w.Server.Config.SecretKey), nil),
		"a project token's claims": f.sign(ada.ProjectToken(diary), jwt.SigningMethodHS256, f.accessKey, nil),
	})
	for name, token := range forgeries {
		require.Equal(t, fault.Unauthenticated, ada.WithToken(token).Call("me", nil).Code(), name)
	}
}

func TestForgedProjectTokensAreRefused(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUpUnverified("ada"), w.SignUpUnverified("bob")
	diary, org := ada.CreateProject(ada, "Diary"), ada.CreateOrganization("Acme")
	f, genuine := newForge(t, w), ada.ProjectToken(diary)
	withAudience := func(audience any) string {
		return f.sign(genuine, jwt.SigningMethodES256, f.projectKey, V{"aud": audience})
	}
	require.False(t, grant(w, withAudience(diary.ID)).Null())
	otherKey, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	require.NoError(t, err)
	unknownID := f
	unknownID.keyID = "unknown"

	forgeries := f.forgeries(genuine, jwt.SigningMethodES256, f.projectKey, bob.ID)
	maps.Copy(forgeries, map[string]string{
		"another key":              f.sign(genuine, jwt.SigningMethodES256, otherKey, nil),
		"an unknown key ID":        unknownID.sign(genuine, jwt.SigningMethodES256, f.projectKey, nil),
		"the access tokens' key":   f.sign(genuine, jwt.SigningMethodHS256, f.accessKey, nil),
		"an access token's claims": f.sign(ada.Token(), jwt.SigningMethodES256, f.projectKey, nil),
		"a stranger's project":     withAudience(bob.CreateProject(bob, "Diary").ID),
		"an organization":          withAudience(org.ID),
		"the account":              withAudience(ada.ID),
		"two audiences":            withAudience([]string{diary.ID, org.ID}),
	})
	for name, token := range forgeries {
		require.True(t, grant(w, token).Null(), name)
	}
}
