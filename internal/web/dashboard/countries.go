package dashboard

import (
	"slices"
	"sync"

	"golang.org/x/text/collate"
	"golang.org/x/text/language"
	"golang.org/x/text/language/display"
)

// countries lists every country by its English name.
var countries = sync.OnceValue(func() (all []choice) {
	for first := 'A'; first <= 'Z'; first++ {
		for second := 'A'; second <= 'Z'; second++ {
			code := string([]rune{first, second})
			region, err := language.ParseRegion(code)
			current := err == nil && region.IsCountry() && region.M49() != 0 && region.Canonicalize() == region
			if current && countryName(code) != code {
				all = append(all, choice{code, countryName(code)})
			}
		}
	}
	order := collate.New(language.English)
	slices.SortFunc(all, func(a, b choice) int { return order.CompareString(a.Label, b.Label) })
	return all
})

func countryName(code string) string {
	if region, err := language.ParseRegion(code); err == nil {
		if name := display.English.Regions().Name(region); name != "" {
			return name
		}
	}
	return code
}
