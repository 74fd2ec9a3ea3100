package experiments

import (
	"bytes"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

func readFile(t *testing.T, dir, name string) []byte {
	return fixture.Must(os.ReadFile(filepath.Join(dir, name)))(t)
}

func TestWorkersShardsAndInterruptionsChangeNothing(t *testing.T) {
	whole := Config{Study: "lattice", Dir: t.TempDir(), Seed: 5, Trials: 3, Workers: 1}
	want := fixture.Must(Run(t.Context(), whole))(t)

	resumed := whole
	ctx, cancel := context.WithCancel(t.Context())
	resumed.Dir, resumed.Workers, resumed.Progress = t.TempDir(), 4, func(done, _ int) {
		if done == 10 {
			cancel()
		}
	}
	if _, err := Run(ctx, resumed); !errors.Is(err, context.Canceled) || bytes.Count(readFile(t, resumed.Dir, "lattice.csv"), []byte("\n")) < 11 {
		t.Fatalf("the interrupted run gives %v, and\n%s", err, readFile(t, resumed.Dir, "lattice.csv"))
	}
	rerun := 0
	resumed.Progress = func(int, int) { rerun++ }
	fixture.Must(Run(t.Context(), resumed))(t)
	for _, name := range []string{"lattice.csv", "lattice-summary.csv", "lattice.svg"} {
		if !bytes.Equal(readFile(t, resumed.Dir, name), readFile(t, whole.Dir, name)) || rerun > want.Trials-10 {
			t.Errorf("%s differs, after running %d trials again", name, rerun)
		}
	}

	sharded := whole
	sharded.Dir, sharded.Shards = t.TempDir(), 4
	for sharded.Shard = 1; sharded.Shard <= sharded.Shards; sharded.Shard++ {
		fixture.Must(Run(t.Context(), sharded))(t)
		got := fixture.Must(Summarise(t.Context(), sharded))(t)
		if last := sharded.Shard == sharded.Shards; last != (got.Missing == 0) || last != cmp.Equal(got.Tables, want.Tables) {
			t.Errorf("after shard %d, %d trials are missing", sharded.Shard, got.Missing)
		}
	}
	whole.Seed++
	if _, err := Run(t.Context(), whole); !errors.As(err, new(*market.UnsupportedError)) {
		t.Errorf("another seed in the same folder gives %v", err)
	}
}

func TestSavedGapsAreRealAndSmall(t *testing.T) {
	fixture.NeedSolvers(t)
	c := Config{Study: "integrality", Dir: t.TempDir(), Seed: 1, Trials: 2, PlotFormat: "png", Solver: fixture.Must(lp.OpenSolver(lp.HiGHS))(t)}
	fixture.Must(Run(t.Context(), c))(t)
	for _, r := range relaxations()[:4] {
		text, err := os.ReadFile(filepath.Join(c.Dir, "gap-"+r.name+".json"))
		if (err == nil) != (r.name != "all-rows") && r.name != "combs" {
			t.Errorf("%s: %v", r.name, err)
		}
		if err != nil {
			continue
		}
		m := fixture.Parse(t, string(text))
		relaxed := fixture.Must(lp.Solve(t.Context(), m, m.Weight, lp.Options{Families: r.families, Solver: fixture.Must(lp.OpenSolver(lp.Gonum))(t)}))(t)
		if relaxed.Value < bestWeight(m, brute.Stable(m))+leastGap || m.NumApplicants() > 9 {
			t.Errorf("%s: value %g on\n%s", r.name, relaxed.Value, text)
		}
	}
}

func TestPlainLoopNeedsMoreCuts(t *testing.T) {
	values := fixture.Must(measureLoops(t.Context(), fixture.Must(examples.Market("hiring"))(t), lp.Solver{}))(t)
	if plain, presolved := values[1], values[7]; plain <= presolved {
		t.Errorf("got %v", values)
	}
}

func TestThePaperRecomputes(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, claim := range fixture.Must(Paper(t.Context(), Config{Trials: 10, Solver: fixture.Must(lp.OpenSolver(lp.HiGHS))(t)}))(t) {
		if claim.Verdict != Holds && claim.Verdict != Erratum {
			t.Errorf("%+v", claim)
		}
	}
}

func TestWithoutSolversClaimsAreUndecidedNotFalse(t *testing.T) {
	t.Setenv("CSM_CPSAT_LIB", "missing")
	t.Setenv("CSM_HIGHS_LIB", "missing")
	for _, claim := range fixture.Must(Paper(t.Context(), Config{Trials: 2}))(t) {
		if claim.Verdict == Undecided && claim.Needs == "" || claim.Place == "Reduction" && claim.Verdict != Undecided || claim.Verdict == Fails {
			t.Errorf("%+v", claim)
		}
	}
}

// At each end of Wilson's interval, the count lies 1.96 standard deviations from what that rate would give.
func TestWilsonInterval(t *testing.T) {
	const count, of = 81, 263
	got := wilson(count, of)
	for _, percent := range []float64{got.low, got.high} {
		rate := percent / 100
		if z := math.Abs(count-of*rate) / math.Sqrt(of*rate*(1-rate)); math.Abs(z-1.96) > 0.001 {
			t.Errorf("%g%% lies %g deviations away", percent, z)
		}
	}
}
