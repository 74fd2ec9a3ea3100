package combinatorial

import (
	"context"
	"sort"

	"github.com/csm-toolkit/csm/internal/maths/poset"
	"github.com/csm-toolkit/csm/market"
)

// MinRegret returns the stable matching whose worst rank, on either side, is
// least. It bisects for the lowest limit that can be kept, and each try takes
// time linear in the market.
func (l *Lattice) MinRegret(ctx context.Context) (market.Matching, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return nil, err
	}
	canKeep := func(limit int) bool {
		if ctx.Err() != nil {
			return true // any answer ends the bisection
		}
		return l.m.Regret(l.bestWithin(order, limit)) <= limit
	}
	limit := sort.Search(l.m.Regret(l.top), canKeep)
	return l.bestWithin(order, limit), ctx.Err()
}

// bestWithin returns the stable matching that keeps a limit on ranks if any
// does. Rotations only hurt applicants, so it applies just those that rid an
// institute of someone beyond the limit, and those that they wait for.
func (l *Lattice) bestWithin(order *poset.Poset, limit int) market.Matching {
	closed := make([]bool, l.NumRotations())
	for _, swap := range l.swaps {
		if l.m.InstituteRank(swap.Leave) > limit {
			closed[l.spans[swap.Leave].leaves] = true
		}
	}
	order.Close(closed)
	return l.Apply(closed)
}

// SexEqual returns a stable matching in which the two sides' sums of ranks
// differ least. That is NP-hard: if ctx ends during the search, it returns the
// best so far together with the context's error.
func (l *Lattice) SexEqual(ctx context.Context) (market.Matching, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return l.top, err
	}
	// The applicants' sum less the institutes' starts at that of the top, and each rotation raises it by a step.
	lead := func(p market.Pair) int64 { return int64(l.m.ApplicantRank(p) - l.m.InstituteRank(p)) }
	var start int64
	for _, p := range l.top {
		start += lead(p)
	}
	steps := make([]int64, l.NumRotations())
	for r := range steps {
		for _, swap := range l.Swaps(Rotation(r)) {
			steps[r] += lead(swap.Enter) - lead(swap.Leave)
		}
	}
	closed, err := order.Balance(ctx, start, steps)
	return l.Apply(closed), err
}
