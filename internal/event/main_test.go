package event_test

import (
	"testing"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

type V = apitest.V

func TestMain(m *testing.M) { apitest.Main(m) }
