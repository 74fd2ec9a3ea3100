package experiments

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

func embeddedSolver(t *testing.T) lp.Solver {
	t.Helper()
	return fixture.Must(lp.OpenSolver(lp.Gonum))(t)
}

func TestGapsOfFigure2(t *testing.T) {
	m := fixture.Must(examples.Market("comb-gap"))(t)
	got := measured(t, m, embeddedSolver(t))
	for name, want := range map[string]float64{"optimum": 0, "combs-gap": 0.5, "all-rows-gap": 0} {
		if got[name] != want {
			t.Errorf("%s is %g, want %g", name, got[name], want)
		}
	}
	// Hunting rewards a3 at i1 too, among other pairs.
	if got["combs-hunted-gap"] < 0.5 {
		t.Errorf("the hunted gap is only %g", got["combs-hunted-gap"])
	}
}

func TestOptimumAndHuntingWeightsMatchBruteForce(t *testing.T) {
	fixture.Random(t, 40, fixture.Plain, func(m *market.Market) {
		stable := brute.Stable(m)
		lattice := fixture.Must(combinatorial.NewLattice(t.Context(), m))(t)
		problem := fixture.Must(solveExactly(t.Context(), lattice, m.Weight))(t)
		if want := bestWeight(m, stable); problem.optimum != want {
			t.Errorf("the optimum is %g, want %g", problem.optimum, want)
		}
		weight := huntingWeight(lattice)
		for p := range m.Pairs() {
			holding := filter(stable, func(mu market.Matching) bool { return mu.Holds(p) })
			if (weight(p) == 1) != (len(holding) == 0) {
				t.Errorf("pair %d is in %d stable matchings, and weighs %g", p, len(holding), weight(p))
			}
		}
	})
}

func TestAnUnstableOptimumIsRefused(t *testing.T) {
	m := fixture.Must(examples.Market("comb-gap"))(t)
	_, err := checkedWeight(t.Context(), m, fixture.Matching(t, m, "a3:i1"), m.Weight)
	if !errors.Is(err, csm.ErrCrossCheck) {
		t.Errorf("got %v", err)
	}
}

func TestARelaxationBelowTheOptimumIsRefused(t *testing.T) {
	m := fixture.Must(examples.Market("comb-gap"))(t)
	lattice := fixture.Must(combinatorial.NewLattice(t.Context(), m))(t)
	problem := fixture.Must(solveExactly(t.Context(), lattice, m.Weight))(t)
	problem.optimum++
	r := relaxation{name: "all-rows", families: separation.All}
	_, err := r.gap(t.Context(), problem, embeddedSolver(t))
	if !errors.Is(err, csm.ErrCrossCheck) {
		t.Errorf("got %v", err)
	}
}

// HiGHS finds the gaps, and the embedded solver and brute force confirm them.
func TestSavedGapsAreRealAndSmall(t *testing.T) {
	fixture.NeedSolvers(t)
	highs := fixture.Must(lp.OpenSolver(lp.HiGHS))(t)
	c := Config{Study: "integrality", Dir: t.TempDir(), Seed: 1, Trials: 2, PlotFormat: "png", Solver: highs}
	fixture.Must(Run(t.Context(), c))(t)

	for _, r := range relaxations() {
		text, err := os.ReadFile(filepath.Join(c.Dir, "gap-"+r.name+".json"))
		if errors.Is(err, fs.ErrNotExist) {
			// All the rows never miss, and combs so seldom that a short run may not see it.
			if r.families != separation.All && r.families != separation.Combs {
				t.Errorf("%s: no market was saved", r.name)
			}
			continue
		}
		if err != nil {
			t.Fatal(err)
		}
		if r.families == separation.All {
			t.Errorf("all the rows have a gap on\n%s", text)
		}
		m := fixture.Parse(t, string(text))
		// Combs alone miss only on markets with more structure.
		var stable []market.Matching
		switch {
		case m.NumApplicants() <= 9:
			stable = brute.Stable(m)
		case r.families == separation.Combs:
			// Those are too large for brute force to be quick.
			for mu, err := range csm.Enumerate(t.Context(), m) {
				stable = append(stable, slices.Clone(fixture.Must(mu, err)(t)))
			}
		default:
			t.Fatalf("%s: the market is not small:\n%s", r.name, text)
		}
		opts := lp.Options{Families: r.families, Solver: embeddedSolver(t)}
		relaxed := fixture.Must(lp.Solve(t.Context(), m, m.Weight, opts))(t)
		if relaxed.Value < bestWeight(m, stable)+leastGap {
			t.Errorf("%s: the value %g is no gap on\n%s", r.name, relaxed.Value, text)
		}
	}
}
