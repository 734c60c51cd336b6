package catalog

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
)

// PlanFeature is something that a plan includes. The product interprets it.
type PlanFeature struct {
	Key         string
	Description string
	// Limit is nil for a feature that is not counted.
	Limit *int
}

type featureEntry struct {
	Key         string `yaml:"key"`
	Description string `yaml:"description"`
}

func (f file) checkFeatures() *mistake {
	var first *mistake
	declared := map[string]bool{}
	for i, feature := range f.Features {
		at := fmt.Sprintf("features[%d].", i)
		first = cmp.Or(first, checkKey(at+"key", feature.Key, declared),
			unless(feature.Description != "", at+"description", "say what it is, for the people who choose a plan"))
	}
	for i, plan := range f.Plans {
		for _, key := range slices.Sorted(maps.Keys(plan.Features)) {
			at := fmt.Sprintf("plans[%d].features.%s", i, key)
			_, _, valid := featureValue(plan.Features[key])
			first = cmp.Or(first,
				unless(declared[key], at, "add %q to features, or take it out of this plan", key),
				unless(valid, at, "give true, false or a whole number from 0"))
		}
	}
	return first
}

// featuresOf returns the features that a plan includes.
func (f file) featuresOf(plan planEntry) (features []*PlanFeature) {
	for _, feature := range f.Features {
		if included, limit, _ := featureValue(plan.Features[feature.Key]); included {
			features = append(features, &PlanFeature{Key: feature.Key, Description: feature.Description, Limit: limit})
		}
	}
	return features
}

// featureValue reads what a plan gives for a feature: true, false, or a limit.
func featureValue(value any) (included bool, limit *int, valid bool) {
	switch value := value.(type) {
	case bool:
		return value, nil, true
	case uint64: // The decoder gives any other type for a negative number, a fraction or text.
		if value <= math.MaxInt32 {
			return true, new(int(value)), true
		}
	}
	return false, nil, false
}
