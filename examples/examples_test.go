package examples_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestEveryListedExampleCanBeRead(t *testing.T) {
	for _, example := range examples.List() {
		name, kind, _ := strings.Cut(example.Name, ".")
		m := fixture.Must(examples.Market(name))(t)
		text := fixture.Must(examples.File(example.Name))(t)
		source := format.Source{Name: example.Name, Reader: bytes.NewReader(text)}
		switch kind {
		case "point":
			fixture.Must(format.ReadPoint(t.Context(), source, m))(t)
		case "constraints":
			fixture.Must(format.ReadConstraints(t.Context(), source, m))(t)
		default:
			continue
		}
		if _, err := examples.Market(example.Name); err == nil {
			t.Errorf("%s was read as a market", example.Name)
		}
	}
}

func TestAnUnknownExampleIsRefused(t *testing.T) {
	_, err := examples.Market("firing")
	if err == nil || err.Error() != `there is no example "firing"` {
		t.Errorf("got %v", err)
	}
}

func TestQuotasAndWeightsBothChangeTheHiring(t *testing.T) {
	solve := func(m *market.Market, objective csm.Objective) market.Matching {
		result := fixture.Must(csm.Solve(t.Context(), m, csm.Options{Objective: objective}))(t)
		return result.Matching
	}
	m := fixture.Must(examples.Market("hiring"))(t)
	spec := m.Spec()
	for k := range spec.Institutes {
		spec.Institutes[k].Classes = nil
	}
	withoutQuotas := fixture.Must(market.New(spec, market.Options{}))(t)

	best := solve(m, csm.Weight)
	others := map[string]market.Matching{
		"the top":                 solve(m, csm.ApplicantOptimal),
		"the bottom":              solve(m, csm.InstituteOptimal),
		"the best without quotas": solve(withoutQuotas, csm.Weight),
	}
	for name, other := range others {
		if slices.Equal(best, other) {
			t.Errorf("the best matching is also %s", name)
		}
	}
}

func countStable(t *testing.T, name string) int {
	t.Helper()
	m := fixture.Must(examples.Market(name))(t)
	return len(brute.Stable(m))
}

func TestThePapersMarketsHaveTheirKnownCounts(t *testing.T) {
	for name, want := range map[string]int{"comb-gap": 3, "different-sizes": 3, "median": 9, "no-stable": 0} {
		if got := countStable(t, name); got != want {
			t.Errorf("%s has %d stable matchings, want %d", name, got, want)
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
			compared++
			if got := countStable(t, example.Name); int64(got) != *want.Count {
				t.Errorf("%s has %d stable matchings, want %d", example.Name, got, *want.Count)
			}
		}
	}
	// All the markets but hiring have a reference count.
	if compared != 5 {
		t.Errorf("compared %d markets, want 5", compared)
	}
}
