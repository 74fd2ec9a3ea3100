package csm

import (
	"errors"
	"math/big"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/constrained"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/ties"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
	"github.com/csm-toolkit/csm/side"
)

// Correct engines never disagree, so these tests feed the checks wrong answers.

// wantRefusal demands the failure of the check whose message has the given words.
func wantRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if !errors.Is(err, ErrCrossCheck) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want a failed check that says %q", err, words)
	}
}

func hiring(t *testing.T) (*market.Market, *combinatorial.Lattice) {
	t.Helper()
	m := fixture.Must(examples.Market("hiring"))(t)
	return m, fixture.Must(combinatorial.NewLattice(t.Context(), m))(t)
}

// altered returns a market with the same pairs as m, after a change to its Spec.
func altered(t *testing.T, m *market.Market, change func(*market.Spec)) *market.Market {
	t.Helper()
	spec := m.Spec()
	change(spec)
	return fixture.Must(market.New(spec, market.Options{}))(t)
}

// misled returns a problem whose lattice is that of a market with a seat fewer,
// so that every matching which it gives is blocked.
func misled(t *testing.T) *problem {
	t.Helper()
	m, _ := hiring(t)
	smaller := altered(t, m, func(spec *market.Spec) { spec.Institutes[0].Capacity-- })
	return &problem{m: m, built: fixture.Must(combinatorial.NewLattice(t.Context(), smaller))(t)}
}

func TestSolveWithholdsAnUnstableMatching(t *testing.T) {
	for _, objective := range []Objective{ApplicantOptimal, Weight, SexEqual} {
		_, err := misled(t).solve(t.Context(), Options{Objective: objective})
		wantRefusal(t, err, "is not stable")
	}
}

func TestEnumerateWithholdsAnUnstableMatching(t *testing.T) {
	var errs []error
	misled(t).enumerate(t.Context(), func(_ market.Matching, err error) bool {
		errs = append(errs, err)
		return true
	})
	if len(errs) != 1 {
		t.Fatalf("got %v, want one error and no matching", errs)
	}
	wantRefusal(t, errs[0], "is not stable")
}

func TestSolveWithholdsAnOptimumThatTheSecondEngineDoesNotReach(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, opts := range []Options{{Engine: LP, Plain: true}, {Engine: Search}} {
		_, err := misled(t).solve(t.Context(), opts)
		wantRefusal(t, err, "the combinatorial optimum")
	}
}

func TestTheSearchIsHeldAgainstTheCombinatorialEngineOnExistence(t *testing.T) {
	m, _ := hiring(t)
	p := &problem{m: m, none: &combinatorial.NoStableError{}}
	_, err := p.solve(t.Context(), Options{Engine: Search, Objective: Any})
	wantRefusal(t, err, "whether a stable matching exists")
}

func TestASearchOverTiesMustLieBetweenTheBaselineAndItsBound(t *testing.T) {
	m, lattice := hiring(t)
	best := fixture.Must(lattice.MaxWeight(t.Context(), m.Weight))(t)
	opts := ties.Options{Objectives: []weightFunc{m.Weight}, Known: []market.Matching{best}}
	check := func(mu market.Matching, proved bool, gap int64) error {
		bound := new(big.Rat).Add(m.TotalWeight(best), big.NewRat(gap, 1))
		return checkAgainstBounds(m, opts, ties.Result{Matching: mu, Proved: proved, Bound: bound})
	}
	if err := errors.Join(check(best, true, 0), check(best, false, 1)); err != nil {
		t.Errorf("a right answer is refused: %v", err)
	}
	wantRefusal(t, check(lattice.Top(), false, 0), "did worse")
	wantRefusal(t, check(nil, true, 0), "did worse")
	wantRefusal(t, check(best, false, -1), "against a bound")
	wantRefusal(t, check(best, true, 1), "against a bound")
}

func solutionAt(m *market.Market, mu market.Matching, value float64) *lp.Solution {
	return &lp.Solution{Point: m.Mean(mu), Stats: lp.Stats{Value: value}}
}

func TestAnLPOptimumMustBeStableBestAndOfItsValue(t *testing.T) {
	m, lattice := hiring(t)
	best := fixture.Must(lattice.MaxWeight(t.Context(), m.Weight))(t)
	value, _ := m.TotalWeight(best).Float64()
	p := &problem{m: m}
	check := func(solution *lp.Solution) error {
		_, err := p.checkRelaxation(t.Context(), solution, separation.All)
		return err
	}
	if err := check(solutionAt(m, best, value)); err != nil {
		t.Errorf("the optimum is refused: %v", err)
	}
	wantRefusal(t, check(solutionAt(m, slices.Clone(best[1:]), value)), "outside the polytope")
	wantRefusal(t, check(solutionAt(m, lattice.Top(), value)), "the combinatorial optimum")
	wantRefusal(t, check(solutionAt(m, best, value+1)), "the LP's value")
}

func TestARelaxationMayNotFallBelowTheOptimum(t *testing.T) {
	m, lattice := hiring(t)
	p := &problem{m: m}
	_, err := p.checkRelaxation(t.Context(), solutionAt(m, lattice.Top(), 0), separation.Combs)
	wantRefusal(t, err, "is below the best stable matching")
}

func TestALotteryMustHaveTheLossOfItsLP(t *testing.T) {
	m, lattice := hiring(t)
	solution := fixture.Must(lp.Fairest(t.Context(), lattice, lp.Solver{}))(t)
	if _, err := packFairest(t.Context(), lattice, solution); err != nil {
		t.Errorf("the fairest lottery is refused: %v", err)
	}
	_, err := packFairest(t.Context(), lattice, solutionAt(m, lattice.Top(), solution.Value))
	wantRefusal(t, err, "worst loss")
}

func TestAnswersUnderConstraintsAreWithheldIfTheyAreWrong(t *testing.T) {
	m, lattice := hiring(t)
	firsts := side.Constraint{Name: "firsts", Min: new(4.0), Terms: []side.Term{{Top: 1}}}
	rows := fixture.Must(side.Compile(m, []side.Constraint{firsts}))(t)
	underRows := constrained.New(lattice, rows)

	_, err := checkedUses(rows, func(side.Row) *big.Rat { return big.NewRat(3999, 1000) }, 0)
	wantRefusal(t, err, "out of its bounds")

	wantRefusal(t, confirmInfeasible(t.Context(), underRows, lp.ErrInfeasible), "yet a lottery does")

	// The optimum without the row is worth more than any lottery with it.
	free := fixture.Must(lp.Solve(t.Context(), m, m.Weight, lp.Options{}))(t)
	_, err = exactOptimum(t.Context(), m, underRows, free, m.Weight)
	wantRefusal(t, err, "the best lottery's")
}
