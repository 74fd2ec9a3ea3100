package cpsat_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func load(t *testing.T) *cpsat.Library {
	t.Helper()
	library, _, err := native.Load(native.CPSAT(), cpsat.Bind)
	fixture.Need(t, "CP-SAT", err)
	return library
}

func addBools(m *cpsat.Model, n int) []cpsat.Var {
	vars := make([]cpsat.Var, n)
	for k := range vars {
		vars[k] = m.Bool()
	}
	return vars
}

func dot(coefs, values []int64) int64 {
	var sum int64
	for k, coef := range coefs {
		sum += coef * values[k]
	}
	return sum
}

// A puzzle has some Boolean variables and then one integer in this range.
const (
	puzzleBools = 5
	lowestInt   = -2
	highestInt  = 3
)

// A puzzle is a small random model, with each constraint also written as a Go function.
type puzzle struct {
	rng       *rand.Rand
	model     cpsat.Model
	vars      []cpsat.Var
	rules     []func(values []int64) bool
	objective []int64
}

func newPuzzle(rng *rand.Rand) *puzzle {
	p := &puzzle{rng: rng}
	p.vars = addBools(&p.model, puzzleBools)
	p.vars = append(p.vars, p.model.Int(lowestInt, highestInt))
	for range 3 {
		p.addClause()
	}
	p.addCount()
	p.addConditionalSum()

	// The second objective must replace the first.
	p.model.Maximise(p.vars, p.drawCoefs())
	p.objective = p.drawCoefs()
	p.model.Maximise(p.vars, p.objective)
	return p
}

func (p *puzzle) drawCoefs() []int64 {
	coefs := make([]int64, len(p.vars))
	for k := range coefs {
		coefs[k] = p.rng.Int64N(9) - 4
	}
	return coefs
}

func (p *puzzle) drawLiteral() (literal cpsat.Var, holds func(values []int64) bool) {
	v := p.vars[p.rng.IntN(puzzleBools)]
	if p.rng.IntN(2) == 0 {
		return v.Not(), func(values []int64) bool { return values[v] == 0 }
	}
	return v, func(values []int64) bool { return values[v] == 1 }
}

func (p *puzzle) addClause() {
	first, firstHolds := p.drawLiteral()
	second, secondHolds := p.drawLiteral()
	p.model.Clause(first, second)
	p.rules = append(p.rules, func(values []int64) bool { return firstHolds(values) || secondHolds(values) })
}

func (p *puzzle) addCount() {
	lower := p.rng.IntN(puzzleBools + 1)
	upper := lower + p.rng.IntN(2)
	p.model.Count(p.vars[:puzzleBools], lower, upper)
	p.rules = append(p.rules, func(values []int64) bool {
		count := 0
		for _, value := range values[:puzzleBools] {
			count += int(value)
		}
		return lower <= count && count <= upper
	})
}

// addConditionalSum draws a range that is sometimes backward, and so empty.
func (p *puzzle) addConditionalSum() {
	coefs := p.drawCoefs()
	lower := p.rng.Int64N(11) - 5
	upper := lower + p.rng.Int64N(5) - 1
	condition, applies := p.drawLiteral()
	p.model.Linear(p.vars, coefs, lower, upper, condition)
	p.rules = append(p.rules, func(values []int64) bool {
		sum := dot(coefs, values)
		inRange := lower <= sum && sum <= upper
		return inRange || !applies(values)
	})
}

// solutions tries every assignment.
func (p *puzzle) solutions() [][]int64 {
	var solutions [][]int64
	for set := range int64(1) << puzzleBools {
		for last := int64(lowestInt); last <= highestInt; last++ {
			var values []int64
			for k := range puzzleBools {
				values = append(values, set>>k&1)
			}
			values = append(values, last)
			broken := func(rule func([]int64) bool) bool { return !rule(values) }
			if !slices.ContainsFunc(p.rules, broken) {
				solutions = append(solutions, values)
			}
		}
	}
	return solutions
}

func TestSmallModelsEqualBruteForce(t *testing.T) {
	const puzzles = 200
	library := load(t)
	rng := rand.New(rand.NewPCG(1, 2))
	infeasible := 0
	for k := range puzzles {
		p := newPuzzle(rng)
		reply := fixture.Must(library.Solve(t.Context(), &p.model))(t)
		solutions := p.solutions()
		if len(solutions) == 0 {
			infeasible++
			if reply.Status != cpsat.Infeasible {
				t.Fatalf("puzzle %d has no solution, but got %+v", k, reply)
			}
			continue
		}

		isReply := func(values []int64) bool { return slices.Equal(values, reply.Values) }
		if reply.Status != cpsat.Optimal || !slices.ContainsFunc(solutions, isReply) {
			t.Fatalf("puzzle %d: got %+v, want one of %v", k, reply, solutions)
		}
		best := dot(p.objective, solutions[0])
		for _, values := range solutions {
			best = max(best, dot(p.objective, values))
		}
		if dot(p.objective, reply.Values) != best || reply.Bound != best {
			t.Fatalf("puzzle %d: got %+v, want the optimum %d", k, reply, best)
		}
	}
	if infeasible == 0 || infeasible > puzzles/2 {
		t.Errorf("%d of %d puzzles have no solution", infeasible, puzzles)
	}
}

func TestAModelCanGrowUntilItIsInfeasible(t *testing.T) {
	library := load(t)
	var m cpsat.Model
	vars := addBools(&m, 3)
	m.Count(vars, 1, 1)
	for range vars {
		reply := fixture.Must(library.Solve(t.Context(), &m))(t)
		if reply.Status != cpsat.Optimal {
			t.Fatalf("got %+v while a solution is left", reply)
		}
		chosen := vars[slices.Index(reply.Values, 1)]
		m.Clause(chosen.Not())
	}
	reply := fixture.Must(library.Solve(t.Context(), &m))(t)
	if reply.Status != cpsat.Infeasible {
		t.Errorf("got %+v after all three solutions were excluded", reply)
	}
}

func TestAnEmptyClauseIsInfeasible(t *testing.T) {
	var m cpsat.Model
	m.Clause()
	reply := fixture.Must(load(t).Solve(t.Context(), &m))(t)
	if reply.Status != cpsat.Infeasible {
		t.Errorf("got %+v", reply)
	}
}

func TestAnInvalidModelIsAnError(t *testing.T) {
	var m cpsat.Model
	m.Clause(cpsat.Var(7)) // there is no such variable
	_, err := load(t).Solve(t.Context(), &m)
	if err == nil || err.Error() != "CP-SAT refused the model" {
		t.Errorf("got error %v", err)
	}
}

// hardModel returns a model that no search solves in the life of a test, with
// its variables and the solution from which it was made. It is like the market
// split problems of Cornuéjols and Dawande: many random sums must be met at once.
func hardModel() (m *cpsat.Model, vars []cpsat.Var, solution []int64) {
	rng := rand.New(rand.NewPCG(3, 4))
	m = &cpsat.Model{}
	vars = addBools(m, 90)
	for range vars {
		solution = append(solution, rng.Int64N(2))
	}
	for range 12 {
		coefs := make([]int64, len(vars))
		for k := range coefs {
			coefs[k] = rng.Int64N(100)
		}
		sum := dot(coefs, solution)
		m.Linear(vars, coefs, sum, sum)
	}
	return m, vars, solution
}

func TestTheLatestHintLeadsTheSearch(t *testing.T) {
	library := load(t)
	m, vars, solution := hardModel()
	m.Hint(vars, make([]int64, len(vars)))
	m.Hint(vars, solution)

	// With the hint the solve is immediate. The deadline only ends one that has lost it.
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	reply := fixture.Must(library.Solve(ctx, m))(t)
	if reply.Status != cpsat.Optimal || !slices.Equal(reply.Values, solution) {
		t.Errorf("got %+v, want %v", reply, solution)
	}
}

func TestAHintNeedNotBeASolution(t *testing.T) {
	var m cpsat.Model
	vars := addBools(&m, 3)
	m.Count(vars, 1, 1)
	m.Maximise(vars, []int64{1, 3, 2})
	m.Hint(vars, []int64{1, 0, 1})
	reply := fixture.Must(load(t).Solve(t.Context(), &m))(t)
	if reply.Status != cpsat.Optimal || !slices.Equal(reply.Values, []int64{0, 1, 0}) {
		t.Errorf("got %+v", reply)
	}
}

func TestADeadlineStopsAHardSolve(t *testing.T) {
	library := load(t)
	m, _, _ := hardModel()

	// The outcome is the same whenever the deadline falls.
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	reply := fixture.Must(library.Solve(ctx, m))(t)
	if reply.Status != cpsat.Unknown || ctx.Err() == nil {
		t.Errorf("got %+v, with the context's error %v", reply, ctx.Err())
	}
}
