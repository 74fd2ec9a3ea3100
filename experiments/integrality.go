package experiments

// The integrality study asks which of the paper's rows are needed. Section 4 of
// the paper proves that rows (1) to (5) describe the stable matchings exactly,
// and its Figure 2 shows that combs alone do not. So a trial maximises a weight
// over several relaxations, each with some of the stability rows, and records
// the gap: how far the LP's value lies above the best stable matching.
//
// In the market of Figure 2, put a weight of 1 on a3 at i1, a pair that is in no
// stable matching. The best stable matching weighs 0, and combs alone allow 0.5,
// so their gap is 0.5. With all the rows there is no gap.
//
// A trial builds the market's lattice once. It then costs one minimum cut for
// each of the two sets of weights, and one run of the cutting planes for each
// relaxation, which takes nearly all the time.

import (
	"context"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

const (
	// leastGap is the least excess over the optimum that counts as a miss. It is
	// a thousand times the solvers' tolerance, and as the weights are whole
	// numbers, far less than the gaps of markets this small.
	leastGap = 1e-4
	// gapDigits is how many significant digits of a gap are kept. Later ones may differ between solvers.
	gapDigits = 6
)

// A relaxation is rows (1), (2) and (4) with some families of stability rows.
type relaxation struct {
	name     string
	families separation.Families
	hunted   bool // it is tried on huntingWeight in place of the market's weights
}

func relaxations() []relaxation {
	return []relaxation{
		{name: "pair-rows", families: separation.PairwiseRows},
		{name: "combs", families: separation.Combs},
		{name: "full-combs-and-tuples", families: separation.FullCombs | separation.Tuples},
		{name: "all-rows", families: separation.All},
		{name: "combs-hunted", families: separation.Combs, hunted: true},
	}
}

// gapColumn returns where a trial's values have the gap of relaxation number k.
// The true optimum comes before the gaps.
func gapColumn(k int) int { return 1 + k }

func integralityStudy() study {
	s := study{
		name:          "integrality",
		defaultTrials: 100,
		measures:      []string{"optimum"},
		measure:       measureGaps,
		summarise:     summariseGaps,
		examples:      shrinkGaps,
	}
	for _, r := range relaxations() {
		s.measures = append(s.measures, r.name+"-gap")
	}
	for _, applicants := range []int{9, 12, 15, 18} {
		for depth := range 3 {
			// Under the first slack the quotas leave seats empty, and under the second they compete for seats.
			for _, slack := range []float64{-0.4, 0.2} {
				s.settings = append(s.settings, generate.Params{
					Family:     generate.Opposed,
					Applicants: applicants,
					Institutes: 3,
					ListLength: 3,
					Depth:      depth,
					Slack:      slack,
					MaxWeight:  100,
				})
			}
		}
	}
	return s
}

// measureGaps returns the true optimum of the market's weights, and then the gap of each relaxation.
func measureGaps(ctx context.Context, m *market.Market, solver lp.Solver) ([]float64, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	given, err := solveExactly(ctx, lattice, m.Weight)
	if err != nil {
		return nil, err
	}
	hunted, err := solveExactly(ctx, lattice, huntingWeight(lattice))
	if err != nil {
		return nil, err
	}

	values := []float64{given.optimum}
	for _, r := range relaxations() {
		problem := given
		if r.hunted {
			problem = hunted
		}
		gap, err := r.gap(ctx, problem, solver)
		if err != nil {
			return nil, err
		}
		values = append(values, gap)
	}
	return values, nil
}

// huntingWeight is 1 on each pair that is in no stable matching, and 0 on the
// rest. The true optimum is then 0, and an LP that lets such a pair have any
// share at all shows a gap, which random weights often fail to bring out.
func huntingWeight(lattice *combinatorial.Lattice) func(market.Pair) float64 {
	return func(p market.Pair) float64 {
		if _, _, stable := lattice.Life(p); stable {
			return 0
		}
		return 1
	}
}

// A solvedProblem is a market, given by its lattice, with weights and their true optimum.
type solvedProblem struct {
	lattice *combinatorial.Lattice
	weight  func(market.Pair) float64
	optimum float64 // the weight of the best stable matching
}

// solveExactly finds the true optimum by a minimum cut.
func solveExactly(
	ctx context.Context, lattice *combinatorial.Lattice, weight func(market.Pair) float64,
) (solvedProblem, error) {
	best, err := lattice.MaxWeight(ctx, weight)
	if err != nil {
		return solvedProblem{}, err
	}
	optimum, err := checkedWeight(ctx, lattice.Market(), best, weight)
	if err != nil {
		return solvedProblem{}, err
	}
	return solvedProblem{lattice: lattice, weight: weight, optimum: optimum}, nil
}

// checkedWeight returns the weight of a matching that a solver found, once it has passed the stability check.
func checkedWeight(
	ctx context.Context, m *market.Market, mu market.Matching, weight func(market.Pair) float64,
) (float64, error) {
	verdict, err := csm.Verify(ctx, m, mu)
	if err != nil {
		return 0, err
	}
	if !verdict.Stable() {
		return 0, failure.Checkf("the matching found is not stable: %s", verdict.Describe(m))
	}
	return nearestFloat(decimal.Sum(mu, weight)), nil
}

// gap returns by how much the relaxation exceeds the true optimum.
func (r relaxation) gap(ctx context.Context, p solvedProblem, solver lp.Solver) (float64, error) {
	// Without presolve the lattice only helps to choose rows, so the LP's value owes nothing to it.
	opts := lp.Options{Solver: solver, Families: r.families, NoPresolve: true, Lattice: p.lattice}
	solution, err := lp.Solve(ctx, p.lattice.Market(), p.weight, opts)
	if err != nil {
		return 0, err
	}
	gap := solution.Value - p.optimum
	if gap < -leastGap {
		return 0, failure.Checkf("relaxation %s falls below the true optimum", r.name)
	}
	if gap < leastGap {
		return 0, nil
	}
	return rounded(gap, gapDigits), nil
}
