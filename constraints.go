package csm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/constrained"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// A ConstraintUse says how one side constraint fares in an answer.
type ConstraintUse struct {
	Name     string
	Min, Max *float64
	// Value is its sum in the matching, or its mean in the lottery.
	Value *big.Rat
	// Price is the rate at which a lottery's value changes as the bound that
	// binds is raised. It is 0 if neither does, and nil for a single matching.
	Price *big.Rat
}

// A ConstraintRange is what one side constraint can be by itself.
type ConstraintRange struct {
	Name     string
	Min, Max *float64
	// Lowest and Highest are its least and greatest sums among all stable matchings.
	Lowest, Highest *big.Rat
	// AtFault says that it cannot be met alone or, if each can, that it is among some that cannot be met together.
	AtFault bool
}

// An UnmetError says that the market has stable matchings, but that the side constraints cannot be met.
type UnmetError struct {
	Ranges []ConstraintRange // of all the constraints
	// Together says that each constraint's bounds overlap its range.
	Together bool
	// ByLottery says that a lottery meets them on average, although no single matching does.
	ByLottery bool
}

func (e *UnmetError) Error() string {
	var names []string
	for _, r := range e.Ranges {
		if r.AtFault {
			names = append(names, fmt.Sprintf("%q", r.Name))
		}
	}
	list := strings.Join(names, ", ")
	switch {
	case e.ByLottery:
		return "no single stable matching meets the constraints " + list + ", although a lottery does"
	case e.Together:
		return "neither a stable matching nor a lottery meets these constraints together: " + list
	default:
		return "these constraints are beyond what any stable matching can do: " + list
	}
}

// explainUnmet turns the error that constraints cannot be met into an [*UnmetError]. Other errors pass.
func explainUnmet(ctx context.Context, problem *constrained.Problem, rows []side.Row, err error) error {
	infeasible, ok := errors.AsType[*constrained.InfeasibleError](err)
	if !ok {
		return err
	}
	unmet := &UnmetError{Together: true, ByLottery: infeasible.ByLottery}
	for k, row := range rows {
		lowest, highest, err := problem.Range(ctx, k)
		if err != nil {
			return err
		}
		tooLow := row.Min != nil && highest.Cmp(decimal.Rat(*row.Min)) < 0
		tooHigh := row.Max != nil && lowest.Cmp(decimal.Rat(*row.Max)) > 0
		if tooLow || tooHigh {
			unmet.Together = false
		}
		unmet.Ranges = append(unmet.Ranges, ConstraintRange{
			Name: row.Name, Min: row.Min, Max: row.Max, Lowest: lowest, Highest: highest, AtFault: tooLow || tooHigh,
		})
	}
	for k := range unmet.Ranges {
		if unmet.Together {
			unmet.Ranges[k].AtFault = slices.Contains(infeasible.Conflict, k)
		}
	}
	return unmet
}

// underConstraints finds the best single stable matching that meets the side constraints.
func (r *run) underConstraints(ctx context.Context) error {
	rows, err := side.Compile(r.m, r.Constraints)
	if err != nil {
		return err
	}
	lattice, err := r.lattice(ctx)
	if err != nil {
		return err
	}
	problem := constrained.New(lattice, rows)
	sideOptimal := func(part Objective) bool { return part.only(ApplicantOptimal, InstituteOptimal) }
	if slices.ContainsFunc(r.Objective.Parts(), sideOptimal) && !problem.OnlyForcesAndForbids() {
		return market.Unsupportedf("under constraints that do more than force and forbid pairs, a matching that is "+
			"best for a whole side need not exist; the objectives are then any, %s", summedObjectives)
	}
	weights := r.Objective.weights(r.m, r.Minimize)
	if r.Objective == Any {
		weights[0] = func(market.Pair) float64 { return 0 }
	}
	r.Progress(fmt.Sprintf("choosing among %d rotations, under %d constraints", lattice.NumRotations(), len(rows)))
	problem.Progress = func(soFar constrained.Single) {
		interim := r.result
		// A matching that fails the check is not announced. The search's last one gets the same check below.
		if r.takeSingle(&interim, rows, soFar) == nil {
			interim.Bound = interim.LotteryValue
			r.announce(interim)
		}
	}
	found, err := problem.Single(ctx, weights)
	if err := r.takeSingle(&r.result, rows, found); err != nil {
		return err
	}
	if failure.IsStop(err) {
		r.result.Bound = r.result.LotteryValue
	}
	return explainUnmet(ctx, problem, rows, err)
}

// takeSingle fills in a result from the search under constraints, and checks its matching against the rows.
func (r *run) takeSingle(result *Result, rows []side.Row, found constrained.Single) error {
	first := r.Objective.Parts()[0]
	result.LotteryValue = first.valueOfTotal(r.m, r.Minimize, found.LotteryValue)
	if found.Matching == nil {
		return nil
	}
	uses, err := checkedUses(rows, func(row side.Row) *big.Rat { return row.Value(found.Matching) }, 0)
	if err != nil {
		return err
	}
	result.Matching = found.Matching
	result.Constraints = uses
	return nil
}

// checkedUses returns the use of each row in an answer. It demands that none is
// missed by more than the given noise for each unit of its coefficients.
func checkedUses(rows []side.Row, valueOf func(side.Row) *big.Rat, noise float64) ([]ConstraintUse, error) {
	var uses []ConstraintUse
	for _, row := range rows {
		value := valueOf(row)
		size := 0.0
		for _, entry := range row.Entries {
			size += math.Abs(entry.Coefficient)
		}
		if row.Excess(value).Cmp(new(big.Rat).SetFloat64(noise*size)) > 0 {
			return nil, failure.Checkf("the answer has %s for constraint %q, which is out of its bounds",
				decimal.String(value), row.Name)
		}
		uses = append(uses, ConstraintUse{Name: row.Name, Min: row.Min, Max: row.Max, Value: value})
	}
	return uses, nil
}
