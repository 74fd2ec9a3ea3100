package cells

import (
	"context"

	"github.com/csm-toolkit/csm/market"
)

// A Relaxation finds the best score of any feasible matching of live pairs,
// stable or not. That is one flow, and a bound on the stable matchings.
type Relaxation struct {
	net  *network
	goal Goal
}

// NewRelaxation starts from a matching of live pairs, which must meet the lower bounds unless that is the goal.
func NewRelaxation(m *market.Market, live []bool, goal Goal, start market.Matching) *Relaxation {
	net := newNetwork(m)
	net.aim(goal)
	net.carry(start)
	for p := range m.Pairs() {
		allowIf(&net.pairs[p], live[p])
	}
	for c := range market.Class(m.NumClasses()) {
		net.classes[c].Lower = clamp(m.Min(c))
		net.classes[c].Upper = clamp(m.Max(c))
		if goal.meetsLowerBounds() {
			net.phantoms[c].Upper = clamp(m.Min(c))
		}
	}
	return &Relaxation{net: net, goal: goal}
}

// Solve goes on for the given amount of work, and returns the bound if that was enough.
func (r *Relaxation) Solve(ctx context.Context, work int64) (bound int64, done bool) {
	if !r.net.Minimise(ctx, work) {
		return 0, false
	}
	return r.net.score(r.goal), true
}
