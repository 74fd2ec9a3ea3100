package csm

import (
	"context"
	"iter"

	"github.com/csm-toolkit/csm/combinatorial"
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
		lattice, err := combinatorial.NewLattice(ctx, m)
		if err != nil {
			yield(nil, err)
			return
		}
		for cursor, err := range lattice.All(ctx) {
			var mu market.Matching
			if err == nil {
				mu = cursor.Matching()
				err = confirm(m, mu)
			}
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(mu, nil) {
				return
			}
		}
	}
}
