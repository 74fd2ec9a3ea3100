package lp

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// Fairest returns the mean of the fairest lottery over the stable matchings,
// and as its Value the [WorstLoss] that no lottery can beat.
func Fairest(ctx context.Context, l *combinatorial.Lattice, solver Solver) (*Solution, error) {
	model, err := compactModel(ctx, l, solver, 1)
	if err != nil {
		return nil, err
	}
	defer model.close()
	worst := l.NumRotations()
	for _, loss := range losses(l) {
		for k := range loss {
			loss[k].Coef = -loss[k].Coef
		}
		model.addTerms(loss)
		model.addColumn(int32(worst), 1)
		model.atLeast(0)
	}
	costs := make([]float64, model.columns)
	costs[worst] = -1
	x, columns, err := model.maximise(ctx, costs)
	if err != nil {
		return nil, err
	}
	return &Solution{Point: market.NoisyPoint(x), Stats: Stats{Variables: model.columns, Rounds: 1, Value: columns[worst]}}, nil
}

// WorstLoss returns the largest loss, in a lottery whose mean is x, among the
// agents on both sides whose partners differ between stable matchings. A loss
// is the expected mean rank of an agent's partners over the length of the list.
func WorstLoss(l *combinatorial.Lattice, x market.Point) float64 {
	worst := 0.0
	for _, loss := range losses(l) {
		sum := 0.0
		for _, term := range loss {
			sum += term.Coef * x.Values()[term.Pair]
		}
		worst = max(worst, sum)
	}
	return worst
}

// losses returns each such agent's loss. It is linear because the number of partners is the same in every stable matching.
func losses(l *combinatorial.Lattice) (all [][]separation.Term) {
	m := l.Market()
	add := func(list []market.Pair) {
		var loss []separation.Term
		partners := 0
		for k, p := range list {
			if enters, _, stable := l.Life(p); stable {
				if loss = append(loss, separation.Term{Pair: p, Coef: float64(k + 1)}); enters == combinatorial.NoRotation {
					partners++
				}
			}
		}
		if len(loss) > partners {
			for k := range loss {
				loss[k].Coef /= float64(partners * len(list))
			}
			all = append(all, loss)
		}
	}
	pairs := slices.Collect(m.Pairs())
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		add(pairs[first:end])
	}
	for i := range m.Institutes() {
		add(m.List(i))
	}
	return all
}
