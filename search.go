package csm

import (
	"context"
	"fmt"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/support"
)

// search runs the search engine. Where the combinatorial engine takes the market too, it must agree.
func (r *run) search(ctx context.Context) error {
	weight, err := r.Objective.oneWeight(r.m, r.Minimize)
	if err != nil {
		return err
	}
	if r.Objective == Any {
		weight = nil
	}
	found, err := crossing.Solve(ctx, r.m, weight, r.reportSearch)
	r.result.Matching = found.Matching
	if err != nil {
		r.result.Bound = r.Objective.valueOfTotal(r.m, r.Minimize, found.Bound)
		return err
	}
	if support.Takes(support.CombinatorialEngine, r.m) {
		return r.crossCheckSearch(ctx, weight)
	}
	if found.Matching == nil {
		r.result.Status = None
	}
	return nil
}

func (r *run) reportSearch(soFar crossing.Result) {
	status := fmt.Sprintf("CP-SAT, round %d", soFar.Rounds+1)
	bound := r.Objective.valueOfTotal(r.m, r.Minimize, soFar.Bound)
	if soFar.Matching != nil && bound != nil {
		best := r.Objective.value(r.m, soFar.Matching)
		status += fmt.Sprintf(": best checked %s, bound %s", decimal.String(best), decimal.String(bound))
	}
	r.Progress(status)

	interim := r.result
	interim.Matching = soFar.Matching
	interim.Bound = bound
	r.announce(interim)
}

// crossCheckSearch holds the search's answer against the combinatorial engine's.
// If both find no stable matching, it returns that engine's error, which gives the reason.
func (r *run) crossCheckSearch(ctx context.Context, weight weightFunc) error {
	found := r.result.Matching
	want, err := r.combinatorialOptimum(ctx)
	if err != nil && !isNoStable(err) {
		return err
	}
	if (want == nil) != (found == nil) {
		return failure.Checkf("the search and the combinatorial engine differ on whether a stable matching exists")
	}
	r.result.CrossChecked = true
	if want == nil || weight == nil {
		return err
	}
	return sameWeight(found, want, weight)
}
