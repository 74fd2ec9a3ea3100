package separation

// These tests run the worked examples at the heads of comb.go and tuple.go. They
// use the scale 10, so that the tenths there are whole numbers here.

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// inTenths returns a query about a market of one institute, whose pairs are numbered in the order of its list.
func inTenths(t *testing.T, x, above []float64) *query {
	return &query{ctx: t.Context(), scale: 10, x: x, above: above, families: All, maxCombs: 1}
}

func TestTheWorkedExampleOfCombs(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [
			{"name": "ana", "prefs": ["lab"]},
			{"name": "bo", "prefs": ["lab"]},
			{"name": "cy", "prefs": ["lab"]}],
		"institutes": [{"name": "lab", "capacity": 2, "prefs": ["ana", "bo", "cy"],
			"classes": [{"name": "T", "max": 1, "members": ["ana", "bo"]}]}]}`)
	o := newCombOracle(m, 0)
	combs := o.violated(inTenths(t, []float64{3, 6, 4}, []float64{2, 1, 5}))
	if len(combs) != 1 || !slices.Equal(combs[0], []market.Pair{0, 2}) {
		t.Errorf("the teeth are %v, want ana and cy", combs)
	}

	// Each line has the tables of T, of the direct members and of the root.
	for step, want := range [][][]float64{
		{{3, -5}, {0}, {3, -5}},
		{{9, -5}, {0}, {9, -5}},
		{{9, -5}, {4, -1}, {13, -1, -6}},
	} {
		o.root.rewind(int32(step))
		var got [][]float64
		for _, b := range []*block{o.root.left, o.root.right, o.root} {
			var table []float64
			for _, slack := range b.slacks() {
				table = append(table, float64(slack)*o.unit)
			}
			got = append(got, table)
		}
		if !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("step %d: got %v, want %v", step, got, want)
		}
	}
}

func TestTheWorkedExampleOfTuples(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [
			{"name": "ana", "prefs": ["lab"]},
			{"name": "bo", "prefs": ["lab"]},
			{"name": "cy", "prefs": ["lab"]},
			{"name": "dee", "prefs": ["lab"]}],
		"institutes": [{"name": "lab", "capacity": 2, "prefs": ["ana", "bo", "cy", "dee"],
			"classes": [{"name": "inner", "max": 1, "members": ["ana", "cy"]}]}]}`)
	o := newTupleOracle(m, 0)
	q := inTenths(t, []float64{2, 3, 1, 8}, []float64{3, 4, 1, 0})
	tuple := o.violated(q, m.Root(0))
	if !slices.Equal(tuple, []market.Pair{1, 2}) {
		t.Errorf("the tuple is %v, want bo and cy", tuple)
	}

	for position, want := range []float64{3, 7, 5} {
		o.admit(q, m.Root(0), position)
		if o.cost != want {
			t.Errorf("position %d: the base costs %g, want %g", position, o.cost, want)
		}
	}
}
