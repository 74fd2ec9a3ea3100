package csm_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// cost is each objective as the docs define it: a list to minimise lexicographically.
func cost(m *market.Market, mu market.Matching, opts csm.Options) []int {
	var weight, applicants, institutes, worst int
	counts := make([]int, m.NumApplicants()+m.NumInstitutes()+1)
	for _, p := range mu {
		a := m.ApplicantRank(p)
		i := m.InstituteRank(p)
		weight += int(m.Weight(p))
		applicants += a
		institutes += i
		worst = max(worst, a, i)
		counts[a]++
		counts[i]++
	}
	withEmptyPlaces := applicants
	for a := range m.Applicants() {
		lastRank := 0
		if first, end := m.Choices(a); first < end {
			lastRank = m.ApplicantRank(end - 1)
		}
		withEmptyPlaces += (m.Capacity(a) - len(m.Places(mu, a))) * (lastRank + 1)
	}
	if !opts.Minimize {
		weight = -weight
	}
	backwards := slices.Clone(counts)
	slices.Reverse(backwards)
	for k := range counts {
		counts[k] = -counts[k]
	}
	costs := map[csm.Objective][]int{
		csm.Weight:           {weight},
		csm.ApplicantOptimal: {applicants},
		csm.InstituteOptimal: {institutes},
		csm.Egalitarian:      {applicants + institutes},
		csm.MinRegret:        {worst},
		csm.RankMaximal:      counts,
		csm.Generous:         backwards,
		csm.SexEqual:         {max(applicants-institutes, institutes-applicants)},
		csm.MaxSize:          {-len(mu)},
		csm.ApplicantRanks:   {withEmptyPlaces},
	}
	var all []int
	for _, part := range opts.Objective.Parts() {
		all = append(all, costs[part]...)
	}
	return all
}

func linearObjectives() []csm.Options {
	return []csm.Options{
		{Objective: csm.Weight}, {Objective: csm.Weight, Minimize: true}, {Objective: csm.Egalitarian},
		{Objective: csm.ApplicantOptimal}, {Objective: csm.InstituteOptimal}, {Objective: csm.Any},
		{Objective: csm.ApplicantRanks}, {Objective: "max-size,egalitarian,weight"},
	}
}

func allObjectives() []csm.Options {
	return append(linearObjectives(),
		csm.Options{Objective: csm.MinRegret}, csm.Options{Objective: csm.RankMaximal},
		csm.Options{Objective: csm.Generous}, csm.Options{Objective: csm.SexEqual})
}

func rightlyRefused(m *market.Market, engine csm.Engine) bool {
	return engine == csm.LP && m.RequireNoLowerBounds() != nil || engine == csm.Search && m.NumGroups() > 0
}

// compare holds a result against all the stable matchings.
func compare(t *testing.T, m *market.Market, stable []market.Matching, opts csm.Options) {
	t.Helper()
	got, err := csm.Solve(t.Context(), m, opts)
	if errors.As(err, new(*market.UnsupportedError)) && rightlyRefused(m, opts.Engine) {
		return
	}
	if err != nil || (got.Status == csm.None) != (len(stable) == 0) {
		t.Fatalf("%+v: got %+v, %v, with %d stable matchings", opts, got, err, len(stable))
	}
	if len(stable) == 0 {
		return
	}
	if got.Status != csm.Optimal {
		t.Fatalf("%+v: the status is %s", opts, got.Status)
	}
	if !slices.ContainsFunc(stable, func(mu market.Matching) bool { return slices.Equal(mu, got.Matching) }) {
		t.Fatalf("%+v: %v is not stable", opts, got.Matching)
	}
	for _, mu := range stable {
		if slices.Compare(cost(m, mu, opts), cost(m, got.Matching, opts)) < 0 {
			t.Fatalf("%+v: %v is better than %v", opts, mu, got.Matching)
		}
	}
	valueIsCost := []csm.Objective{csm.Egalitarian, csm.MinRegret, csm.SexEqual, csm.ApplicantRanks}
	if slices.Contains(valueIsCost, opts.Objective) {
		if want := big.NewRat(int64(cost(m, got.Matching, opts)[0]), 1); got.Value.Cmp(want) != 0 {
			t.Fatalf("%+v: the value is %v, want %v", opts, got.Value, want)
		}
	}
}

func TestEveryEngineEqualsBruteForce(t *testing.T) {
	fixture.NeedSolvers(t)
	fixture.Random(t, 70, fixture.Nested, func(m *market.Market) {
		stable := brute.Stable(m)
		for _, opts := range allObjectives() {
			compare(t, m, stable, opts)
		}
		for k, opts := range linearObjectives() {
			opts.Solver = []lp.SolverName{lp.HiGHS, lp.Gonum}[k%2]
			opts.NoPresolve = k < 2
			for _, engine := range []csm.Engine{csm.LP, csm.Compact, csm.Search} {
				opts.Engine = engine
				compare(t, m, stable, opts)
			}
		}
	})
}

// enumerate returns all stable matchings. The only error that it lets pass is that there is none.
func enumerate(t *testing.T, m *market.Market) []market.Matching {
	t.Helper()
	var all []market.Matching
	for mu, err := range csm.Enumerate(t.Context(), m) {
		if len(all) == 0 && errors.As(err, new(*combinatorial.NoStableError)) {
			return nil
		}
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, mu)
	}
	if len(all) == 0 {
		t.Fatal("there is neither a matching nor an error")
	}
	return all
}

func TestEnumerateEqualsBruteForce(t *testing.T) {
	fixture.Random(t, 100, fixture.Nested, func(m *market.Market) {
		if got := enumerate(t, m); !fixture.SameSet(got, brute.Stable(m)) {
			t.Fatalf("got %v, want %v", got, brute.Stable(m))
		}
	})
}

func TestEveryObjectiveIsBestAmongManyStableMatchings(t *testing.T) {
	fixture.Random(t, 300, fixture.Larger, func(m *market.Market) {
		stable := enumerate(t, m)
		for _, opts := range allObjectives() {
			compare(t, m, stable, opts)
		}
	})
}

func TestEnginesAgreeOnHundredsOfRotations(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, p := range []generate.Params{{}, {LowerBounds: 0.5}, {ApplicantCapacity: 2}} {
		p.Family = generate.Opposed
		p.Applicants = 400
		p.Institutes = 20
		p.Depth = 2
		p.Slack = 0.25
		p.MaxWeight = 100
		m := fixture.Must(generate.Market(p))(t)
		want := fixture.Must(csm.Solve(t.Context(), m, csm.Options{}))(t)
		for _, engine := range []csm.Engine{csm.Compact, csm.LP} {
			if engine == csm.LP && p.LowerBounds > 0 {
				continue
			}
			got := fixture.Must(csm.Solve(t.Context(), m, csm.Options{Engine: engine}))(t)
			if got.LP.Variables < 100 || !got.CrossChecked || got.Value.Cmp(want.Value) != 0 {
				t.Errorf("%+v, engine %s: got %v over %d rotations, want %v",
					p, engine, got.Value, got.LP.Variables, want.Value)
			}
		}
	}
}

func TestReferenceWeights(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, want := range fixture.Answers(t) {
		m := fixture.Load(t, want.Name)
		if !m.Laminar() && m.NumPairs() > 1000 {
			continue // a minute's search
		}
		checkWeight(t, m, want, want.ApplicantOptimalWeight, csm.Options{Objective: csm.ApplicantOptimal})
		checkWeight(t, m, want, want.InstituteOptimalWeight, csm.Options{Objective: csm.InstituteOptimal})
		checkWeight(t, m, want, want.BestWeight, csm.Options{Objective: csm.Weight})
		if support.Takes(support.LPEngine, m) {
			checkWeight(t, m, want, want.BestWeight, csm.Options{Objective: csm.Weight, Engine: csm.LP})
		}
	}
}

// checkWeight solves a reference market, if its weight under opts is known.
func checkWeight(t *testing.T, m *market.Market, want fixture.Expected, weight *float64, opts csm.Options) {
	t.Helper()
	if weight == nil {
		return
	}
	got := fixture.Must(csm.Solve(t.Context(), m, opts))(t)
	if value, _ := got.Value.Float64(); value != *weight {
		t.Errorf("%s, %+v: the weight is %g, want %g", want.Name, opts, value, *weight)
	}
	if want.Matched != nil && len(got.Matching) != *want.Matched {
		t.Errorf("%s, %+v: %d pairs, want %d", want.Name, opts, len(got.Matching), *want.Matched)
	}
}

func TestWideWeightsAreExactOrWithheld(t *testing.T) {
	fixture.NeedSolvers(t)
	fixture.Random(t, 60, fixture.Larger, func(m *market.Market) {
		spec := m.Spec()
		for k, w := range spec.Weights {
			// The large weights are the same in every stable matching, so the small ones decide.
			numeral := fmt.Sprintf("%d000000000.0000%d", w.Applicant%2, int(w.Weight)+15)
			spec.Weights[k].Weight = fixture.Must(strconv.ParseFloat(numeral, 64))(t)
		}
		wide := fixture.Must(market.New(spec, market.Options{}))(t)
		for _, engine := range []csm.Engine{csm.Combinatorial, csm.Compact} {
			got, err := csm.Solve(t.Context(), wide, csm.Options{Engine: engine})
			if errors.Is(err, csm.ErrCrossCheck) && engine == csm.Compact {
				continue
			}
			if err != nil {
				t.Fatalf("engine %s: %v", engine, err)
			}
			for _, mu := range enumerate(t, m) {
				if m.TotalWeight(mu).Cmp(m.TotalWeight(got.Matching)) > 0 {
					t.Fatalf("engine %s: %v is better", engine, mu)
				}
			}
		}
	})
}

// Ranks in the hundreds need place values far beyond 64 bits.
func TestRankObjectivesAreExactOnLongLists(t *testing.T) {
	const n = 500
	params := generate.Params{Family: generate.Uniform, Applicants: n, Institutes: n, ListLength: n / 4}
	m := fixture.Must(generate.Market(params))(t)
	stable := enumerate(t, m)
	if len(stable) < 20 {
		t.Fatalf("only %d stable matchings", len(stable))
	}
	for _, objective := range []csm.Objective{csm.RankMaximal, csm.Generous} {
		compare(t, m, stable, csm.Options{Objective: objective})
	}
}

func TestRefusalsNameAWayOut(t *testing.T) {
	crossing := fixture.Must(examples.Market("no-stable"))(t)
	lowerBounds := fixture.Must(generate.Market(generate.Params{
		Family: generate.Opposed, Applicants: 20, Depth: 1, LowerBounds: 0.5,
	}))(t)
	for _, c := range []struct {
		m    *market.Market
		opts csm.Options
		want string
	}{
		{crossing, csm.Options{Engine: csm.Compact}, `cross: both hold "a3", and neither holds the other; engine search can`},
		{crossing, csm.Options{Objective: csm.ApplicantOptimal}, "need not exist"},
		{crossing, csm.Options{Objective: csm.Generous}, "weight, egalitarian and any"},
		{lowerBounds, csm.Options{Engine: csm.LP}, "engines compact and combinatorial can"},
		{lowerBounds, csm.Options{Engine: csm.Compact, Objective: csm.SexEqual}, "engine combinatorial can"},
		{lowerBounds, csm.Options{Objective: csm.Generous, Minimize: true}, "cannot be minimised"},
		{lowerBounds, csm.Options{Engine: "guess"}, "unknown engine"},
	} {
		_, err := csm.Solve(t.Context(), c.m, c.opts)
		if !errors.As(err, new(*market.UnsupportedError)) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", c.opts, err, c.want)
		}
	}
}

func TestADeadlineIsALimitAndACancellationAnError(t *testing.T) {
	m := fixture.Must(examples.Market("hiring"))(t)
	late, stop := context.WithDeadline(t.Context(), time.Unix(0, 0))
	defer stop()
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, engine := range []csm.Engine{csm.Combinatorial, csm.LP, csm.Compact, csm.Search} {
		if got, err := csm.Solve(late, m, csm.Options{Engine: engine}); err != nil || got.Status != csm.Limit {
			t.Errorf("engine %s, past the deadline: %+v, %v", engine, got, err)
		}
		if _, err := csm.Solve(cancelled, m, csm.Options{Engine: engine}); !errors.Is(err, context.Canceled) {
			t.Errorf("engine %s, cancelled: %v", engine, err)
		}
	}
}

func TestManyGoroutinesSolveAtOnce(t *testing.T) {
	fixture.NeedSolvers(t)
	m := fixture.Must(generate.Market(generate.Params{
		Family: generate.Opposed, Applicants: 16, Institutes: 4, Depth: 2, Slack: 0.25, MaxWeight: 100,
	}))(t)
	want := math.Inf(-1)
	for _, mu := range enumerate(t, m) {
		weight, _ := m.TotalWeight(mu).Float64()
		want = max(want, weight)
	}
	var solving sync.WaitGroup
	for k := range 64 {
		solving.Go(func() {
			opts := csm.Options{Engine: []csm.Engine{csm.LP, csm.Search, csm.Compact, csm.Combinatorial}[k%4], Plain: true}
			got, err := csm.Solve(t.Context(), m, opts)
			if err != nil || got.Value.Cmp(new(big.Rat).SetFloat64(want)) != 0 {
				t.Errorf("engine %s: %+v, %v", opts.Engine, got, err)
			}
		})
	}
	solving.Wait()
}
