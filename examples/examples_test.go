package examples_test

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestQuotasAndWeightsBothChangeTheHiring(t *testing.T) {
	m := fixture.Must(examples.Market("hiring"))(t)
	solve := func(m *market.Market, objective csm.Objective) market.Matching {
		return fixture.Must(csm.Solve(t.Context(), m, csm.Options{Objective: objective}))(t).Matching
	}
	spec := m.Spec()
	for k := range spec.Institutes {
		spec.Institutes[k].Classes = nil
	}
	best := solve(m, csm.Weight)
	for _, other := range []market.Matching{
		solve(m, csm.ApplicantOptimal), solve(m, csm.InstituteOptimal), solve(fixture.Must(market.New(spec, market.Options{}))(t), csm.Weight),
	} {
		if slices.Equal(best, other) {
			t.Errorf("%v comes about without them too", best)
		}
	}
}

func TestThePapersMarketsMatchTheReferenceCounts(t *testing.T) {
	compared := 0
	for _, want := range fixture.Answers(t) {
		for _, example := range examples.List() {
			if want.Name != "cases/"+example.Name+".json" {
				continue
			}
			if compared++; int64(len(brute.Stable(fixture.Must(examples.Market(example.Name))(t)))) != *want.Count {
				t.Errorf("%s does not have %d stable matchings", example.Name, *want.Count)
			}
		}
	}
	if compared != 5 {
		t.Errorf("compared %d markets", compared)
	}
}
