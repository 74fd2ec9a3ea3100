package combinatorial

import (
	"context"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"sort"

	"github.com/csm-toolkit/csm/market"
)

// RankMaximal returns the stable matching with the most first choices, then
// the most second choices, and so on, counting both sides' ranks.
func (l *Lattice) RankMaximal(ctx context.Context) (market.Matching, error) {
	changes, err := l.rankChanges()
	if err != nil {
		return nil, err
	}
	slices.Reverse(changes)
	values := placeValues(changes, 1)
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
	return l.maxRankValue(ctx, placeValues(changes, -1))
}

// maxGainBytes bounds the big integers of all rotations together. The minimum cut holds about four such sets.
const maxGainBytes = 1 << 30

// rankChanges counts, for each rank, the swaps that can change how often it is used.
func (l *Lattice) rankChanges() (changes []int64, err error) {
	for _, swap := range l.swaps {
		for _, p := range [...]market.Pair{swap.Enter, swap.Leave} {
			for _, rank := range [...]int{l.m.ApplicantRank(p), l.m.InstituteRank(p)} {
				changes = append(changes, make([]int64, max(0, rank+1-len(changes)))...)
				changes[rank]++
			}
		}
	}
	width := 0
	for _, change := range changes {
		width += bits.Len64(uint64(change))
	}
	if width/8*l.NumRotations() > maxGainBytes {
		return nil, fmt.Errorf("%d rotations with %d ranks would exceed the limit of %d GiB for exact gains", l.NumRotations(), len(changes), maxGainBytes>>30)
	}
	return changes, nil
}

// placeValues gives each digit a value that outweighs all that the digits before it can change.
func placeValues(changes []int64, unit int64) []*big.Int {
	values, value := make([]*big.Int, len(changes)), big.NewInt(unit)
	for k, change := range changes {
		if values[k] = value; change > 0 {
			value = new(big.Int).Mul(value, big.NewInt(change+1))
		}
	}
	return values
}

func (l *Lattice) maxRankValue(ctx context.Context, values []*big.Int) (market.Matching, error) {
	return l.maxGain(ctx, func(gain *big.Int, swap Swap) {
		gain.Add(gain, values[l.m.ApplicantRank(swap.Enter)]).Add(gain, values[l.m.InstituteRank(swap.Enter)])
		gain.Sub(gain, values[l.m.ApplicantRank(swap.Leave)]).Sub(gain, values[l.m.InstituteRank(swap.Leave)])
	})
}

// MinRegret returns the stable matching whose worst rank, on either side, is
// least. It searches for the lowest limit that can be kept.
func (l *Lattice) MinRegret(ctx context.Context) (market.Matching, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return nil, err
	}
	// Rotations only hurt applicants, so the best try applies just those that the institutes' ranks force.
	try := func(limit int) market.Matching {
		closed := make([]bool, l.NumRotations())
		for _, swap := range l.swaps {
			if l.m.InstituteRank(swap.Leave) > limit {
				closed[l.lives[swap.Leave].leaves] = true
			}
		}
		order.Close(closed)
		return l.apply(closed)
	}
	limit := sort.Search(l.m.Regret(l.top), func(limit int) bool { return ctx.Err() != nil || l.m.Regret(try(limit)) <= limit })
	return try(limit), ctx.Err()
}

// SexEqual returns a stable matching in which the two sides' sums of ranks
// differ least. That is NP-hard: if ctx ends during the search, it returns the
// best so far together with the context's error.
func (l *Lattice) SexEqual(ctx context.Context) (market.Matching, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return l.top, err
	}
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
	return l.apply(closed), err
}
