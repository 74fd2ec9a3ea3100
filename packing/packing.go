// Package packing turns a point of the stable matching polytope into a lottery
// over stable matchings, by the bins of Section 4 of Huang's "Classified Stable
// Matching".
//
// Each institute has one bin of height 1 for each seat that it fills, and each
// pair is an item as tall as its x. A cut through all bins at a height alpha is
// a stable matching, the applicants' worst at 0. A uniform alpha draws a
// matching whose mean is the point. The paper proves this without lower bounds;
// with them it rests on tests, and every cut is checked anyway.
package packing

import (
	"context"
	"errors"
	"math/big"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// A Decomposition is a packed point.
type Decomposition struct {
	Bins    []Bin     // by institute
	Lottery []Outcome // from alpha 0 up
	// Exact is false if the point was noisy, so that heights within its tolerance were merged.
	Exact bool
}

// A Bin is one seat of an institute, or of an outermost group.
type Bin struct {
	Institute market.Institute // NoInstitute for a group
	Number    int              // from 1 within the institute or group
	Items     []Item           // from height 0 up
	Tree      market.Class     // the root of the institute, or the group
}

// An Item is a pair that fills its bin from one height to another.
type Item struct {
	Pair     market.Pair
	From, To *big.Rat
}

// An Outcome is the stable matching that every cut with From <= alpha < To gives.
type Outcome struct {
	From, To *big.Rat
	Matching market.Matching
}

// Probability returns the chance of the outcome under a uniform alpha.
func (o Outcome) Probability() *big.Rat {
	return new(big.Rat).Sub(o.To, o.From)
}

// Cut returns the index in Lottery of the cut at height alpha, for 0 <= alpha < 1.
func (d *Decomposition) Cut(alpha *big.Rat) int {
	k := 0
	for k < len(d.Lottery)-1 && d.Lottery[k].To.Cmp(alpha) <= 0 {
		k++
	}
	return k
}

// errTooNoisy is the error for a noisy point that neither packs nor violates a row.
var errTooNoisy = errors.New(
	"the point meets every row within the tolerance, but is too noisy to pack; write it in fractions")

// Decompose packs a point of a laminar market, and checks each matching of the
// lottery. If the point lies outside the polytope, the error is an [*OutsideError].
//
// The lottery has at most one matching more than the point has positive values,
// and each costs one stability check.
func Decompose(ctx context.Context, m *market.Market, x market.Point) (*Decomposition, error) {
	if err := validate(m, x); err != nil {
		return nil, err
	}

	// A packing whose cuts are all stable proves the point inside, so the oracles
	// are asked only about a failure.
	d, packErr := pack(ctx, m, x, market.Tolerance)
	if packErr == nil {
		return d, nil
	}

	// A violated row is the clearest witness, but with lower bounds there are no rows to ask.
	if !support.Takes(support.PaperRows, m) {
		return nil, packErr
	}
	if err := checkRows(ctx, m, x); err != nil {
		return nil, err
	}

	// No row was found. An exact point has no noise to blame, so its failure
	// stands: a cut that shows a fault too small for the oracles, or a failed check.
	if x.Exact() {
		return nil, packErr
	}
	return packDespiteNoise(ctx, m, x)
}

// validate returns an error if packing does not take m, or x is no point of m. It reports both faults at once.
func validate(m *market.Market, x market.Point) error {
	marketErr := support.Require(support.Packing, m)
	pointErr := m.ValidatePoint(x)
	return errors.Join(marketErr, pointErr)
}

// pack makes one attempt to decompose x. If x is noisy, heights that lie within
// mergeWidth of each other count as one.
func pack(ctx context.Context, m *market.Market, x market.Point, mergeWidth float64) (*Decomposition, error) {
	if err := checkQuotas(m, x); err != nil {
		return nil, err
	}
	l := newLayout(m, x, mergeWidth)

	// The cuts come first. A point outside the polytope then fails with a witness,
	// and bins that fail afterwards are a fault of the method and not of the point.
	var lottery []Outcome
	for level := range l.lastLevel() {
		outcome, err := l.checkedCut(ctx, level)
		if err != nil {
			return nil, err
		}
		lottery = append(lottery, outcome)
	}
	bins, err := l.fillBins(ctx)
	if err != nil {
		return nil, err
	}
	return &Decomposition{Bins: bins, Lottery: lottery, Exact: x.Exact()}, nil
}

// packDespiteNoise tries again with a noisy point that meets every row but did not pack.
//
// The noise that each row allows can add up along a list or a bin, so heights
// that should be equal may lie further apart than the tolerance. They are merged
// ten and then a hundred times as widely. It stops there because a level is up to
// maxLevelWidths merge widths thick, so a probability may already move by 0.001.
func packDespiteNoise(ctx context.Context, m *market.Market, x market.Point) (*Decomposition, error) {
	for _, mergeWidth := range []float64{10 * market.Tolerance, 100 * market.Tolerance} {
		// A failure of any kind is put down to the noise, as the rows have been met.
		d, err := pack(ctx, m, x, mergeWidth)
		if err == nil {
			return d, nil
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return nil, errTooNoisy
}
