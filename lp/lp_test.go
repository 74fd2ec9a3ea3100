package lp_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/solver/highs"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

func open(t testing.TB, name lp.SolverName) lp.Solver {
	t.Helper()
	solver, err := lp.OpenSolver(name)
	fixture.Need(t, "HiGHS", err)
	return solver
}

func eachSolver(t *testing.T, test func(t *testing.T, solver lp.Solver)) {
	for _, name := range []lp.SolverName{lp.Gonum, lp.HiGHS} {
		t.Run(string(name), func(t *testing.T) {
			t.Parallel()
			test(t, open(t, name))
		})
	}
}

// best returns the stable matchings of greatest weight, by brute force.
func best(m *market.Market, weight func(market.Pair) float64) (optima []market.Matching, value float64) {
	value = math.Inf(-1)
	for _, mu := range brute.Stable(m) {
		sum := 0.0
		for _, p := range mu {
			sum += weight(p)
		}
		if sum > value {
			optima, value = nil, sum
		}
		if sum == value {
			optima = append(optima, mu)
		}
	}
	return optima, value
}

func near(x, y float64) bool { return math.Abs(x-y) < 1e-6 }

func TestEveryLoopFindsTheOptimumAtAnIntegralVertex(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver lp.Solver) {
		fixture.Random(t, 150, fixture.Nested, func(m *market.Market) {
			if separation.Supports(m) != nil {
				return
			}
			_, want := best(m, m.Weight)
			for _, opts := range []lp.Options{{Solver: solver}, {Solver: solver, NoPresolve: true}, {Solver: solver, Plain: true}} {
				got := fixture.Must(lp.Solve(t.Context(), m, m.Weight, opts))(t)
				if !near(got.Value, want) || !got.Point.Integral() {
					t.Fatalf("%+v: got %g at %v, want %g", opts, got.Value, got.Point.Values(), want)
				}
			}
		})
	})
}

func TestCompactFindsTheOptimum(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver lp.Solver) {
		fixture.Random(t, 300, fixture.Nested, func(m *market.Market) {
			if optima, want := best(m, m.Weight); optima != nil {
				l := fixture.Must(combinatorial.NewLattice(t.Context(), m))(t)
				if got := fixture.Must(lp.Compact(t.Context(), l, m.Weight, solver))(t); !near(got.Value, want) {
					t.Fatalf("got %g, want %g", got.Value, want)
				}
			}
		})
	})
}

func TestInteriorPointTouchesEveryOptimum(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver lp.Solver) {
		fixture.Random(t, 120, fixture.Plain, func(m *market.Market) {
			sparse := func(p market.Pair) float64 { return math.Floor(m.Weight(p)/15) + 1 }
			optima, want := best(m, sparse)
			got := fixture.Must(lp.Solve(t.Context(), m, sparse, lp.Options{Solver: solver, NoPresolve: true, Interior: true}))(t)
			if !near(got.Value, want) || !slices.EqualFunc(got.Point.Values(), m.Mean(optima...).Values(), func(x, y float64) bool {
				return near(x, 0) == (y == 0) && near(x, 1) == (y == 1)
			}) {
				t.Fatalf("got %g at %v; the optima %v weigh %g", got.Value, got.Point.Values(), optima, want)
			}
		})
	})
}

func TestWeakerSystemsMissWhereTheErrataSay(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver lp.Solver) {
		for _, c := range []struct {
			name     string
			families separation.Families
			want     float64
		}{
			{"comb-gap", separation.Combs, 0.5},
			{"comb-gap", separation.All, 0},
			{"short-comb", separation.FullCombs | separation.Tuples, 0},
			{"short-comb", separation.All, -1},
		} {
			m := fixture.Load(t, "cases/"+c.name+".json")
			got := fixture.Must(lp.Solve(t.Context(), m, m.Weight, lp.Options{Solver: solver, Families: c.families, NoPresolve: true}))(t)
			if !near(got.Value, c.want) {
				t.Errorf("%+v: got %g", c, got.Value)
			}
		}
	})
}

func TestHiGHSReadsTheExportBackToTheSameValue(t *testing.T) {
	library, _, err := native.Load(native.HiGHS(), highs.Bind)
	fixture.Need(t, "HiGHS", err)
	fixture.Random(t, 20, fixture.Plain, func(m *market.Market) {
		spec := m.Spec()
		spec.Applicants[0].Name, spec.Applicants[1].Name = "é: <= 1", "ü: >= 1"
		m = fixture.Must(market.New(spec, market.Options{}))(t)
		solution := fixture.Must(lp.Solve(t.Context(), m, m.Weight, lp.Options{NoPresolve: true}))(t)
		for name, write := range map[string]func(io.Writer) error{"x.lp": solution.WriteLP, "x.mps": solution.WriteMPS} {
			var text bytes.Buffer
			path := filepath.Join(t.TempDir(), name)
			if err := errors.Join(write(&text), os.WriteFile(path, text.Bytes(), 0o600)); err != nil {
				t.Fatal(err)
			}
			if got := fixture.Must(library.SolveFile(t.Context(), path))(t); !near(got, solution.Value) {
				t.Fatalf("%s gives %g, want %g", name, got, solution.Value)
			}
		}
	})
}

func opposed(t testing.TB, applicants int) *market.Market {
	p := generate.Params{Family: generate.Opposed, Applicants: applicants, Depth: 2, Slack: 0.25, MaxWeight: 100}
	return fixture.Must(generate.Market(p))(t)
}

func TestEmbeddedSolverRefusesLargeLPs(t *testing.T) {
	m := opposed(t, 200)
	_, err := lp.Solve(t.Context(), m, m.Weight, lp.Options{Solver: open(t, lp.Gonum), NoPresolve: true})
	if err == nil || !strings.Contains(err.Error(), "csm solvers install") {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStopsTheLoop(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver lp.Solver) {
		ctx, cancel := context.WithCancel(t.Context())
		m, rounds := opposed(t, 20), 0
		_, err := lp.Solve(ctx, m, m.Weight, lp.Options{Solver: solver, Plain: true, Progress: func(s lp.Stats) {
			rounds = s.Rounds
			cancel()
		}})
		if !errors.Is(err, context.Canceled) || rounds != 1 {
			t.Errorf("got %v after %d rounds", err, rounds)
		}
	})
}

func BenchmarkSolve(b *testing.B) {
	m, solver := opposed(b, 1000), open(b, lp.HiGHS)
	for b.Loop() {
		fixture.Must(lp.Solve(b.Context(), m, m.Weight, lp.Options{Solver: solver}))(b)
	}
}
