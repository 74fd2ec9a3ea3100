package csm

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/internal/ties"
	"github.com/csm-toolkit/csm/market"
)

// A Baseline is the best stable matching with the ties broken as written. It is
// judged by the same objective, with ranks that count tiers.
type Baseline struct {
	Matching market.Matching
	Value    *big.Rat // of the first objective
}

// cells runs the engine for ties. It starts from the baseline, so under weak stability it never does worse.
func (r *run) cells(ctx context.Context) error {
	baseline, err := r.combinatorialOptimum(ctx)
	var none *combinatorial.NoStableError
	if err != nil && !errors.As(err, &none) {
		return err
	}
	if baseline != nil {
		if err := confirm(r.m.BreakTies(), baseline); err != nil {
			return err
		}
		r.result.Baseline = &Baseline{Matching: baseline, Value: r.Objective.Parts()[0].value(r.m, baseline)}
	}
	if r.baselineDecides(baseline) {
		r.result.Matching = baseline
		return err
	}

	opts := r.tieOptions(baseline)
	found, err := ties.Solve(ctx, r.m, opts)
	if err != nil && !failure.IsStop(err) {
		return err
	}
	if err := checkAgainstBounds(r.m, opts, found); err != nil {
		return err
	}
	r.takeFound(found, none)
	if found.Proved {
		return nil
	}
	return err
}

// baselineDecides reports whether the baseline is the answer, or its absence is.
// That is so if no list has a tie. And a super-stable matching is stable
// however the ties are broken, so none is better than the baseline.
func (r *run) baselineDecides(baseline market.Matching) bool {
	if r.m.BreakTies().TiesBroken() == 0 {
		return true
	}
	if r.m.Stability() != market.Super {
		return false
	}
	return baseline == nil || confirm(r.m, baseline) == nil
}

func (r *run) tieOptions(baseline market.Matching) ties.Options {
	opts := ties.Options{Seed: r.Seed, Progress: r.reportTies}
	if baseline != nil {
		opts.Known = []market.Matching{baseline}
	}
	// The search for a super-stable matching ends on the applicants' best.
	anyWillDo := r.Objective == Any || r.m.Stability() == market.Super && r.Objective.topIsBest()
	if !anyWillDo {
		opts.Objectives = r.Objective.weights(r.m, r.Minimize)
	}
	switch {
	case r.Prove:
		opts.Effort = ties.UntilProved
	case r.UseDeadline:
		opts.Effort = ties.UntilDeadline
	}
	return opts
}

func (r *run) reportTies(soFar ties.Result) {
	if soFar.Matching == nil {
		r.Progress("searching for a stable matching")
		return
	}
	first := r.Objective.Parts()[0]
	status := fmt.Sprintf("%s: best so far %s", first, decimal.String(first.value(r.m, soFar.Matching)))
	if bound := first.valueOfTotal(r.m, r.Minimize, soFar.Bound); bound != nil {
		status += ", bound " + decimal.String(bound)
	}
	r.Progress(status)

	interim := r.result
	r.takeUnproved(&interim, soFar)
	r.announce(interim)
}

// checkAgainstBounds demands that what the search found lies between the baseline and its own bound.
func checkAgainstBounds(m *market.Market, opts ties.Options, found ties.Result) error {
	if m.Stability() == market.Weak && len(opts.Known) > 0 {
		if found.Matching == nil || priority.Compare(opts.Objectives, found.Matching, opts.Known[0]) < 0 {
			return failure.Checkf("the search over ties did worse than breaking them as written")
		}
	}
	if found.Matching == nil || len(opts.Objectives) == 0 {
		return nil
	}
	total := decimal.Sum(found.Matching, opts.Objectives[0])
	gap := found.Bound.Cmp(total)
	if gap < 0 || gap > 0 && found.Proved {
		return failure.Checkf("the matching scores %s, against a bound of %s",
			decimal.String(total), decimal.String(found.Bound))
	}
	return nil
}

// takeFound fills in the result. If the ties as written allow no stable matching, none says why.
func (r *run) takeFound(found ties.Result, none *combinatorial.NoStableError) {
	switch {
	case !found.Proved:
		r.takeUnproved(&r.result, found)
	case found.Matching == nil:
		r.result.Status = None
		r.result.Shortfalls = shortUnderAnyTieBreak(r.m, none)
	default:
		r.result.Matching = found.Matching
	}
}

// takeUnproved fills in a result from a search that has no proof.
func (r *run) takeUnproved(result *Result, found ties.Result) {
	result.Matching = found.Matching
	result.Status = Unproved
	if found.Matching == nil || r.Prove {
		result.Status = Limit
	}
	bound := found.Bound
	first := r.Objective.Parts()[0]
	if r.m.Stability() == market.Super && bound != nil {
		asWritten := decimal.Sum(result.Baseline.Matching, first.weight(r.m, r.Minimize))
		if asWritten.Cmp(bound) < 0 {
			bound = asWritten
		}
	}
	result.Bound = first.valueOfTotal(r.m, r.Minimize, bound)
}

// shortUnderAnyTieBreak keeps the shortfalls that owe nothing to how the ties were broken.
func shortUnderAnyTieBreak(m *market.Market, none *combinatorial.NoStableError) []combinatorial.Shortfall {
	if none == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(none.Shortfalls), func(s combinatorial.Shortfall) bool {
		return !s.Overcommitted && s.Need <= len(m.Members(s.Class))
	})
}
