package packing

// The median of k stable matchings gives each applicant the middle one of the k
// places that they have in them. In the layout of the matchings' mean, those
// places are stacked in order, each 1/k tall, so the middle one lies at height
// one half. The median is therefore a cut, and so it is stable. This is the proof
// in Section 4.2 of Huang's "Classified Stable Matching".
//
// It costs one layout, one stability check and one filling of the bins.

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/market"
)

// A Side is one side of the market.
type Side int

// The two sides.
const (
	Applicants Side = iota
	Institutes
)

// Median packs the exact mean of some stable matchings and cuts it at one half,
// which gives every applicant their median place. An even number of matchings
// has two medians, and favoured says which side gets its better one.
func Median(ctx context.Context, m *market.Market, mean market.Point, favoured Side) (market.Matching, error) {
	if err := validate(m, mean); err != nil {
		return nil, err
	}
	if err := checkQuotas(m, mean); err != nil {
		return nil, err
	}
	l := newLayout(m, mean, market.Tolerance)
	outcome, err := l.checkedCut(ctx, l.medianLevel(favoured))
	if err != nil {
		return nil, err
	}

	// The bins are filled only for their checks, as no other cut has been looked at.
	if _, err := l.fillBins(ctx); err != nil {
		return nil, err
	}
	return outcome.Matching, nil
}

// medianLevel returns the level at which the cut through height one half begins.
func (l *layout) medianLevel(favoured Side) int {
	half := big.NewRat(1, 2)
	level := 0
	for l.heights[level+1].Cmp(half) < 0 {
		level++
	}

	// If a level lies at just one half, the cuts on either side of it are the two
	// medians, and the applicants prefer the higher.
	if favoured == Applicants && l.heights[level+1].Cmp(half) == 0 {
		level++
	}
	return level
}
