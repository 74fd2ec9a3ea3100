package csm

// This file holds the steps of Explain that search, and so may be stopped.

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/ties"
	"github.com/csm-toolkit/csm/market"
)

// An explainer is one call of [Explain] or [ExplainIntake].
type explainer struct {
	*problem
	ExplainOptions
	// addReasons fills in what the call is about, for an explanation that has a matching.
	addReasons func(*Explanation)
}

// explainMatching finds or judges the matching, and explains all but what is attainable.
func (x *explainer) explainMatching(ctx context.Context) (*Explanation, error) {
	if x.Matching != nil {
		verdict, err := Verify(ctx, x.m, x.Matching)
		if err != nil {
			return nil, err
		}
		return x.describe(&Explanation{Matching: x.Matching, Verdict: verdict}), nil
	}
	// A run that was cancelled may have a result as well as an error.
	result, err := x.solveToExplain(ctx)
	if result == nil {
		return nil, err
	}
	return x.describeResult(result), nil
}

// solveToExplain builds the lattice before it solves. The explanation needs the
// lattice anyway, and solving then does not repeat deferred acceptance.
func (x *explainer) solveToExplain(ctx context.Context) (*Result, error) {
	if support.Takes(support.DeferredAcceptance, x.m) {
		if _, err := x.lattice(ctx); err != nil && !isNoStable(err) {
			return nil, err
		}
	}
	opts := x.Solve
	if x.Interim != nil {
		opts.Interim = func(soFar *Result) {
			if x.Solve.Interim != nil {
				x.Solve.Interim(soFar)
			}
			x.announce(x.describeResult(soFar))
		}
	}
	return x.solve(ctx, opts)
}

// describeResult needs no check, as a result's matching has passed one, and the zero Verdict says stable.
func (x *explainer) describeResult(result *Result) *Explanation {
	return x.describe(&Explanation{Result: result, Matching: result.Matching})
}

// describe adds the reasons to e, if that has a matching.
func (x *explainer) describe(e *Explanation) *Explanation {
	if e.Matching != nil {
		x.addReasons(e)
	}
	return e
}

// findAttainable decides, for as many refusals as it can, whether some stable matching holds the pair.
func (x *explainer) findAttainable(ctx context.Context, e *Explanation) error {
	search := ties.Options{Effort: ties.Glance, Known: []market.Matching{e.Matching}}
	for k := range e.Refusals {
		refusal := &e.Refusals[k]
		if refusal.Attainable != Undecided {
			continue
		}
		// A lattice that is built answers at once, but a search takes long even to set up.
		if ctx.Err() != nil && !support.Takes(support.DeferredAcceptance, x.m) {
			return ctx.Err()
		}
		x.announce(e)
		answer, err := x.attainable(ctx, refusal.Pair, search)
		if err != nil {
			return err
		}
		refusal.Attainable = answer
	}
	return nil
}

// announce hands Interim a copy of the explanation so far.
func (x *explainer) announce(e *Explanation) {
	if x.Interim == nil {
		return
	}
	soFar := *e
	soFar.Refusals = slices.Clone(e.Refusals)
	if slices.ContainsFunc(e.Refusals, func(r Refusal) bool { return r.Attainable == Undecided }) {
		soFar.Undecided = context.DeadlineExceeded
	}
	if e.Intake != nil {
		intake := *e.Intake
		intake.Misses = slices.Clone(intake.Misses)
		soFar.Intake = &intake
		isOpen := func(miss Miss) bool { return miss.Attainable == Undecided }
		if intake.Fuller == Undecided || slices.ContainsFunc(intake.Misses, isOpen) {
			soFar.Undecided = context.DeadlineExceeded
		}
	}
	x.Interim(&soFar)
}
