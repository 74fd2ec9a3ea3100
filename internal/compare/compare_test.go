package compare_test

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/compare"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// byUtilities ranks two sets without sorting them. A utility that agrees with a
// list is a sum of steps, each worth 1 for the partners of some rank or better.
// So a set is as good for every such utility exactly if it is for every step.
func byUtilities(pairs []market.Pair, rank func(market.Pair) int, before, after market.Matching) compare.Outcome {
	var gains, loses bool
	for _, step := range pairs {
		change := 0
		for _, p := range pairs {
			if rank(p) <= rank(step) && after.Holds(p) {
				change++
			}
			if rank(p) <= rank(step) && before.Holds(p) {
				change--
			}
		}
		gains = gains || change > 0
		loses = loses || change < 0
	}
	return map[[2]bool]compare.Outcome{
		{false, false}: compare.Same,
		{true, false}:  compare.Better,
		{false, true}:  compare.Worse,
		{true, true}:   compare.Incomparable,
	}[[2]bool{gains, loses}]
}

// anyPairs draws a set of pairs, which need not keep any bound.
func anyPairs(m *market.Market, rng *rand.Rand) market.Matching {
	held := make([]bool, m.NumPairs())
	for p := range held {
		held[p] = rng.IntN(3) == 0
	}
	return market.MatchingOf(held)
}

func checkSide[Agent comparable](t *testing.T, got compare.Side[Agent], want map[Agent]compare.Outcome) {
	t.Helper()
	counts := map[compare.Outcome]int{}
	for _, outcome := range want {
		counts[outcome]++
	}
	if !maps.Equal(got.Counts, counts) {
		t.Errorf("counted %v, want %v", got.Counts, counts)
	}
	for _, change := range got.Changes {
		if change.Outcome != want[change.Agent] {
			t.Errorf("got %+v, want %s", change, want[change.Agent])
		}
	}
}

func TestOutcomesHoldForEveryUtility(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	seen := map[compare.Outcome]bool{}
	fixture.Random(t, 400, fixture.Tied(market.Weak), func(m *market.Market) {
		before := anyPairs(m, rng)
		after := anyPairs(m, rng)
		applicants := map[market.Applicant]compare.Outcome{}
		for a := range m.Applicants() {
			ofOthers := func(p market.Pair) bool { return m.Applicant(p) != a }
			pairs := slices.DeleteFunc(slices.Collect(m.Pairs()), ofOthers)
			applicants[a] = byUtilities(pairs, m.ApplicantRank, before, after)
		}
		institutes := map[market.Class]compare.Outcome{}
		groups := map[market.Class]compare.Outcome{}
		for c := range market.Class(m.NumClasses()) {
			outcome := byUtilities(m.Members(c), m.InstituteRank, before, after)
			if m.IsGroup(c) {
				groups[c] = outcome
			} else if c == m.Root(m.Owner(c)) {
				institutes[c] = outcome
			}
		}

		got := compare.Matchings(m, before, after)
		checkSide(t, got.Applicants, applicants)
		checkSide(t, got.Institutes, institutes)
		checkSide(t, got.Groups, groups)
		for _, change := range got.Applicants.Changes {
			seen[change.Outcome] = true
		}
	})
	if len(seen) != 4 {
		t.Errorf("the moves had only the outcomes %v", seen)
	}
}

func TestTheChangesTurnOneMatchingIntoTheOther(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	fixture.Random(t, 200, fixture.Nested, func(m *market.Market) {
		before := anyPairs(m, rng)
		after := anyPairs(m, rng)
		held := m.Held(before)
		for _, change := range compare.Matchings(m, before, after).Applicants.Changes {
			for _, p := range slices.Concat(change.Lost, change.Gained) {
				held[p] = !held[p]
			}
		}
		if got := market.MatchingOf(held); !slices.Equal(got, after) {
			t.Errorf("the changes lead from %v to %v, want %v", before, got, after)
		}
	})
}
