package csm_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

// An intakeJudge holds the intakes of one matching to the definitions.
type intakeJudge struct {
	*testing.T
	m       *market.Market
	written *market.Market // with the ties kept
	spec    *market.Spec
	mu      market.Matching
	stable  []market.Matching
	seen    map[csm.Reason]int
}

func TestIntakesAgreeWithTheDefinitions(t *testing.T) {
	fixture.NeedSolvers(t)
	kept := func(stability market.Stability) market.Options {
		return market.Options{Ties: market.TiesKept, Stability: stability}
	}
	kinds := []struct {
		name    string
		markets int
		shape   func(int) irregular.Shape
		opts    market.Options
	}{
		{"nested", 150, fixture.Nested, market.Options{}},
		{"drawn", 150, fixture.Tied(market.Weak), market.Options{Ties: market.TiesByLottery, Seed: 3}},
		{"crossing", 12, fixture.Crossing, market.Options{}},
		{"weak", 24, fixture.Tied(market.Weak), kept(market.Weak)},
		{"strong", 12, fixture.Tied(market.Strong), kept(market.Strong)},
		{"super", 40, fixture.Tied(market.Super), kept(market.Super)},
	}
	seen := map[csm.Reason]int{}
	for _, kind := range kinds {
		t.Run(kind.name, func(t *testing.T) {
			for seed := range kind.markets {
				rng := rand.New(rand.NewPCG(uint64(seed), 5))
				j := intakeJudge{T: t, seen: seen}
				j.spec = fixture.Must(irregular.Spec(kind.shape(seed), uint64(seed)))(t)
				j.m = fixture.Must(market.New(j.spec, kind.opts))(t)
				j.written = fixture.Must(market.New(j.spec, kept(market.Weak)))(t)
				j.stable = brute.Stable(j.m)
				j.checkSome(rng)
				if t.Failed() {
					t.Fatalf("seed %d", seed)
				}
			}
		})
	}
	t.Log(seen)
	const allReasons = 10
	if len(seen) != allReasons {
		t.Errorf("the markets gave only the reasons %v", seen)
	}
}

// checkSome takes a stable matching, and two that need be neither stable nor meet the mins.
func (j intakeJudge) checkSome(rng *rand.Rand) {
	var all []market.Matching
	brute.Matchings(j.m, func(mu market.Matching) { all = append(all, slices.Clone(mu)) })
	matchings := []market.Matching{all[rng.IntN(len(all))], all[rng.IntN(len(all))]}
	if len(j.stable) > 0 {
		matchings = append(matchings, j.stable[rng.IntN(len(j.stable))])
	}
	for _, j.mu = range matchings {
		for c := range market.Class(j.m.NumClasses()) {
			if j.m.IsGroup(c) || c == j.m.Root(j.m.Owner(c)) {
				opts := csm.ExplainOptions{Matching: j.mu, Spec: j.spec}
				j.check(fixture.Must(csm.ExplainIntake(j.Context(), j.m, c, opts))(j).Intake)
			}
		}
	}
}

func (j intakeJudge) check(in *csm.Intake) {
	held := brute.Count(j.m, in.Class, j.mu)
	fuller := slices.ContainsFunc(j.stable, func(mu market.Matching) bool { return brute.Count(j.m, in.Class, mu) > held })
	if len(in.Held) != held || !j.agrees(in.Fuller, fuller) {
		j.Errorf("%v: got %+v, want %d held and fuller %v", j.mu, in, held, fuller)
	}
	for _, miss := range in.Misses {
		j.seen[miss.Reason]++
		attainable := slices.ContainsFunc(j.stable, func(mu market.Matching) bool { return mu.Holds(miss.Pair) })
		if j.mu.Holds(miss.Pair) || !j.isTrue(in.Class, miss) || !j.agrees(miss.Attainable, attainable) {
			j.Errorf("%v: %s: %+v: %s", j.mu, j.m.Describe(in.Class), miss, miss.Describe(j.m))
		}
	}
	for _, p := range j.m.Members(in.Class) {
		j.checkCovered(in, p)
	}
	j.checkShort(in)
}

// checkShort demands every class below its min, and a miss for each pair that would bring it a newcomer.
func (j intakeJudge) checkShort(in *csm.Intake) {
	m := j.m
	var want []combinatorial.Shortfall
	for c := in.Class; c < m.End(in.Class); c++ {
		have := brute.Count(m, c, j.mu)
		if have >= m.Min(c) {
			continue
		}
		want = append(want, combinatorial.Shortfall{Class: c, Need: m.Min(c), Have: have})
		for _, p := range m.Members(c) {
			explained := slices.ContainsFunc(in.Misses, func(miss csm.Miss) bool { return miss.Pair == p })
			if !explained && brute.Count(m, c, m.Places(j.mu, m.Applicant(p))) == 0 {
				j.Errorf("%v: %s lacks pair %d, and %+v does not say why", j.mu, m.Describe(c), p, in)
			}
		}
	}
	if !slices.Equal(in.Short, want) {
		j.Errorf("%v: got the shortfalls %v, want %v", j.mu, in.Short, want)
	}
}

// agrees lets an answer be undecided only where it takes a search.
func (j intakeJudge) agrees(answer csm.Answer, truth bool) bool {
	if answer == csm.Undecided {
		return j.m.KeepsTies() || !j.m.Laminar()
	}
	return (answer == csm.Yes) == truth
}

// checkCovered demands a miss for a pair that blocks, and for an applicant who is wanted and not held.
func (j intakeJudge) checkCovered(in *csm.Intake, p market.Pair) {
	m := j.m
	blocks := func(miss csm.Miss) bool { return miss.Pair == p && miss.Reason == csm.ReasonBlocks }
	if j.keepsBounds(p, j.mu) && j.blocks(p) && !slices.ContainsFunc(in.Misses, blocks) {
		j.Errorf("%v: pair %d blocks, and %+v does not say so", j.mu, p, in)
	}
	if brute.Count(m, in.Class, m.Places(j.mu, m.Applicant(p))) > 0 {
		return
	}
	wanted := len(in.Held) < m.Max(in.Class)
	for _, q := range in.Held {
		wanted = wanted || j.written.InstituteRank(j.asWritten(p)) < j.written.InstituteRank(j.asWritten(q))
	}
	excused := !j.keepsBounds(p, j.mu) || m.IsGroup(in.Class) || j.blocks(p)
	missed := slices.ContainsFunc(in.Misses, func(miss csm.Miss) bool { return miss.Applicant == m.Applicant(p) })
	if wanted && !missed || missed && !wanted && !excused {
		j.Errorf("%v: pair %d is wanted: %v, but got %+v", j.mu, p, wanted, in)
	}
}

func (j intakeJudge) asWritten(p market.Pair) market.Pair {
	return j.written.Find(j.m.Applicant(p), j.m.Institute(p))
}

// keepsBounds reports whether some pairs keep every bound in the tree of p.
func (j intakeJudge) keepsBounds(p market.Pair, pairs []market.Pair) bool {
	tree := j.m.Tree(j.m.Class(p))
	for c := tree; c < j.m.End(tree); c++ {
		if count := brute.Count(j.m, c, pairs); count < j.m.Min(c) || count > j.m.Max(c) {
			return false
		}
	}
	return true
}

func (j intakeJudge) blocks(p market.Pair) bool { return brute.PairBlocks(j.m, j.mu, p) }

// isTrue holds what a reason claims against the lists and the matching.
func (j intakeJudge) isTrue(c market.Class, miss csm.Miss) bool {
	m := j.m
	p := miss.Pair
	if p == market.NoPair {
		inside := func(i market.Institute) bool { return m.Within(m.Root(i), c) }
		applied := slices.ContainsFunc(j.spec.Applicants[miss.Applicant].Prefs, inside)
		paired := slices.ContainsFunc(m.Members(c), func(q market.Pair) bool { return m.Applicant(q) == miss.Applicant })
		return !paired && miss.Reason == map[bool]csm.Reason{true: csm.ReasonNotListed, false: csm.ReasonDidNotApply}[applied]
	}
	feasible := j.keepsBounds(p, j.mu)
	if feasible && j.blocks(p) != (miss.Reason == csm.ReasonBlocks) {
		return false
	}
	willing := brute.Willing(m, j.mu, p)
	worstPlace := 0
	for _, place := range m.Places(j.mu, miss.Applicant) {
		worstPlace = max(worstPlace, j.written.ApplicantRank(j.asWritten(place)))
	}
	rank := j.written.ApplicantRank(j.asWritten(p))
	switch miss.Reason {
	case csm.ReasonTakesNoPlace:
		return m.Capacity(miss.Applicant) == 0
	case csm.ReasonPrefersOther:
		return !willing && 0 < worstPlace && worstPlace < rank
	case csm.ReasonTiedOther:
		return !willing && worstPlace == rank
	case csm.ReasonBlocks:
		return feasible
	case csm.ReasonUndecided:
		return willing && !feasible
	default:
		return willing && j.isObstacle(miss) && j.isToldToTheApplicant(miss)
	}
}

// isToldToTheApplicant demands that both sides hear the same reason. It passes where that would take a search.
func (j intakeJudge) isToldToTheApplicant(miss csm.Miss) bool {
	if j.m.KeepsTies() || !j.m.Laminar() {
		return true
	}
	opts := csm.ExplainOptions{Matching: j.mu, Spec: j.spec}
	e := fixture.Must(csm.Explain(j.Context(), j.m, miss.Applicant, opts))(j)
	return slices.ContainsFunc(e.Refusals, func(r csm.Refusal) bool { return reflect.DeepEqual(r, miss.Refusal) })
}

func (j intakeJudge) isObstacle(miss csm.Miss) bool {
	m := j.m
	for _, c := range miss.Full {
		if brute.Count(m, c, j.mu) < m.Max(c) || !slices.Contains(m.Members(c), miss.Pair) {
			return false
		}
	}
	for _, c := range miss.Floors {
		if brute.Count(m, c, j.mu) > m.Min(c) {
			return false
		}
	}
	isWorse := func(q market.Pair) bool { return j.mu.Holds(q) && m.InstituteRank(q) > m.InstituteRank(miss.Pair) }
	switch miss.Reason {
	case csm.ReasonFull:
		return len(miss.Full) == 1 && !slices.ContainsFunc(m.Members(miss.Full[0]), isWorse)
	case csm.ReasonLowerBound:
		return len(miss.Full) > 0 && len(miss.Floors) > 0
	default:
		return miss.Reason == csm.ReasonCrossing && len(miss.Full) > 1
	}
}

func TestAnIntakeIsOfAnInstituteOrAGroup(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1, "applicants": [],
		"institutes": [{"name": "east", "capacity": 1, "prefs": [], "classes": [{"name": "x", "members": [], "max": 1}]}]}`)
	for _, c := range []market.Class{market.NoClass, m.Root(0) + 1, market.Class(m.NumClasses())} {
		if _, err := csm.ExplainIntake(t.Context(), m, c, csm.ExplainOptions{}); err == nil {
			t.Errorf("class %d is explained", c)
		}
	}
}

func TestAStoppedIntakeKeepsItsReasons(t *testing.T) {
	m := fixture.ParseTied(t, `{"version": 1,
		"applicants": [{"name": "ana", "prefs": [["east", "west"]]}],
		"institutes": [{"name": "east", "capacity": 1, "prefs": ["ana"]},
			{"name": "west", "capacity": 1, "prefs": ["ana"]}]}`, market.Weak)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts := csm.ExplainOptions{Matching: market.Matching{0}, Interim: func(*csm.Explanation) { cancel() }}
	e := fixture.Must(csm.ExplainIntake(ctx, m, m.Root(1), opts))(t)
	miss := e.Intake.Misses[0]
	stopped := errors.Is(e.Undecided, context.Canceled)
	if miss.Reason != csm.ReasonTiedOther || miss.Attainable != csm.Undecided || !stopped {
		t.Errorf("got %+v, undecided for %v", e.Intake, e.Undecided)
	}
}
