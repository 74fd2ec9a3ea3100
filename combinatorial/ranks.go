package combinatorial

import (
	"context"
	"math/big"
	"math/bits"
	"slices"
	"sort"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/poset"
	"github.com/csm-toolkit/csm/market"
)

// The rank-maximal and the generous matching are best in a dictionary order of
// counts. Each count is treated as a digit, with a value that outweighs all
// that the lesser digits can change. That makes the order one weight, in big
// integers, and the best matching one minimum cut.

// RankMaximal returns the stable matching with the most first choices, then
// the most second choices, and so on, counting both sides' ranks.
func (l *Lattice) RankMaximal(ctx context.Context) (market.Matching, error) {
	changes, err := l.rankChanges()
	if err != nil {
		return nil, err
	}
	// The worst rank is the least digit.
	slices.Reverse(changes)
	values := digitValues(changes, 1)
	slices.Reverse(values)
	return l.maxRankValue(ctx, values)
}

// Generous returns the stable matching that uses the worst rank least often,
// then the one before, and so on, counting both sides' ranks.
func (l *Lattice) Generous(ctx context.Context) (market.Matching, error) {
	changes, err := l.rankChanges()
	if err != nil {
		return nil, err
	}
	return l.maxRankValue(ctx, digitValues(changes, -1))
}

// maxGainBytes bounds the big integers of all rotations together. The minimum cut holds about four such sets.
const maxGainBytes = 1 << 30

// rankChanges counts, for each rank, the swaps that can change how often it is used.
func (l *Lattice) rankChanges() ([]int64, error) {
	var changes []int64
	count := func(rank int) {
		for len(changes) <= rank {
			changes = append(changes, 0)
		}
		changes[rank]++
	}
	for _, swap := range l.swaps {
		for _, p := range [...]market.Pair{swap.Enter, swap.Leave} {
			count(l.m.ApplicantRank(p))
			count(l.m.InstituteRank(p))
		}
	}
	gainBits := 0
	for _, change := range changes {
		gainBits += bits.Len64(uint64(change))
	}
	if gainBits/8*l.NumRotations() > maxGainBytes {
		return nil, failure.Limitf("%d rotations with %d ranks would exceed the limit of %d GiB for exact gains",
			l.NumRotations(), len(changes), maxGainBytes>>30)
	}
	return changes, nil
}

// digitValues gives each digit a value that outweighs all that the digits
// before it can change. The first has the value unit, whose sign all share.
func digitValues(changes []int64, unit int64) []*big.Int {
	values := make([]*big.Int, len(changes))
	value := big.NewInt(unit)
	for k, change := range changes {
		values[k] = value
		if change > 0 {
			value = new(big.Int).Mul(value, big.NewInt(change+1))
		}
	}
	return values
}

// maxRankValue maximises the sum, over both sides of each pair, of the value of its rank.
func (l *Lattice) maxRankValue(ctx context.Context, values []*big.Int) (market.Matching, error) {
	return l.bestBySwaps(ctx, func(gain *big.Int, swap Swap) {
		gain.Add(gain, values[l.m.ApplicantRank(swap.Enter)])
		gain.Add(gain, values[l.m.InstituteRank(swap.Enter)])
		gain.Sub(gain, values[l.m.ApplicantRank(swap.Leave)])
		gain.Sub(gain, values[l.m.InstituteRank(swap.Leave)])
	})
}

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
