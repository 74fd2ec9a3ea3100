package lp

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

func TestEveryLoopFindsTheOptimumAtAnIntegralVertex(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		loops := []Options{
			{Solver: solver},
			{Solver: solver, NoPresolve: true},
			{Solver: solver, Plain: true},
		}
		fixture.Random(t, 150, fixture.Nested, func(m *market.Market) {
			if separation.Supports(m) != nil {
				return // it has lower bounds
			}
			optima, want := best(m, m.Weight)
			for _, opts := range loops {
				got := solve(t, m, opts)
				if !near(got.Value, want) || !isOneOf(m, got.Point, optima) {
					t.Fatalf("%+v: got %g at %v, want %g", opts, got.Value, got.Point.Values(), want)
				}
			}
		})
	})
}

func TestLowerBoundsAndCrossingClassesAreRefused(t *testing.T) {
	markets := []generate.Params{
		{Family: generate.Uniform, Applicants: 20, Depth: 1, LowerBounds: 0.5},
		{Family: generate.Uniform, Applicants: 20, Depth: 1, Crossing: true},
	}
	for _, params := range markets {
		m := fixture.Must(generate.Market(params))(t)
		_, err := Solve(t.Context(), m, m.Weight, Options{})
		if !errors.As(err, new(*market.UnsupportedError)) {
			t.Errorf("%+v: got %v, want a refusal", params, err)
		}
	}
}

// testKnownGaps checks the values of weaker systems on two markets: the paper's
// example that combs alone are too few, and one that needs a comb with fewer
// teeth than the institute has seats.
func testKnownGaps(t *testing.T, load func(t *testing.T, name string) *market.Market) {
	cases := []struct {
		market   string
		families separation.Families
		want     float64
	}{
		{market: "comb-gap", families: separation.Combs, want: 0.5},
		{market: "comb-gap", families: separation.All, want: 0},
		{market: "short-comb", families: separation.FullCombs | separation.Tuples, want: 0},
		{market: "short-comb", families: separation.All, want: -1},
	}
	eachSolver(t, func(t *testing.T, solver Solver) {
		for _, c := range cases {
			got := solve(t, load(t, c.market), Options{Solver: solver, Families: c.families, NoPresolve: true})
			if !near(got.Value, c.want) {
				t.Errorf("%+v: got %g", c, got.Value)
			}
		}
	})
}

func TestWeakerSystemsMissOnTheReferenceMarkets(t *testing.T) {
	testKnownGaps(t, func(t *testing.T, name string) *market.Market {
		return fixture.Load(t, "cases/"+name+".json")
	})
}

func TestWeakerSystemsMissOnTheExamples(t *testing.T) {
	testKnownGaps(t, func(t *testing.T, name string) *market.Market {
		return fixture.Must(examples.Market(name))(t)
	})
}

// worstViolation returns the most by which x violates a comb or a tuple of the
// families, by writing out every one.
func worstViolation(m *market.Market, x []float64, families separation.Families) float64 {
	worst := 0.0
	for i := range m.Institutes() {
		if families&separation.Combs != 0 {
			worst = max(worst, brute.CombViolation(m, x, i, 0))
		}
		if families&separation.FullCombs != 0 {
			worst = max(worst, brute.CombViolation(m, x, i, m.Max(m.Tree(m.Root(i)))))
		}
	}
	if families&separation.Tuples != 0 {
		for c := range market.Class(m.NumClasses()) {
			worst = max(worst, brute.TupleViolation(m, x, c))
		}
	}
	return worst
}

// A weaker system must keep all of its own rows, and gain no others: the plain
// loop, which has no seeds, must come to the same value.
func TestWeakerSystemsAreRelaxationsOnGeneratedMarkets(t *testing.T) {
	systems := []separation.Families{
		separation.Combs,
		separation.Tuples,
		separation.FullCombs | separation.Tuples,
		separation.PairwiseRows,
	}
	eachSolver(t, func(t *testing.T, solver Solver) {
		misses := map[separation.Families]int{}
		fixture.Random(t, 100, fixture.Plain, func(m *market.Market) {
			if !m.ManyToOne() {
				return // its rows are those of its clones
			}
			_, optimum := best(m, m.Weight)
			for _, families := range systems {
				got := solve(t, m, Options{Solver: solver, Families: families})
				plain := solve(t, m, Options{Solver: solver, Families: families, Plain: true})
				if got.Value < optimum-market.Tolerance || !near(got.Value, plain.Value) {
					t.Fatalf("families %b: got %g, and %g in the plain loop; the best stable matching has %g",
						families, got.Value, plain.Value, optimum)
				}
				violation := worstViolation(m, got.Point.Values(), families)
				if violation > market.Tolerance {
					t.Fatalf("families %b: a row is violated by %g", families, violation)
				}
				if !near(got.Value, optimum) {
					misses[families]++
				}
			}
		})
		// Combs alone miss too seldom to be caught on so few markets.
		for _, families := range systems {
			if families != separation.Combs && misses[families] == 0 {
				t.Errorf("families %b never missed the optimum", families)
			}
		}
	})
}

// wantSameWith checks that the lattice changes nothing in any of the loops.
func wantSameWith(t *testing.T, m, latticeFrom *market.Market, solver Solver) {
	t.Helper()
	lattice := newLattice(t, latticeFrom)
	for _, opts := range []Options{{Solver: solver}, {Solver: solver, NoPresolve: true}} {
		want := solve(t, m, opts)
		opts.Lattice = lattice
		got := solve(t, m, opts)
		if got.Stats != want.Stats || !slices.Equal(got.Point.Values(), want.Point.Values()) {
			t.Fatalf("got %+v at %v, want %+v at %v", got.Stats, got.Point.Values(), want.Stats, want.Point.Values())
		}
	}
}

// The many-to-many markets among these are solved on their clones, to which the
// given lattice does not belong.
func TestAGivenLatticeGivesTheSameSolution(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		fixture.Random(t, 60, fixture.Nested, func(m *market.Market) {
			if separation.Supports(m) == nil {
				wantSameWith(t, m, m, solver)
			}
		})
	})
}

func TestAGivenLatticeIsNotBuiltAgain(t *testing.T) {
	m := twoByTwo(t)
	given := newLattice(t, m)
	if fixture.Must(latticeOf(t.Context(), m, given))(t) != given {
		t.Error("got a new lattice")
	}
}

// The two markets have equally many pairs, so the wrong lattice would fit.
func TestTheLatticeOfAnotherMarketIsNotUsed(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		for seed := range uint64(5) {
			wantSameWith(t, opposed(t, 10, seed), opposed(t, 10, seed+1), solver)
		}
	})
}

func TestCancellingStopsTheLoop(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver Solver) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		rounds := 0
		progress := func(s Stats) {
			rounds = s.Rounds
			cancel()
		}
		m := opposed(t, 20, 0)
		_, err := Solve(ctx, m, m.Weight, Options{Solver: solver, Plain: true, Progress: progress})
		if !errors.Is(err, context.Canceled) || rounds != 1 {
			t.Errorf("got %v after %d rounds", err, rounds)
		}
	})
}

func BenchmarkSolve(b *testing.B) {
	m := opposed(b, 1000, 0)
	opts := Options{Solver: open(b, HiGHS)}
	for b.Loop() {
		solve(b, m, opts)
	}
}
