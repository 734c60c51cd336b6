package dbmodels

import (
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Named is a display name, with the key by which it is sorted and searched.
type Named struct {
	Name    string
	NameKey string
}

// Name pairs a name with its key.
func Name(name string) Named {
	return Named{Name: name, NameKey: Fold(name)}
}

// Fold case-folds text in any script, which PostgreSQL does only in some locales. It also
// decomposes accents, so that "Émile" sorts among the Es.
func Fold(text string) string {
	return norm.NFD.String(cases.Fold().String(text))
}
