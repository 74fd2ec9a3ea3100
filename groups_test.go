package csm_test

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// crowdedProjects draws a small allocation in which projects and supervisors are often full.
func crowdedProjects(t *testing.T, seed uint64, tieRate float64) *market.Spec {
	t.Helper()
	spec := fixture.Must(generate.Spec(generate.Params{
		Family: generate.Projects, Applicants: 5, Institutes: 4, ListLength: 3, TieRate: tieRate, MaxWeight: 9, Seed: seed,
	}))(t)
	for i := range spec.Institutes {
		spec.Institutes[i].Capacity = 1 + int(seed>>i&1)
	}
	for g := range spec.Groups {
		spec.Groups[g].Capacity = 1 + int(seed+uint64(g))%3
	}
	return spec
}

// publishedStable returns the stable matchings by the definition of student-project allocation.
func publishedStable(m *market.Market, spec *market.Spec) []market.Matching {
	var stable []market.Matching
	for _, allocation := range brute.StableAllocations(spec) {
		mu := market.Matching{}
		for a, i := range allocation {
			if i != market.NoInstitute {
				mu = append(mu, m.Find(market.Applicant(a), i))
			}
		}
		stable = append(stable, mu)
	}
	return stable
}

func TestGroupsAreStudentProjectAllocation(t *testing.T) {
	several := 0
	for seed := range uint64(400) {
		spec := crowdedProjects(t, seed, 0)
		m := fixture.Must(market.New(spec, market.Options{}))(t)
		want := publishedStable(m, spec)
		if got := enumerate(t, m); !fixture.SameSet(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		if len(want) > 1 {
			several++
		}
	}
	if several < 20 {
		t.Errorf("only %d markets had several stable matchings", several)
	}
}

func TestGroupsAreStudentProjectAllocationWithTies(t *testing.T) {
	fixture.NeedSolvers(t)
	for seed := range uint64(60) {
		spec := crowdedProjects(t, seed, 0.4)
		m := keepTies(t, spec)
		want := publishedStable(m, spec)
		var got []market.Matching
		brute.Matchings(m, func(mu market.Matching) {
			if fixture.Must(csm.Verify(t.Context(), m, mu))(t).Stable() {
				got = append(got, slices.Clone(mu))
			}
		})
		if !fixture.SameSet(got, want) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		compare(t, m, want, csm.Options{Objective: "max-size,weight", Prove: true})
	}
}

func TestSuperStabilityWithGroupsTakesAnApplicantOfCapacityZero(t *testing.T) {
	fixture.NeedSolvers(t)
	solvable := 0
	for seed := range uint64(60) {
		spec := crowdedProjects(t, seed, 0.2)
		spec.Applicants[seed%5].Capacity = 0
		m := fixture.Must(market.New(spec, market.Options{Ties: market.TiesKept, Stability: market.Super}))(t)
		stable := brute.Stable(m)
		compare(t, m, stable, csm.Options{Objective: csm.Weight, Prove: true})
		checkUnproved(t, m, stable, csm.Options{Objective: csm.Weight})
		solvable += min(1, len(stable))
	}
	if solvable < 10 {
		t.Errorf("only %d markets had a super-stable matching", solvable)
	}
}

func TestGroupsEqualTheReferenceInEveryEngine(t *testing.T) {
	fixture.NeedSolvers(t)
	fixture.SmallGroupMarkets(t, func(m *market.Market, stable []market.Matching) {
		if got := enumerate(t, m); !fixture.SameSet(got, stable) {
			t.Fatalf("got %v, want %v", got, stable)
		}
		for _, engine := range []csm.Engine{csm.Combinatorial, csm.LP, csm.Compact} {
			compare(t, m, stable, csm.Options{Engine: engine, NoPresolve: true})
		}
	})
}

func TestWhatCannotTakeGroupsSaysSo(t *testing.T) {
	params := generate.Params{Family: generate.Projects, Applicants: 30, Institutes: 4, ApplicantCapacity: 2}
	spec := fixture.Must(generate.Spec(params))(t)
	params.Crossing = true
	crossing := fixture.Must(generate.Spec(params))(t)
	for _, c := range []struct {
		spec      *market.Spec
		stability market.Stability
		engine    csm.Engine
		want      string
	}{
		{spec, "", csm.Search, "engine search cannot take this market: it has groups"},
		{spec, market.Strong, csm.Auto, "strong stability is not defined here for groups"},
		{spec, market.Super, csm.Auto, "super-stability with groups needs applicants of capacity 1"},
		{crossing, "", csm.Auto, "cannot take groups together with crossing classes"},
	} {
		opts := market.Options{Stability: c.stability}
		if c.stability != "" {
			opts.Ties = market.TiesKept
		}
		_, err := csm.Solve(t.Context(), fixture.Must(market.New(c.spec, opts))(t), csm.Options{Engine: c.engine})
		if !errors.As(err, new(*market.UnsupportedError)) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}
