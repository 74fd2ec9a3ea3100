package csm_test

// These tests end a run from inside its own callbacks, so none depends on a clock.

import (
	"context"
	"errors"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func opposedMarket(t *testing.T, change func(*generate.Params)) *market.Market {
	t.Helper()
	params := generate.Params{
		Family: generate.Opposed, Applicants: 24, Institutes: 6, Depth: 1, Slack: 0.25, MaxWeight: 100, Seed: 1,
	}
	change(&params)
	return fixture.Must(generate.Market(params))(t)
}

func nestedMarket(t *testing.T) *market.Market { return opposedMarket(t, func(*generate.Params) {}) }

func crossingMarket(t *testing.T) *market.Market {
	return opposedMarket(t, func(p *generate.Params) { p.Crossing = true })
}

// cancelAtFirstAnswer solves until Interim is first called, and returns what that saw and what Solve returned.
func cancelAtFirstAnswer(t *testing.T, m *market.Market, opts csm.Options) (first, last *csm.Result) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts.Interim = func(soFar *csm.Result) {
		if first == nil {
			first = soFar
		}
		cancel()
	}
	last, err := csm.Solve(ctx, m, opts)
	if !errors.Is(err, context.Canceled) || first == nil || last == nil {
		t.Fatalf("engine %s: got %+v and %v, after %+v", opts.Engine, last, err, first)
	}
	return first, last
}

func TestACancelledRunKeepsACheckedMatching(t *testing.T) {
	fixture.NeedSolvers(t)
	tests := []struct {
		m    *market.Market
		opts csm.Options
		want csm.Status
	}{
		{nestedMarket(t), csm.Options{Engine: csm.LP}, csm.Limit},
		{nestedMarket(t), csm.Options{Engine: csm.Compact}, csm.Limit},
		{crossingMarket(t), csm.Options{Engine: csm.Search}, csm.Limit},
		{tiedMarket(t, 200), csm.Options{Engine: csm.Cells}, csm.Unproved},
		{tiedMarket(t, 200), csm.Options{Engine: csm.Cells, Prove: true}, csm.Limit},
	}
	for _, test := range tests {
		first, last := cancelAtFirstAnswer(t, test.m, test.opts)
		for _, got := range []*csm.Result{first, last} {
			verdict := fixture.Must(csm.Verify(t.Context(), test.m, got.Matching))(t)
			weight := test.m.TotalWeight(got.Matching)
			if got.Status != test.want || got.CrossChecked || !verdict.Stable() || got.Value.Cmp(weight) != 0 {
				t.Errorf("engine %s: got %+v, of which %s", test.opts.Engine, got, verdict.Describe(test.m))
			}
		}
		if last.Value.Cmp(first.Value) < 0 {
			t.Errorf("engine %s: the value fell from %v to %v", test.opts.Engine, first.Value, last.Value)
		}
	}
}

func TestAStoppedLPGivesTheOptimumAndItsOwnSize(t *testing.T) {
	fixture.NeedSolvers(t)
	manyToMany := opposedMarket(t, func(p *generate.Params) {
		p.Applicants = 12
		p.ApplicantCapacity = 2
	})
	for _, m := range []*market.Market{nestedMarket(t), manyToMany} {
		for _, opts := range []csm.Options{{Engine: csm.LP}, {Engine: csm.LP, NoPresolve: true}, {Engine: csm.Compact}} {
			whole := fixture.Must(csm.Solve(t.Context(), m, opts))(t)
			_, stopped := cancelAtFirstAnswer(t, m, opts)
			sameSize := stopped.LP.Variables == whole.LP.Variables
			if stopped.Value.Cmp(whole.Value) != 0 || !sameSize || stopped.LP.Rounds != 0 {
				t.Errorf("%+v: stopped at %v with %+v, and whole %v with %+v",
					opts, stopped.Value, stopped.LP.Stats, whole.Value, whole.LP.Stats)
			}
		}
	}
}

func TestAStoppedSearchUnderConstraintsKeepsAMatchingThatMeetsThem(t *testing.T) {
	fixture.NeedSolvers(t)
	stopped := 0
	eachConstrainedCase(t, 400, func(c constrainedCase) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		opts := csm.Options{Objective: csm.Egalitarian, Constraints: c.constraints}
		opts.Interim = func(*csm.Result) { cancel() }
		got, err := csm.Solve(ctx, c.m, opts)
		if ctx.Err() == nil {
			return
		}
		stopped++
		if !errors.Is(err, context.Canceled) || got == nil || got.Status != csm.Limit || got.Bound.Cmp(got.Value) > 0 {
			t.Fatalf("got %+v, %v", got, err)
		}
		k := slices.IndexFunc(c.stable, func(mu market.Matching) bool { return slices.Equal(mu, got.Matching) })
		if k < 0 {
			t.Fatalf("%v is not stable", got.Matching)
		}
		for row, constraint := range c.constraints {
			const noise = 1e-9
			sum := c.sums[row][k]
			tooLow := constraint.Min != nil && sum < *constraint.Min-noise
			tooHigh := constraint.Max != nil && sum > *constraint.Max+noise
			if tooLow || tooHigh {
				t.Errorf("constraint %d has the sum %v", row, sum)
			}
		}
	})
	if stopped == 0 {
		t.Error("no search was stopped")
	}
}

func TestAStoppedSearchIsStillExplained(t *testing.T) {
	fixture.NeedSolvers(t)
	m := crossingMarket(t)
	refusals := 0
	for a := range m.Applicants() {
		ctx, cancel := context.WithCancel(t.Context())
		var interim *csm.Explanation
		opts := csm.ExplainOptions{Interim: func(soFar *csm.Explanation) {
			interim = soFar
			cancel()
		}}
		got := fixture.Must(csm.Explain(ctx, m, a, opts))(t)
		cancel()
		for _, e := range []*csm.Explanation{interim, got} {
			verdict := fixture.Must(csm.Verify(t.Context(), m, e.Matching))(t)
			if e.Result.Status != csm.Limit || !verdict.Stable() || (e.Undecided != nil) != (len(e.Refusals) > 0) {
				t.Errorf("applicant %d: got %+v", a, e)
			}
		}
		refusals += len(got.Refusals)
	}
	if refusals == 0 {
		t.Error("nobody was refused")
	}
}
