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
// The settings vary one factor at a time, and each trial also records the facts
// of its market that decide whether there can be a gap.
//
// A trial builds the market's lattice once. Each relaxation then costs one
// minimum cut, and one run of the cutting planes, which takes nearly all the time.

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

// The names of the relaxations.
const (
	pairRowsName        = "pair-rows"
	combsName           = "combs"
	fullCombsName       = "full-combs-and-tuples"
	allRowsName         = "all-rows"
	huntedCombsName     = "combs-hunted"
	huntedFullCombsName = "full-combs-hunted"
)

// A relaxation is rows (1), (2) and (4) with some families of stability rows.
type relaxation struct {
	name     string
	families separation.Families
	// hunt, if set, returns the weights to try in place of the market's.
	hunt func(*combinatorial.Lattice) func(market.Pair) float64
}

func relaxations() []relaxation {
	const shortcut = separation.FullCombs | separation.Tuples
	return []relaxation{
		{name: pairRowsName, families: separation.PairwiseRows},
		{name: combsName, families: separation.Combs},
		{name: fullCombsName, families: shortcut},
		{name: allRowsName, families: separation.All},
		{name: huntedCombsName, families: separation.Combs, hunt: huntingWeight},
		{name: huntedFullCombsName, families: shortcut, hunt: emptyingWeight},
	}
}

// gapColumn returns where a trial's values have the gap of relaxation number k.
// The true optimum comes before the gaps.
func gapColumn(k int) int { return 1 + k }

func integralityStudy() study {
	s := study{
		name:          "integrality",
		settings:      settingsOf(integralitySeries()),
		defaultTrials: 200,
		measures:      []string{"optimum"},
		measure:       measureGaps,
		summarise:     summariseGaps,
		examples:      gapShrinker(relaxations()),
		earlier:       earlierIntegralityStudy,
	}
	for _, r := range relaxations() {
		s.measures = append(s.measures, r.name+"-gap")
	}
	s.measures = append(s.measures, factNames()...)
	return s
}

// integralityBaseline has institutes of 6 seats, and halves with a quota of 4. Six is the
// least even count at which halves can be too small in two ways, and compete for seats in two.
func integralityBaseline() generate.Params {
	return generate.Params{
		Family:     generate.Opposed,
		Applicants: 18,
		Institutes: 3,
		ListLength: 3,
		Depth:      1,
		Slack:      0.3,
		MaxWeight:  100,
	}
}

// integralitySeries start from the baseline, or from a setting that is one step away on another series.
func integralitySeries() []series {
	baseline := integralityBaseline()
	// The shortcut is exact at the baseline, so it takes smaller quotas to see what size does to it.
	unfillable := baseline
	unfillable.Slack = -0.4
	// Quotas cannot keep their share of so few seats, so the seats vary without classes.
	classless := baseline
	classless.Depth = 0

	return []series{
		byQuota(baseline, -0.7, unfillable.Slack, 0, baseline.Slack, 0.6, 1),
		byDepth(baseline, 0, 1, 2),
		byListLength(baseline, 1, 2, 3),
		byFamily(baseline),
		byInstitutes(baseline, 3, 4, 5),
		byInstitutes(unfillable, 3, 4, 5).named("by-institutes-unfillable", "By institutes, with quotas of 2"),
		bySeats(classless, 1, 2, 3, 6).named("by-seats", "By seats, without classes"),
	}
}

// measureGaps returns the true optimum of the market's weights, the gap of each relaxation, and the market's facts.
func measureGaps(ctx context.Context, m *market.Market, solver lp.Solver) ([]float64, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return nil, err
	}
	given, err := solveExactly(ctx, lattice, m.Weight)
	if err != nil {
		return nil, err
	}

	values := []float64{given.optimum}
	for _, r := range relaxations() {
		problem := given
		if r.hunt != nil {
			problem, err = solveExactly(ctx, lattice, r.hunt(lattice))
			if err != nil {
				return nil, err
			}
		}
		gap, err := r.gap(ctx, problem, solver)
		if err != nil {
			return nil, err
		}
		values = append(values, gap)
	}
	return append(values, factsOf(lattice)...), nil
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

// emptyingWeight is huntingWeight, but -1 on each pair of an institute that cannot
// be filled. No comb of full size keeps such an institute from standing empty.
// If the shortcut has a gap under any weights, it has one under these.
func emptyingWeight(lattice *combinatorial.Lattice) func(market.Pair) float64 {
	m := lattice.Market()
	unfillable := map[market.Class]bool{}
	for _, root := range m.Trees() {
		unfillable[root] = !fillable(m, root)
	}
	elsewhere := huntingWeight(lattice)
	return func(p market.Pair) float64 {
		if unfillable[m.Tree(m.Class(p))] {
			return -1
		}
		return elsewhere(p)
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
