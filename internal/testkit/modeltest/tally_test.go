package modeltest

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/orgdeck/orgdeck/graph"
)

// longRun is the number of steps in which even the rarest mutation must both succeed and be refused.
const longRun = 10_000

// tally counts what a run did, so that a run that tried too little cannot pass.
type tally struct {
	steps              int
	succeeded, refused map[string]int
	// ways counts the entries that were compared, by the way in.
	ways map[string]int
}

func newTally() *tally {
	return &tally{succeeded: map[string]int{}, refused: map[string]int{}, ways: map[string]int{}}
}

func (t *tally) count(name string, succeeded bool) {
	if succeeded {
		t.succeeded[name]++
	} else {
		t.refused[name]++
	}
}

func (t *tally) requireCoverage(test *testing.T) {
	mutations, successes := graph.Schema().Mutation.Fields, 0
	for _, field := range mutations {
		successes += min(1, t.succeeded[field.Name])
		if t.steps >= longRun {
			assert.Positive(test, t.succeeded[field.Name], "%s never succeeded", field.Name)
			assert.Positive(test, t.refused[field.Name], "%s was never refused", field.Name)
		}
	}
	assert.Len(test, t.ways, len(graph.Schema().Types["AccessPath"].EnumValues), "not every way in was taken")
	assert.GreaterOrEqual(test, successes, len(mutations)*4/5, "too few mutations ever succeeded")
}

func (t *tally) String() string {
	var table strings.Builder
	var succeeded, refused int
	for _, m := range moves {
		fmt.Fprintf(&table, "\n%-30s %9d %9d", m.name, t.succeeded[m.name], t.refused[m.name])
		succeeded, refused = succeeded+t.succeeded[m.name], refused+t.refused[m.name]
	}
	return fmt.Sprintf("%d steps\n%-30s %9s %9s%s\n%-30s %9d %9d\nentries: %v",
		t.steps, "", "succeeded", "refused", &table, "in all", succeeded, refused, t.ways)
}
