package provision_test

import (
	"testing"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

type V = apitest.V

func TestMain(m *testing.M) { apitest.Main(m) }

// backend is a product's backend, with a WRITE key.
type backend struct{ *apitest.Person }

func newBackend(t *testing.T) backend { return backend{apitest.New(t).ServiceKey(dbmodels.LevelWrite)} }

func (b backend) account(externalID, name string) *apitest.Result {
	return b.Call("provisionAccount", V{"externalId": externalID, "email": name + "@example.com", "name": name},
		"id name email emailVerified externalId")
}

func (b backend) events() int { return b.W.Count("SELECT count(*) FROM events") }
