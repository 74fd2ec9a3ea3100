package packing

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// An OutsideError proves that a point lies outside the polytope: by violated
// rows, or else by a cut that is not stable.
type OutsideError struct {
	// Market is the one that the witness speaks of. For the stability rows of a
	// many-to-many market that is the market of the clones, and Cloning is set.
	Market  *market.Market
	Cloning *market.Cloning
	Rows    []separation.Row // the most violated of each kind at each institute

	Cut     *Outcome
	Verdict market.Verdict // on Cut
}

func (e *OutsideError) Error() string {
	if e.Cut != nil {
		return fmt.Sprintf("the point lies outside the polytope: the cut at height %s is not stable, as %s",
			e.Cut.From.RatString(), e.Verdict.Describe(e.Market))
	}
	row := e.Rows[0]
	return fmt.Sprintf("the point lies outside the polytope: it violates the %s row %s by %.6g", row.Kind, row.Format(e.Market), row.Violation)
}

// Separate returns nil if x lies in the polytope of a market that
// [separation.Supports], and an [*OutsideError] if it does not. It agrees with
// [Decompose]: a point that packs is inside, and so is a noisy one that meets every row.
func Separate(ctx context.Context, m *market.Market, x market.Point) error {
	if err := separation.Supports(m); err != nil {
		return err
	}
	if _, err := Decompose(ctx, m, x); !errors.Is(err, errTooNoisy) {
		return err
	}
	return nil
}

func brokenQuotas(m *market.Market, x market.Point) *OutsideError {
	if rows := separation.BrokenQuotas(m, x); len(rows) > 0 {
		return &OutsideError{Market: m, Rows: rows}
	}
	return nil
}

// violatedRows returns an OutsideError if the oracles find a row.
func violatedRows(ctx context.Context, m *market.Market, x market.Point) error {
	outside := &OutsideError{Market: m}
	if !m.ManyToOne() {
		if broken := brokenQuotas(m, x); broken != nil {
			return broken
		}
		cloning, err := m.Clone()
		if err != nil {
			return err
		}
		outside, x = &OutsideError{Market: cloning.Market, Cloning: cloning}, spread(m, cloning, x)
	}
	oracle, err := separation.NewOracle(outside.Market)
	if err != nil {
		return err
	}
	if outside.Rows, err = oracle.MostViolated(ctx, x); err != nil || len(outside.Rows) == 0 {
		return err
	}
	return outside
}

// spread shares x out among the clones: at each height, the j-th clone gets the applicant's j-th best item.
func spread(m *market.Market, cloning *market.Cloning, x market.Point) market.Point {
	shares := map[market.Pair]*big.Rat{}
	for a := range m.Applicants() {
		items := stack(m, x, a, nil)
		var heights []*big.Rat
		for _, it := range items {
			heights = append(heights, it.From, it.To)
		}
		slices.SortFunc(heights, (*big.Rat).Cmp)
		heights = slices.CompactFunc(heights, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 })
		for k := 1; k < len(heights); k++ {
			clone := 0
			for _, it := range items {
				if it.From.Cmp(heights[k]) < 0 && it.To.Cmp(heights[k]) >= 0 {
					p, slice := cloning.Copy(it.Pair, clone), new(big.Rat).Sub(heights[k], heights[k-1])
					if clone++; shares[p] != nil {
						slice.Add(slice, shares[p])
					}
					shares[p] = slice
				}
			}
		}
	}
	point := cloning.Market.ExactPoint(shares)
	if !x.Exact() {
		return market.NoisyPoint(point.Values())
	}
	return point
}
