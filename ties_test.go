package csm_test

import (
	"context"
	"errors"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func objectivesUnderTies() []csm.Options {
	return []csm.Options{
		{Objective: csm.MaxSize}, {Objective: csm.Weight}, {Objective: csm.ApplicantRanks},
		{Objective: csm.Weight, Minimize: true}, {Objective: "max-size,egalitarian"}, {Objective: csm.Any},
		{Objective: "applicant-ranks,weight"}, {Objective: "max-size,applicant-ranks,weight"},
	}
}

// checkUnproved holds a result of the search without proof against all the stable matchings.
func checkUnproved(t *testing.T, m *market.Market, stable []market.Matching, opts csm.Options) (best bool) {
	t.Helper()
	got := fixture.Must(csm.Solve(t.Context(), m, opts))(t)
	if got.Matching == nil {
		if got.Status == csm.None && len(stable) > 0 || got.Status != csm.None && got.Status != csm.Limit {
			t.Fatalf("%+v: status %s, with %d stable matchings", opts, got.Status, len(stable))
		}
		return len(stable) == 0
	}
	if !brute.IsStable(m, got.Matching) {
		t.Fatalf("%+v: %v is not stable", opts, got.Matching)
	}
	if opts.Objective == csm.Any {
		return true
	}
	own := cost(m, got.Matching, opts)
	optimum := own
	for _, mu := range stable {
		if slices.Compare(cost(m, mu, opts), optimum) < 0 {
			optimum = cost(m, mu, opts)
		}
	}
	bound, _ := got.Bound.Float64()
	value, _ := got.Value.Float64()
	if gap := max(bound-value, value-bound); gap < float64(own[0]-optimum[0]) {
		t.Fatalf("%+v: the bound %g is within %g of the cost %v, and the optimum is %v", opts, bound, gap, own, optimum)
	}
	if got.Status == csm.Optimal && !slices.Equal(own, optimum) {
		t.Fatalf("%+v: %v is called optimal, and %v is better", opts, own, optimum)
	}
	return slices.Equal(own, optimum)
}

func TestTheWalkIsHonestAndNeedsNoSolver(t *testing.T) {
	t.Setenv("CSM_CPSAT_LIB", filepath.Join(t.TempDir(), "missing"))
	objectives := objectivesUnderTies()
	var runs, best int
	fixture.Random(t, 64, fixture.Tied(market.Weak), func(m *market.Market) {
		if checkUnproved(t, m, brute.Stable(m), objectives[runs%len(objectives)]) {
			best++
		}
		runs++
	})
	if best < runs-2 {
		t.Errorf("the walk found the best in only %d of %d markets", best, runs)
	}
}

func TestAProofEqualsBruteForce(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, stability := range fixture.Stabilities() {
		fixture.Random(t, 50, fixture.Tied(stability), func(m *market.Market) {
			stable := brute.Stable(m)
			for _, opts := range objectivesUnderTies() {
				opts.Prove = true
				compare(t, m, stable, opts)
			}
		})
	}
}

func TestAProofEqualsTheReference(t *testing.T) {
	fixture.NeedSolvers(t)
	fixture.SmallTiedMarkets(t, func(m *market.Market, stable []market.Matching) {
		compare(t, m, stable, csm.Options{Objective: csm.Weight, Prove: true})
		compare(t, m, stable, csm.Options{Objective: "max-size,applicant-ranks", Prove: true})
	})
}

func keepTies(t *testing.T, spec *market.Spec) *market.Market {
	t.Helper()
	return fixture.Must(market.New(spec, market.Options{Ties: market.TiesKept}))(t)
}

// The large weights need more bits than the flows have, and the small ones decide.
func TestWideWeightsAreExactUnderTies(t *testing.T) {
	fixture.NeedSolvers(t)
	fixture.Random(t, 25, fixture.Tied(market.Weak), func(m *market.Market) {
		spec := m.Spec()
		for k, w := range spec.Weights {
			spec.Weights[k].Weight = w.Weight / 1024
			if k%3 == 0 {
				spec.Weights[k].Weight = 1e20
			}
		}
		wide := keepTies(t, spec)
		got := fixture.Must(csm.Solve(t.Context(), wide, csm.Options{Objective: "weight,max-size", Prove: true}))(t)
		for _, mu := range brute.Stable(wide) {
			if got.Status != csm.Optimal || wide.TotalWeight(mu).Cmp(got.Value) > 0 {
				t.Fatalf("%v is better than %+v", mu, got)
			}
		}
	})
}

func tiedMarket(t *testing.T, applicants int) *market.Market {
	t.Helper()
	return keepTies(t, fixture.Must(generate.Spec(generate.Params{
		Family: generate.Correlated, Applicants: applicants, ListLength: 3, Depth: 1, TieRate: 0.5, MaxWeight: 100,
	}))(t))
}

func TestTheSeedDecidesWhateverTheCores(t *testing.T) {
	m := tiedMarket(t, 40)
	solveOn := func(cores int) *csm.Result {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		return fixture.Must(csm.Solve(t.Context(), m, csm.Options{Seed: 5}))(t)
	}
	one := solveOn(1)
	many := solveOn(7)
	if one.Status != csm.Unproved || !slices.Equal(one.Matching, many.Matching) {
		t.Errorf("status %s; one core gives %v, and seven %v", one.Status, one.Matching, many.Matching)
	}
	if one.Value.Cmp(one.Baseline.Value) <= 0 {
		t.Errorf("the weight %v is no better than that of the ties as written, %v", one.Value, one.Baseline.Value)
	}
}

// A deadlineOnDemand is a context whose deadline passes when the test says so.
type deadlineOnDemand struct{ context.Context }

func (c deadlineOnDemand) Err() error {
	if c.Context.Err() != nil {
		return context.DeadlineExceeded
	}
	return nil
}

func TestAStoppedSearchKeepsItsBestAndItsBound(t *testing.T) {
	m := tiedMarket(t, 200)
	for prove, want := range map[bool]csm.Status{false: csm.Unproved, true: csm.Limit} {
		ctx, stop := context.WithCancel(t.Context())
		interim := func(soFar *csm.Result) {
			if soFar.Value.Cmp(soFar.Baseline.Value) > 0 {
				stop()
			}
		}
		got := fixture.Must(csm.Solve(deadlineOnDemand{ctx}, m, csm.Options{Prove: prove, Interim: interim}))(t)
		stop()
		if got.Status != want || got.Value.Cmp(got.Baseline.Value) <= 0 || got.Bound.Cmp(got.Value) <= 0 {
			t.Errorf("got status %s with %v, between %v and %v", got.Status, got.Value, got.Baseline.Value, got.Bound)
		}
	}
}

func TestEveryStudentOfWPIIsPlaced(t *testing.T) {
	m := fixture.LoadTied(t, "data/wpi/2018-2019/tied.json")
	got := fixture.Must(csm.Solve(t.Context(), m, csm.Options{Objective: csm.MaxSize}))(t)
	if got.Status != csm.Optimal || len(got.Matching) != 927 || len(got.Baseline.Matching) != 890 {
		t.Errorf("status %s: %v, and as written %v", got.Status, got.Value, got.Baseline.Value)
	}
}

func TestExplainUnderTiesEqualsBruteForce(t *testing.T) {
	fixture.NeedSolvers(t)
	tiesDecided := 0
	for _, stability := range fixture.Stabilities() {
		fixture.Random(t, 30, fixture.Tied(stability), func(m *market.Market) {
			stable := brute.Stable(m)
			if len(stable) == 0 {
				return
			}
			for a := range m.Applicants() {
				e := fixture.Must(csm.Explain(t.Context(), m, a, csm.ExplainOptions{Matching: stable[0]}))(t)
				checkRefusals(t, m, stable, a, e)
				if slices.ContainsFunc(e.Refusals, func(r csm.Refusal) bool { return r.Tied }) {
					tiesDecided++
				}
			}
		})
	}
	if tiesDecided == 0 {
		t.Error("no tie ever decided")
	}
}

func TestALowerBoundAndNotTheTieDecidesIfItHoldsTheRivalIn(t *testing.T) {
	for _, stability := range fixture.Stabilities() {
		m := fixture.ParseTied(t, `{"version": 1,
			"applicants": [{"name": "ana", "prefs": ["x"]}, {"name": "bo", "prefs": ["x"]}],
			"institutes": [{"name": "x", "capacity": 1, "prefs": [["ana", "bo"]],
				"classes": [{"name": "local", "min": 1, "members": ["ana"]}]}]}`, stability)
		got := fixture.Must(csm.Explain(t.Context(), m, 1, csm.ExplainOptions{}))(t).Refusals[0]
		if got.Reason != csm.ReasonLowerBound || got.Tied {
			t.Errorf("%s: %s", stability, got.Describe(m))
		}
	}
}

func TestWhatCannotKeepTiesSaysSo(t *testing.T) {
	m := tiedMarket(t, 20)
	crossing := keepTies(t, fixture.Must(generate.Spec(generate.Params{
		Family: generate.Uniform, Applicants: 20, Crossing: true,
	}))(t))
	solve := func(m *market.Market, opts csm.Options) error {
		_, err := csm.Solve(t.Context(), m, opts)
		return err
	}
	_, median := csm.Median(t.Context(), m, 0)
	_, clone := m.Clone()
	_, verify := csm.Verify(t.Context(), crossing, nil)
	for want, err := range map[string]error{
		"engine cells takes ties":       solve(m, csm.Options{Engine: csm.LP}),
		"generous needs strict lists":   solve(m, csm.Options{Objective: csm.Generous}),
		"cannot be part of a list":      solve(m, csm.Options{Objective: "max-size,any"}),
		"solve cannot keep ties where":  solve(crossing, csm.Options{}),
		"verify cannot keep ties where": verify,
		"median needs strict lists":     median,
		"cloning needs strict lists":    clone,
	} {
		if !errors.As(err, new(*market.UnsupportedError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
