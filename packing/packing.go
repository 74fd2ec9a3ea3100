// Package packing turns a point of the stable matching polytope into a lottery
// over stable matchings, by the paper's bins.
//
// Each institute has one bin of height 1 for each seat that it fills, and each
// pair is an item as tall as its x. A cut through all bins at a height alpha is
// a stable matching, the applicants' worst at 0. A uniform alpha draws a
// matching whose mean is the point. The paper proves this without lower bounds;
// with them it rests on tests, and every cut is checked anyway.
package packing

import (
	"cmp"
	"context"
	"errors"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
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

// A Bin is one seat of an institute.
type Bin struct {
	Institute market.Institute
	Number    int    // from 1 within the institute
	Items     []Item // from the bottom up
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
func (o Outcome) Probability() *big.Rat { return new(big.Rat).Sub(o.To, o.From) }

// Cut returns the index in Lottery of the cut at height alpha, for 0 <= alpha < 1.
func (d *Decomposition) Cut(alpha *big.Rat) int {
	k := 0
	for k < len(d.Lottery)-1 && d.Lottery[k].To.Cmp(alpha) <= 0 {
		k++
	}
	return k
}

// Noise that each row allows can add up along a list or a bin, so a noisy point
// that meets every row is tried again with heights merged more widely, up to this far.
const widestMerge = 100 * market.Tolerance

var errTooNoisy = errors.New("the point meets every row within the tolerance, but is too noisy to pack; write it in fractions")

// Decompose packs a point of a laminar market, and checks each matching of the
// lottery. If the point lies outside the polytope, the error is an [*OutsideError].
func Decompose(ctx context.Context, m *market.Market, x market.Point) (*Decomposition, error) {
	if err := errors.Join(support.Require(support.Packing, m), m.ValidatePoint(x)); err != nil {
		return nil, err
	}
	// A packing whose cuts are all stable proves the point inside, so the oracles are asked only about a failure.
	d, failure := pack(ctx, m, x, market.Tolerance)
	if failure == nil || !support.Takes(support.PaperRows, m) {
		return d, failure
	}
	if err := violatedRows(ctx, m, x); err != nil {
		return nil, err
	}
	if x.Exact() {
		return nil, failure
	}
	for width := 10 * market.Tolerance; width < 2*widestMerge; width *= 10 {
		if d, failure = pack(ctx, m, x, width); failure == nil {
			return d, nil
		}
	}
	return nil, cmp.Or(ctx.Err(), errTooNoisy)
}

func pack(ctx context.Context, m *market.Market, x market.Point, merge float64) (*Decomposition, error) {
	if outside := brokenQuotas(m, x); outside != nil {
		return nil, outside
	}
	l := newLayout(m, x, merge)
	d := &Decomposition{Exact: x.Exact()}
	for level := range len(l.heights) - 1 {
		outcome, err := l.checkedCut(ctx, level)
		if err != nil {
			return nil, err
		}
		d.Lottery = append(d.Lottery, outcome)
	}
	var err error
	if d.Bins, err = l.fillBins(ctx); err != nil {
		return nil, err
	}
	return d, nil
}

// checkedCut returns the cut just above a level, or an OutsideError if it is not stable.
func (l *layout) checkedCut(ctx context.Context, level int) (Outcome, error) {
	outcome := Outcome{l.heights[level], l.heights[level+1], market.Matching{}}
	for _, it := range l.items {
		if it.from <= level && level < it.to {
			outcome.Matching = append(outcome.Matching, it.pair)
		}
	}
	verdict, err := combinatorial.Check(l.m, outcome.Matching)
	if err == nil && !verdict.Stable() {
		err = &OutsideError{Market: l.m, Cut: &outcome, Verdict: verdict}
	}
	return outcome, errors.Join(err, ctx.Err())
}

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
	if err := errors.Join(support.Require(support.Packing, m), m.ValidatePoint(mean)); err != nil {
		return nil, err
	}
	if outside := brokenQuotas(m, mean); outside != nil {
		return nil, outside
	}
	l, half := newLayout(m, mean, market.Tolerance), big.NewRat(1, 2)
	level := 0
	for l.heights[level+1].Cmp(half) < 0 || favoured == Applicants && l.heights[level+1].Cmp(half) == 0 {
		level++
	}
	outcome, err := l.checkedCut(ctx, level)
	if err == nil {
		_, err = l.fillBins(ctx)
	}
	if err != nil {
		return nil, err
	}
	return outcome.Matching, nil
}
