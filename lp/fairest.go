package lp

// In a lottery over stable matchings, an agent's loss is the expected mean rank
// of their partners, divided by the length of their list. An agent has equally
// many partners in every stable matching (the paper's generalised rural
// hospitals theorem, section 2.2), so the loss is linear in the lottery's mean x.
//
// The fairest lottery has the least largest loss. It is the LP of compact.go
// with one more column, which is minimised, and O(agents) more rows, which keep
// that column at or above each loss. The rows have O(pairs) terms in all. Agents
// whose partners never change are left out, as no lottery can help them.
//
// Only the rows of the worst off can bind, and they are few. So the LP starts with
// the agents who lose most in the middle of the lattice, and each round adds those
// whose loss is above the last optimum, until there are none.
//
// In the example of space.go, each applicant loses (1+y)/2 and each institute
// (2-y)/2. Either stable matching leaves one side a loss of 1, and a fair coin
// between the two leaves everyone 3/4.

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
	"github.com/csm-toolkit/csm/side"
)

// Fairest returns the mean of the fairest lottery over the stable matchings,
// and as its Value the [WorstLoss] that no lottery can beat.
func Fairest(ctx context.Context, l *combinatorial.Lattice, solver Solver) (*Solution, error) {
	return FairestUnder(ctx, l, solver, nil)
}

// FairestUnder is [Fairest] with side constraints. If no point meets them, the error matches [ErrInfeasible].
func FairestUnder(
	ctx context.Context, l *combinatorial.Lattice, solver Solver, constraints []side.Row,
) (*Solution, error) {
	if err := support.Require(support.Lottery, l.Market()); err != nil {
		return nil, err
	}
	model, err := compactModel(ctx, l, solver, 1)
	if err != nil {
		return nil, err
	}
	defer model.close()
	model.addSideRows(constraints)

	y, rounds, err := minimiseWorstLoss(ctx, model, losses(l), chainMean(l))
	if err != nil {
		return nil, err
	}
	prices, err := model.prices(ctx)
	if err != nil {
		return nil, err
	}
	floats.Scale(-1, prices) // the value is the loss, and the model maximised its negative
	stats := Stats{Variables: model.space.columns, Rounds: rounds, Value: y[len(y)-1]}
	return &Solution{Point: market.NoisyPoint(model.space.point(y)), Stats: stats, Prices: prices}, nil
}

const (
	// lossesPerRound is how many agents a round may add. It is enough for all of
	// a small market, and few beside the rows of the order in a large one.
	lossesPerRound = 1000

	// lossTolerance is by how much a loss that has no row may exceed the worst loss.
	// It lies below what the solver allows on the rows that it has.
	lossTolerance = 1e-9
)

// minimiseWorstLoss returns the optimal columns of a model whose last column is
// spare and stands for the worst loss. The point x chooses the first rows.
func minimiseWorstLoss(
	ctx context.Context, model *model, losses [][]separation.Term, x []float64,
) (y []float64, rounds int, err error) {
	// Like every column the worst loss lies in [0,1], and so does every loss.
	worst := int32(model.space.columns - 1)
	costs := make([]float64, model.space.columns)
	costs[worst] = -1 // a model maximises
	if err := model.setCosts(costs); err != nil {
		return nil, 0, err
	}

	hasRow := make([]bool, len(losses))
	agents := worstOff(losses, hasRow, x, 0)
	for {
		// Each agent's row is worst - loss >= 0.
		for _, agent := range agents {
			hasRow[agent] = true
			terms := slices.Clone(losses[agent])
			negate(terms)
			model.builder.addTerms(terms)
			model.builder.addColumn(worst, 1)
			model.add(model.builder.finish(0))
		}
		y, err = model.solve(ctx)
		if err != nil {
			return nil, 0, err
		}
		rounds++
		agents = worstOff(losses, hasRow, model.space.point(y), y[worst]+lossTolerance)
		if len(agents) == 0 {
			return y, rounds, nil
		}
	}
}

// worstOff returns, in rising order, the agents without a row whose loss at x is
// above a limit. Of more than lossesPerRound it takes those who lose most.
func worstOff(losses [][]separation.Term, hasRow []bool, x []float64, limit float64) []int {
	var agents []int
	values := make([]float64, len(losses))
	for agent, loss := range losses {
		values[agent] = valueAt(loss, x)
		if !hasRow[agent] && values[agent] > limit {
			agents = append(agents, agent)
		}
	}
	slices.SortStableFunc(agents, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	agents = agents[:min(len(agents), lossesPerRound)]
	slices.Sort(agents)
	return agents
}

// valueAt returns the sum of the terms at the point x.
func valueAt(terms []separation.Term, x []float64) float64 {
	sum := 0.0
	for _, term := range terms {
		sum += term.Coef * x[term.Pair]
	}
	return sum
}

// WorstLoss returns the largest loss, in a lottery whose mean is x, among the
// agents on both sides whose partners differ between stable matchings. A loss
// is the expected mean rank of an agent's partners over the length of the list.
// If there is no such agent, the result is 0.
func WorstLoss(l *combinatorial.Lattice, x market.Point) float64 {
	worst := 0.0
	for _, loss := range losses(l) {
		worst = max(worst, valueAt(loss, x.Values()))
	}
	return worst
}

// losses returns, as terms in x, the loss of each agent whose partners differ
// between stable matchings.
func losses(l *combinatorial.Lattice) [][]separation.Term {
	var all [][]separation.Term
	addAgent := func(list []market.Pair, rank func(market.Pair) int) {
		loss, varies := lossOf(l, list, rank)
		if varies {
			all = append(all, loss)
		}
	}

	m := l.Market()
	pairs := slices.Collect(m.Pairs())
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		addAgent(pairs[first:end], m.ApplicantRank)
	}
	// A group is one agent, as the head count of an institute in it can vary.
	for _, tree := range m.Trees() {
		addAgent(m.Members(tree), m.InstituteRank)
	}
	return all
}

// lossOf returns the loss of the agent with the given list, if their partners
// vary between stable matchings.
func lossOf(
	l *combinatorial.Lattice, list []market.Pair, rank func(market.Pair) int,
) (loss []separation.Term, varies bool) {
	partners := 0 // counted in the top
	for _, p := range list {
		enters, _, stable := l.Life(p)
		if !stable {
			continue
		}
		loss = append(loss, separation.Term{Pair: p, Coef: float64(rank(p))})
		if enters == combinatorial.NoRotation {
			partners++
		}
	}
	if len(loss) == partners {
		return nil, false
	}
	length := rank(list[len(list)-1])
	for k := range loss {
		loss[k].Coef /= float64(partners * length)
	}
	return loss, true
}

// negate changes the sign of every term.
func negate(terms []separation.Term) {
	for k := range terms {
		terms[k].Coef = -terms[k].Coef
	}
}
