package dbmodels_test

import (
	"regexp"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
)

func TestANewIDTellsItsKind(t *testing.T) {
	id := dbmodels.KindProject.NewID()
	require.Equal(t, dbmodels.KindProject, dbmodels.KindOf(id))
	require.NotEqual(t, id, dbmodels.KindProject.NewID())
}

func FuzzOnlyAWellFormedIDHasAKind(f *testing.F) {
	const random = "abcdefghijklmnopqrstuvwx27"
	for _, seed := range []string{
		"org_" + random, "ORG_" + random, "org-" + random, "org_" + random + "\n", "org_é" + random[2:], "org_", "",
	} {
		f.Add(seed)
	}
	wellFormed := regexp.MustCompile(`\A([a-z0-9]{3})_[a-z0-9]{26}\z`)
	f.Fuzz(func(t *testing.T, id string) {
		var want dbmodels.Kind
		if match := wellFormed.FindStringSubmatch(id); match != nil {
			want = dbmodels.Kind(match[1])
		}
		require.Equal(t, want, dbmodels.KindOf(id))
	})
}
