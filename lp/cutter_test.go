package lp

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// startCutter returns a cutter with all of the paper's rows, on the embedded solver.
func startCutter(t *testing.T, m *market.Market, opts Options) *cutter {
	t.Helper()
	opts.Solver = open(t, Gonum)
	opts.Families = separation.All
	c := fixture.Must(newCutter(t.Context(), m, opts))(t)
	t.Cleanup(c.model.close)
	return c
}

// A stuckSolver gives the same answer whatever its rows and costs are.
type stuckSolver struct {
	programme
	answer []float64
}

func (s stuckSolver) Solve(context.Context) ([]float64, error) {
	return slices.Clone(s.answer), nil
}

func TestAnOptimumThatViolatesItsOwnRowsIsRefused(t *testing.T) {
	m := twoByTwo(t)
	for _, opts := range []Options{{Plain: true}, {NoPresolve: true}} {
		c := startCutter(t, m, opts)
		nobodyMatched := make([]float64, m.NumPairs())
		c.model.programme = stuckSolver{programme: c.model.programme, answer: nobodyMatched}
		x, err := c.maximise(t.Context(), tabulate(m, m.Weight))
		if !errors.Is(err, failure.ErrCrossCheck) {
			t.Errorf("%+v: got %v and the error %v", opts, x, err)
		}
	}
}

// chainOf returns the top, and the matching after each rotation.
func chainOf(l *combinatorial.Lattice) []market.Matching {
	chain := []market.Matching{l.Top()}
	held := l.Market().Held(l.Top())
	for r := range combinatorial.Rotation(l.NumRotations()) {
		for _, swap := range l.Swaps(r) {
			held[swap.Enter] = true
			held[swap.Leave] = false
		}
		chain = append(chain, market.MatchingOf(held))
	}
	return chain
}

func TestTheCentreIsTheMeanOfTheChain(t *testing.T) {
	fixture.Random(t, 30, fixture.Larger, func(m *market.Market) {
		if separation.Supports(m) != nil {
			return // it has lower bounds, and perhaps no stable matching
		}
		l := newLattice(t, m)
		got := market.NoisyPoint(chainMean(l))
		want := m.Mean(chainOf(l)...)
		if !nearPoint(got, want.Values()) {
			t.Errorf("got %v, want %v", got.Values(), want.Values())
		}
	})
}

// This is the example of greedy.go.
func TestGreedySeedsLeaveOnlyTheStablePairs(t *testing.T) {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [
			{"name": "ana", "prefs": ["north", "south"]},
			{"name": "bo", "prefs": ["north", "south"]}],
		"institutes": [
			{"name": "north", "capacity": 1, "prefs": ["ana", "bo"]},
			{"name": "south", "capacity": 1, "prefs": ["ana", "bo"]}]}`)

	var got []string
	for _, d := range greedyDeductions(t.Context(), m, separation.All) {
		got = append(got, d.row.Format(m))
	}
	want := []string{"0 >= x(bo,north)", "x(ana,north) >= 1"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
