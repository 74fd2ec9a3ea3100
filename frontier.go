package csm

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/constrained"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// A Corner is a stable matching on the trade-off between two objectives.
type Corner struct {
	Matching market.Matching
	Values   []*big.Rat // of the two objectives
}

// Frontier returns the corners of the trade-off between two objectives, given
// as a list such as Weight + "," + ApplicantRanks. The best for the first comes
// first. A lottery between two neighbours reaches any point on the line between
// them, and no lottery is beyond those lines. Each matching is checked.
//
// With minimize, the weight is to be least. If ctx ends first, Frontier returns
// the corners so far together with the context's error. If there is no stable
// matching, the error is a [*combinatorial.NoStableError].
func Frontier(ctx context.Context, m *market.Market, objectives Objective, minimize bool) ([]Corner, error) {
	if err := support.Require(support.Frontier, m); err != nil {
		return nil, err
	}
	if len(objectives.Parts()) != 2 || !objectives.only(Weight, Egalitarian, MaxSize, ApplicantRanks) {
		return nil, market.Unsupportedf("a frontier needs two objectives with a comma between them, out of %s",
			summedObjectives)
	}
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	var corners []Corner
	weights := objectives.weights(m, minimize)
	err = constrained.Frontier(ctx, lattice, weights[0], weights[1], func(mu market.Matching) error {
		if err := confirm(m, mu); err != nil {
			return err
		}
		corners = append(corners, Corner{Matching: mu, Values: objectives.values(m, mu)})
		return nil
	})
	return corners, err
}
