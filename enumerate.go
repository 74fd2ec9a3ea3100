package csm

import (
	"context"
	"iter"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// Enumerate yields every stable matching of a laminar market once, each a
// checked copy, in memory that does not grow with the count. An error ends the
// sequence; it is a [*combinatorial.NoStableError] if there is no stable matching.
//
// Copying and checking take time linear in the market. [combinatorial.Lattice.All]
// does neither, and takes time that follows the change.
func Enumerate(ctx context.Context, m *market.Market) iter.Seq2[market.Matching, error] {
	return func(yield func(market.Matching, error) bool) {
		p := &problem{m: m}
		p.enumerate(ctx, yield)
	}
}

// EnumerateLattice is [Enumerate] for a caller who has the market's lattice already.
func EnumerateLattice(ctx context.Context, lattice *combinatorial.Lattice) iter.Seq2[market.Matching, error] {
	return func(yield func(market.Matching, error) bool) {
		p := &problem{m: lattice.Market(), built: lattice}
		p.enumerate(ctx, yield)
	}
}

func (p *problem) enumerate(ctx context.Context, yield func(market.Matching, error) bool) {
	if err := support.Require(support.Enumerate, p.m); err != nil {
		yield(nil, err)
		return
	}
	lattice, err := p.lattice(ctx)
	if err != nil {
		yield(nil, err)
		return
	}
	for cursor, err := range lattice.All(ctx) {
		if err != nil {
			yield(nil, err)
			return
		}
		mu := cursor.Matching()
		if err := confirm(p.m, mu); err != nil {
			yield(nil, err)
			return
		}
		if !yield(mu, nil) {
			return
		}
	}
}
