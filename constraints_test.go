package csm_test

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	gonumlp "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

func float(r *big.Rat) float64 {
	v, _ := r.Float64()
	return v
}

// A constrainedCase is a market with all its stable matchings, and constraints near what those can do.
type constrainedCase struct {
	m           *market.Market
	stable      []market.Matching
	constraints []side.Constraint
	sums        [][]float64 // by constraint and matching
}

// eachConstrainedCase draws constraints on markets that have from 2 to 200 stable matchings.
func eachConstrainedCase(t *testing.T, markets int, check func(c constrainedCase)) {
	rng := rand.New(rand.NewPCG(1, 1))
	fixture.Random(t, markets, fixture.Larger, func(m *market.Market) {
		c := constrainedCase{m: m, stable: enumerate(t, m)}
		if len(c.stable) < 2 || len(c.stable) > 200 {
			return
		}
		for range 1 + rng.IntN(3) {
			c.drawConstraint(t, rng)
		}
		check(c)
	})
}

func (c *constrainedCase) drawConstraint(t *testing.T, rng *rand.Rand) {
	institute := c.m.InstituteName(market.Institute(rng.IntN(c.m.NumInstitutes())))
	terms := [][]side.Term{
		{{Top: 1 + rng.IntN(2)}},
		{{Of: side.ApplicantRank}},
		{{Institute: institute, Of: side.InstituteRank}},
		{{Institute: institute, Of: side.Weight}, {Top: 1, Coefficient: new(0.25)}},
	}[rng.IntN(4)]
	constraint := side.Constraint{Name: fmt.Sprint("row ", len(c.constraints)), Min: new(0.0), Terms: terms}
	row := fixture.Must(side.Compile(c.m, []side.Constraint{constraint}))(t)[0]
	var sums []float64
	for _, mu := range c.stable {
		sums = append(sums, float(row.Value(mu)))
	}
	// Mostly within the range, and now and then just outside it.
	limit := math.Round(4*(slices.Min(sums)+(1.1*rng.Float64()-0.05)*(slices.Max(sums)-slices.Min(sums)))) / 4
	constraint.Min = nil
	switch rng.IntN(5) {
	case 0:
		constraint.Min = new(limit - 1)
		constraint.Max = new(limit)
	case 1, 2:
		constraint.Min = new(limit)
	default:
		constraint.Max = new(limit)
	}
	c.constraints = append(c.constraints, constraint)
	c.sums = append(c.sums, sums)
}

func (c constrainedCase) meets(matching int) bool {
	for k, constraint := range c.constraints {
		sum := c.sums[k][matching]
		if constraint.Min != nil && sum < *constraint.Min || constraint.Max != nil && sum > *constraint.Max {
			return false
		}
	}
	return true
}

// writtenOut solves the LP that has a variable for every stable matching, with gonum's own simplex.
func (c constrainedCase) writtenOut(t *testing.T) (value float64, feasible bool) {
	var rows [][]float64 // each is to be at least 0 on average
	for k, constraint := range c.constraints {
		for sign, limit := range map[float64]*float64{1: constraint.Min, -1: constraint.Max} {
			if limit == nil {
				continue
			}
			var row []float64
			for _, sum := range c.sums[k] {
				row = append(row, sign*(sum-*limit))
			}
			rows = append(rows, row)
		}
	}
	n := len(c.stable)
	matrix := mat.NewDense(len(rows)+1, n+len(rows), nil)
	right := make([]float64, len(rows)+1)
	costs := make([]float64, n+len(rows))
	for j, mu := range c.stable {
		costs[j] = -float(c.m.TotalWeight(mu))
		matrix.Set(len(rows), j, 1)
		for i, row := range rows {
			matrix.Set(i, j, row[j])
			matrix.Set(i, n+i, -1)
		}
	}
	right[len(rows)] = 1
	least, _, err := gonumlp.Simplex(costs, matrix, right, 1e-10, nil)
	if err != nil && !errors.Is(err, gonumlp.ErrInfeasible) {
		t.Fatal(err)
	}
	return -least, err == nil
}

// checkPrices demands that the prices prove the value: at them, no stable matching is worth more.
func (c constrainedCase) checkPrices(t *testing.T, prices []float64, value float64) {
	t.Helper()
	most := math.Inf(-1)
	for j, mu := range c.stable {
		worth := float(c.m.TotalWeight(mu))
		for k, price := range prices {
			if price > 0 {
				worth += price * (*c.constraints[k].Max - c.sums[k][j])
			} else if price < 0 {
				worth += price * (*c.constraints[k].Min - c.sums[k][j])
			}
		}
		most = max(most, worth)
	}
	if math.Abs(most-value) > 1e-5 {
		t.Fatalf("the prices %v give the bound %g, and the value is %g", prices, most, value)
	}
}

func (c constrainedCase) checkUnmet(t *testing.T, unmet *csm.UnmetError) {
	t.Helper()
	for k, r := range unmet.Ranges {
		if float(r.Lowest) != slices.Min(c.sums[k]) || float(r.Highest) != slices.Max(c.sums[k]) {
			t.Fatalf("got the range %+v for the sums %v", r, c.sums[k])
		}
	}
	atFault := constrainedCase{m: c.m, stable: c.stable}
	for k, r := range unmet.Ranges {
		if r.AtFault {
			atFault.constraints = append(atFault.constraints, c.constraints[k])
			atFault.sums = append(atFault.sums, c.sums[k])
		}
	}
	if _, feasible := atFault.writtenOut(t); feasible != unmet.ByLottery {
		t.Fatalf("%v, and those named can be met on average: %v", unmet, feasible)
	}
}

func (c constrainedCase) checkLottery(t *testing.T, opts csm.Options, want float64, feasible bool) (lines int) {
	t.Helper()
	opts.Objective = csm.Weight
	opts.Constraints = c.constraints
	got, err := csm.SolveLottery(t.Context(), c.m, opts)
	if unmet, ok := errors.AsType[*csm.UnmetError](err); ok && !feasible {
		c.checkUnmet(t, unmet)
		return 0
	}
	if err != nil || !feasible || math.Abs(float(got.Value)-want) > 1e-6 || !got.Exact {
		t.Fatalf("engine %s: got %+v, %v; want %g, feasible: %v", opts.Engine, got, err, want, feasible)
	}
	var prices []float64
	for _, use := range got.Constraints {
		prices = append(prices, float(use.Price))
	}
	c.checkPrices(t, prices, want)
	return len(got.Lottery.Lottery)
}

func TestTheBestLotteryEqualsAnLPOverAllStableMatchings(t *testing.T) {
	fixture.NeedSolvers(t)
	var fractional, infeasible int
	eachConstrainedCase(t, 200, func(c constrainedCase) {
		want, feasible := c.writtenOut(t)
		if !feasible {
			infeasible++
		}
		if c.checkLottery(t, csm.Options{Engine: csm.Combinatorial}, want, feasible) > 1 {
			fractional++
		}
		c.checkLottery(t, csm.Options{Engine: csm.Compact}, want, feasible)
		c.checkLottery(t, csm.Options{Engine: csm.Compact, Solver: lp.Gonum}, want, feasible)
		if c.m.RequireNoLowerBounds() == nil {
			c.checkLottery(t, csm.Options{Engine: csm.LP, NoPresolve: c.m.NumPairs() < 80}, want, feasible)
		}
	})
	if fractional < 30 || infeasible < 10 {
		t.Errorf("only %d lotteries were fractional, and %d cases infeasible", fractional, infeasible)
	}
}

func TestTheSolversOwnPricesProveTheOptimum(t *testing.T) {
	fixture.NeedSolvers(t)
	eachConstrainedCase(t, 80, func(c constrainedCase) {
		want, feasible := c.writtenOut(t)
		if !feasible || c.m.RequireNoLowerBounds() != nil || c.m.NumPairs() > 100 {
			return
		}
		rows := fixture.Must(side.Compile(c.m, c.constraints))(t)
		for _, name := range []lp.SolverName{lp.HiGHS, lp.Gonum} {
			opts := lp.Options{Solver: fixture.Must(lp.OpenSolver(name))(t), Constraints: rows}
			c.checkPrices(t, fixture.Must(lp.Solve(t.Context(), c.m, c.m.Weight, opts))(t).Prices, want)
		}
		relaxed := fixture.Must(csm.Relax(t.Context(), c.m, lp.Options{Constraints: rows}))(t)
		if math.Abs(float(relaxed.Optimum)-want) > 1e-6 {
			t.Fatalf("relaxing gives %v, want %g", relaxed.Optimum, want)
		}
	})
}

func TestTheFairestLotteryMeetsTheConstraintsAtItsPrices(t *testing.T) {
	fixture.NeedSolvers(t)
	var exact, priced int
	eachConstrainedCase(t, 120, func(c constrainedCase) {
		got, err := csm.SolveLottery(t.Context(), c.m, csm.Options{Constraints: c.constraints})
		if _, feasible := c.writtenOut(t); feasible != (err == nil) {
			t.Fatalf("got %v; feasible: %v", err, feasible)
		}
		if err != nil {
			return
		}
		if !got.Exact {
			t.Fatalf("the lottery under %+v is not exact", c.constraints)
		}
		exact++
		free := fixture.Must(csm.FairestLottery(t.Context(), c.m, lp.Solver{}))(t)
		hasPrice := slices.ContainsFunc(got.Constraints, func(use csm.ConstraintUse) bool { return use.Price.Sign() != 0 })
		if cost := got.WorstLoss - free.WorstLoss; cost < -1e-6 || cost > 1e-6 && !hasPrice {
			t.Fatalf("the constraints cost %g, at the prices %+v", cost, got.Constraints)
		}
		for _, use := range got.Constraints {
			// A min that is raised can only raise the loss, and a max can only lower it.
			if use.Price.Sign() > 0 && use.Min == nil || use.Price.Sign() < 0 && use.Max == nil {
				t.Fatalf("the price has the wrong sign: %+v", use)
			}
		}
		if hasPrice {
			priced++
		}
	})
	if exact < 30 || priced < 10 {
		t.Errorf("only %d lotteries were exact, and %d had a price", exact, priced)
	}
}

// A bound of twelve decimals is met by no simple fraction, nor by the nine decimals that packing keeps.
func TestTheFairestLotteryMeetsAwkwardBoundsExactly(t *testing.T) {
	fixture.NeedSolvers(t)
	eachConstrainedCase(t, 60, func(c constrainedCase) {
		lowest := slices.Min(c.sums[0])
		limit := lowest + 0.314159265359*(slices.Max(c.sums[0])-lowest)
		constraint := side.Constraint{Name: "x", Min: &limit, Max: &limit, Terms: c.constraints[0].Terms}
		opts := csm.Options{Constraints: []side.Constraint{constraint}}
		got := fixture.Must(csm.SolveLottery(t.Context(), c.m, opts))(t)
		if !got.Exact || float(got.Constraints[0].Value) != limit {
			t.Fatalf("the mean is %v, want %v; exact: %v", got.Constraints[0].Value, limit, got.Exact)
		}
	})
}

func TestTheBestSingleMatchingEqualsTryingAll(t *testing.T) {
	fixture.NeedSolvers(t)
	objectives := []csm.Objective{csm.Weight, csm.Egalitarian, "applicant-ranks,weight", csm.Any}
	var cases, byLottery int
	eachConstrainedCase(t, 200, func(c constrainedCase) {
		var meeting []market.Matching
		for j, mu := range c.stable {
			if c.meets(j) {
				meeting = append(meeting, mu)
			}
		}
		opts := csm.Options{Objective: objectives[cases%len(objectives)], Constraints: c.constraints}
		cases++
		compare(t, c.m, meeting, opts)

		opts.Objective = csm.Weight
		got := fixture.Must(csm.Solve(t.Context(), c.m, opts))(t)
		if want, feasible := c.writtenOut(t); feasible && math.Abs(float(got.LotteryValue)-want) > 1e-6 {
			t.Fatalf("a lottery would reach %v, want %g", got.LotteryValue, want)
		}
		if got.Unmet != nil {
			c.checkUnmet(t, got.Unmet)
			if got.Unmet.ByLottery {
				byLottery++
			}
		}
	})
	if byLottery == 0 {
		t.Error("no constraints could be met by a lottery alone")
	}
}

func TestForcedAndForbiddenPairsNeedNoSolver(t *testing.T) {
	nowhere := filepath.Join(t.TempDir(), "missing")
	t.Setenv("CSM_HIGHS_LIB", nowhere)
	t.Setenv("CSM_CPSAT_LIB", nowhere)
	rng := rand.New(rand.NewPCG(2, 2))
	eachConstrainedCase(t, 150, func(c constrainedCase) {
		var constraints []side.Constraint
		meeting := slices.Clone(c.stable)
		for k := range 4 {
			from := c.stable[rng.IntN(len(c.stable))]
			p := from[rng.IntN(len(from))]
			applicant, institute := c.m.Names(p)
			constraint := side.Constraint{Name: fmt.Sprint(k), Terms: []side.Term{{Applicant: applicant, Institute: institute}}}
			forced := k > 0
			if forced {
				constraint.Min = new(1.0)
			} else {
				constraint.Max = new(0.0)
			}
			constraints = append(constraints, constraint)
			meeting = slices.DeleteFunc(meeting, func(mu market.Matching) bool { return mu.Holds(p) != forced })
		}
		for _, objective := range []csm.Objective{csm.Weight, csm.ApplicantOptimal, "egalitarian,weight"} {
			compare(t, c.m, meeting, csm.Options{Objective: objective, Constraints: constraints})
		}
	})
}

func TestTheFrontierIsTheHullOfAllStableMatchings(t *testing.T) {
	inner := 0
	eachConstrainedCase(t, 200, func(c constrainedCase) {
		opts := csm.Options{Objective: "weight,applicant-ranks"}
		corners := fixture.Must(csm.Frontier(t.Context(), c.m, opts.Objective, false))(t)
		// As costs, both are to be least, and the hull runs from the least first cost to the least second.
		var points, got [][]int
		for _, mu := range c.stable {
			points = append(points, cost(c.m, mu, opts))
		}
		for _, corner := range corners {
			got = append(got, []int{-int(float(corner.Values[0])), int(float(corner.Values[1]))})
		}
		if want := lowerHull(points); !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("got %v, want %v", got, want)
		}
		inner += max(0, len(got)-2)
	})
	if inner < 10 {
		t.Errorf("only %d corners lay between the ends", inner)
	}
}

// lowerHull is Andrew's monotone chain, cut off where it stops falling.
func lowerHull(points [][]int) [][]int {
	slices.SortFunc(points, slices.Compare)
	var hull [][]int
	for _, c := range points {
		if len(hull) > 0 && c[1] >= hull[len(hull)-1][1] {
			continue
		}
		for len(hull) > 1 {
			a := hull[len(hull)-2]
			b := hull[len(hull)-1]
			if (b[0]-a[0])*(c[1]-a[1]) > (b[1]-a[1])*(c[0]-a[0]) {
				break
			}
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, c)
	}
	return hull
}
