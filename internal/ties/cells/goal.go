package cells

import (
	"math/rand/v2"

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

// unit is the cost of one point of score. A nudge costs 1, so it takes that many in one move to outweigh a point.
const unit = 1 << 10

// MaxGain returns the largest size that a pair's gain may have in a market, so
// that the sums along a path of the network, or over a matching, fit 64 bits.
func MaxGain(m *market.Market) int64 {
	return flow.MaxCost(max(countNodes(m), m.NumPairs()))/unit - 1
}

func (g Goal) cost(p market.Pair) int64 {
	if g.meetsLowerBounds() {
		return 0
	}
	return -unit * g.Gains[p]
}

// aim sets the costs of the network, whose least is then the greatest score.
func (n *network) aim(goal Goal) {
	for p := range n.pairs {
		n.pairs[p].Cost = goal.cost(market.Pair(p))
	}
	for c := range n.phantoms {
		n.phantoms[c].Cost = unit
	}
}

// nudge aims the network at a goal, but gives about half of the applicants a
// slight liking for one of their pairs. That decides among equal matchings.
func (n *network) nudge(goal Goal, rng *rand.Rand) {
	n.aim(goal)
	for a := range n.m.Applicants() {
		first, end := n.m.Choices(a)
		if first == end {
			continue
		}
		if liked := first + market.Pair(rng.IntN(2*int(end-first))); liked < end {
			n.pairs[liked].Cost--
		}
	}
}

// score returns what the circulation is worth under a goal.
func (n *network) score(goal Goal) int64 {
	var score int64
	for c := range n.phantoms {
		score -= int64(n.phantoms[c].Flow)
	}
	for p, gain := range goal.Gains {
		score += int64(n.pairs[p].Flow) * gain
	}
	return score
}
