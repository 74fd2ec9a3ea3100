package cells

import (
	"github.com/csm-toolkit/csm/internal/maths/flow"
	"github.com/csm-toolkit/csm/market"
)

// A Goal gives each matching a score, which is to be made greatest. The zero
// Goal is to meet the lower bounds: its score is minus the number of phantoms.
// Under any other, matchings must meet them.
type Goal struct {
	// Gains has the score of each pair, no larger in size than [MaxGain].
	Gains []int64
}

func (g Goal) meetsLowerBounds() bool { return g.Gains == nil }

// MaxGain returns the largest size that a pair's gain may have in a market, so
// that the sums along a path of the network, or over a matching, fit 64 bits.
func MaxGain(m *market.Market) int64 {
	return flow.MaxCost(max(countNodes(m), m.NumPairs()))
}

// aim sets the costs of the network, whose least is then the greatest score.
func (n *network) aim(goal Goal) {
	for p := range n.pairs {
		n.pairs[p].Cost = 0
		if !goal.meetsLowerBounds() {
			n.pairs[p].Cost = -goal.Gains[p]
		}
	}
	for c := range n.phantoms {
		n.phantoms[c].Cost = 1
	}
}

// score returns what the circulation is worth under the goal that the network is aimed at.
func (n *network) score() int64 {
	var score int64
	for k := range n.Arcs {
		score -= int64(n.Arcs[k].Flow) * n.Arcs[k].Cost
	}
	return score
}
