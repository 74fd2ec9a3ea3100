package combinatorial

// The rank-maximal and the generous matching are best in a dictionary order of
// counts. Each count is treated as a digit, with a value that outweighs all
// that the lesser digits can change. That makes the order one weight, in big
// integers, and the best matching one minimum cut.
//
// With many rotations and long lists those integers would fill the memory, so the
// digits are taken in stages, the greatest first. After a stage, the rotations that
// its best sets never part are merged. Whether such a part must be applied or must
// not be is the leading digit of the next stage. Most markets need only one stage.

import (
	"context"
	"math/big"
	"math/bits"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/poset"
	"github.com/csm-toolkit/csm/market"
)

// stageBits is the most bits that the gains of all rotations have in one stage. It
// is 32 MiB, of which the minimum cut holds about four copies.
const stageBits = 1 << 28

// A digit is the count of one rank.
type digit struct {
	rank    int
	changes int64 // by how much at most the count differs between two stable matchings
}

// RankMaximal returns the stable matching with the most first choices, then
// the most second choices, and so on, counting both sides' ranks.
func (l *Lattice) RankMaximal(ctx context.Context) (market.Matching, error) {
	return l.bestByDigits(ctx, l.digits(), 1, stageBits)
}

// Generous returns the stable matching that uses the worst rank least often,
// then the one before, and so on, counting both sides' ranks.
func (l *Lattice) Generous(ctx context.Context) (market.Matching, error) {
	digits := l.digits()
	slices.Reverse(digits)
	return l.bestByDigits(ctx, digits, -1, stageBits)
}

// digits returns the ranks whose counts some swap changes, from the best to the worst.
func (l *Lattice) digits() []digit {
	var digits []digit
	count := func(rank int) {
		for len(digits) <= rank {
			digits = append(digits, digit{rank: len(digits)})
		}
		digits[rank].changes++
	}
	for _, swap := range l.swaps {
		for _, p := range [...]market.Pair{swap.Enter, swap.Leave} {
			count(l.m.ApplicantRank(p))
			count(l.m.InstituteRank(p))
		}
	}
	return slices.DeleteFunc(digits, func(d digit) bool { return d.changes == 0 })
}

// bestByDigits makes each count in turn greatest, or with the sign -1 least. The
// gains of a stage have about budget bits in all.
func (l *Lattice) bestByDigits(ctx context.Context, digits []digit, sign int64, budget int) (market.Matching, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return nil, err
	}
	// At first each rotation is a part of its own.
	parts := &poset.Contraction{Order: order, Part: make([]int32, order.Len()), Sign: make([]int8, order.Len())}
	for r := range parts.Part {
		parts.Part[r] = int32(r)
	}
	for {
		stage := firstStage(digits, budget/max(1, parts.Order.Len()))
		digits = digits[len(stage):]
		gains, err := l.stageGains(ctx, parts, stage, sign)
		if err != nil {
			return nil, err
		}
		if len(digits) == 0 {
			return l.applyBestParts(ctx, parts, gains)
		}

		merged, err := parts.Order.Contract(ctx, gains)
		if err != nil {
			return nil, err
		}
		for r, part := range parts.Part {
			parts.Part[r] = merged.Part[part]
		}
		parts.Order = merged.Order
		parts.Sign = merged.Sign
	}
}

// applyBestParts applies the smallest closed set of parts that gains the most.
func (l *Lattice) applyBestParts(
	ctx context.Context, parts *poset.Contraction, gains []big.Int,
) (market.Matching, error) {
	chosen, err := parts.Order.MaxClosure(ctx, gains)
	if err != nil {
		return nil, err
	}
	closed := make([]bool, l.NumRotations())
	for r, part := range parts.Part {
		closed[r] = chosen[part]
	}
	return l.Apply(closed), nil
}

// firstStage returns as many of the first digits as fit in some bits, but at least one if there is one.
func firstStage(digits []digit, room int) []digit {
	for k, d := range digits {
		room -= bits.Len64(uint64(d.changes))
		if room < 0 && k > 0 {
			return digits[:k]
		}
	}
	return digits
}

// stageGains returns for each part a number whose leading digit is its sign, and
// whose others are its changes to the counts of the stage.
func (l *Lattice) stageGains(
	ctx context.Context, parts *poset.Contraction, stage []digit, sign int64,
) ([]big.Int, error) {
	values, leading := digitValues(stage, sign)
	valueOf := func(rank int) *big.Int {
		return &values[min(rank, len(values)-1)]
	}
	gains := make([]big.Int, parts.Order.Len())
	for part := range gains {
		gains[part].Mul(big.NewInt(int64(parts.Sign[part])), leading)
	}
	for r, part := range parts.Part {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		gain := &gains[part]
		for _, swap := range l.Swaps(Rotation(r)) {
			gain.Add(gain, valueOf(l.m.ApplicantRank(swap.Enter)))
			gain.Add(gain, valueOf(l.m.InstituteRank(swap.Enter)))
			gain.Sub(gain, valueOf(l.m.ApplicantRank(swap.Leave)))
			gain.Sub(gain, valueOf(l.m.InstituteRank(swap.Leave)))
		}
	}
	return gains, nil
}

// digitValues gives each digit of a stage a value, with the given sign, that outweighs
// all that the later ones can change. The values are by rank, and end with a 0 that
// stands for all worse ranks. The positive value leading outweighs the whole stage.
func digitValues(stage []digit, sign int64) (values []big.Int, leading *big.Int) {
	worst := 0
	for _, d := range stage {
		worst = max(worst, d.rank)
	}
	values = make([]big.Int, worst+2)
	leading = big.NewInt(1)
	for _, d := range slices.Backward(stage) {
		values[d.rank].Mul(leading, big.NewInt(sign))
		leading.Mul(leading, big.NewInt(d.changes+1))
	}
	return values, leading
}
