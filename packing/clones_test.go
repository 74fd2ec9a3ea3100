package packing

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// This is the worked example at the head of clones.go.
func TestClonesShareAnItemThatChangesHands(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [{"name": "ana", "capacity": 2, "prefs": ["first", "second", "third"]}],
		"institutes": [
			{"name": "first", "capacity": 1, "prefs": ["ana"]},
			{"name": "second", "capacity": 1, "prefs": ["ana"]},
			{"name": "third", "capacity": 1, "prefs": ["ana"]}]}`)
	cloning := fixture.Must(m.Clone())(t)
	got := spreadOverClones(m, cloning, market.NoisyPoint([]float64{0.5, 1, 0.5}))

	want := []float64{
		0.5, 0.5, 0, // the first clone
		0, 0.5, 0.5, // the second
	}
	if !slices.Equal(got.Values(), want) || got.Exact() {
		t.Errorf("got %v, exact %v; want the noisy point %v", got.Values(), got.Exact(), want)
	}
}
