package constrained

import (
	"context"
	"errors"
	"math"
	"math/big"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/market"
)

// No single matching beats the best lottery. So that is found first, and often
// one of the matchings met on the way reaches it, or comes within one unit. That
// is always so if the constraints only force and forbid pairs. Otherwise CP-SAT
// gets a variable for each rotation, a clause for each edge of their order, and the rows.

// A Single is how far the search for the best single matching has come.
type Single struct {
	// Matching is stable, and meets the constraints. It is nil if there is none so far.
	Matching market.Matching
	// LotteryValue is the greatest mean total of the first objective, and so a
	// bound. It is nil until it is known.
	LotteryValue *big.Rat
}

// Single finds the best stable matching that meets the constraints. If there is
// none, the error is an [*InfeasibleError]. If ctx ends first, it returns the
// result so far together with the context's error.
func (p *Problem) Single(ctx context.Context, objectives []priority.Weights) (Single, error) {
	forms := formsOf(p.l, objectives)
	s := &singleSearch{Problem: p, objective: inOrder(p.l, forms)}
	var result Single
	bound, err := s.relax(ctx, forms[0])
	if err == nil {
		result.LotteryValue = forms[0].value(bound)
		if len(forms) > 1 {
			bound, err = s.relax(ctx, s.objective)
		}
	}
	if err == nil && !s.reaches(bound) {
		if p.Progress != nil {
			result.Matching = s.matching()
			p.Progress(result)
		}
		err = s.search(ctx)
	}
	result.Matching = s.matching()
	return result, err
}

type singleSearch struct {
	*Problem
	objective *form
	best      []bool // the best closed set so far that meets the bounds
}

// matching returns that of the best set, or nil if there is none.
func (s *singleSearch) matching() market.Matching {
	if s.best == nil {
		return nil
	}
	return s.l.Apply(s.best)
}

// offer keeps a closed set if it meets the bounds, and is the best so far.
func (s *singleSearch) offer(set []bool) {
	if set == nil || !meetsAll(s.bounds, set) {
		return
	}
	if s.best == nil || s.objective.at(set).Cmp(s.objective.at(s.best)) > 0 {
		s.best = set
	}
}

// reaches reports whether the best set is less than one unit short of a bound on the objective.
func (s *singleSearch) reaches(bound *big.Rat) bool {
	if s.best == nil {
		return false
	}
	next := new(big.Int).Add(s.objective.at(s.best), big.NewInt(1))
	return new(big.Rat).SetInt(next).Cmp(bound) > 0
}

// relax returns the units of the best lottery for an objective, and offers each matching met on the way.
func (s *singleSearch) relax(ctx context.Context, objective *form) (*big.Rat, error) {
	g := &generation{Problem: s.Problem, objective: objective}
	for _, b := range s.bounds {
		if b.extreme {
			g.imposed = append(g.imposed, b)
		} else {
			g.priced = append(g.priced, b)
		}
	}
	duals, err := g.run(ctx, nil)
	if g.master != nil {
		for _, v := range g.master.variables {
			s.offer(v.set)
		}
	}
	if err != nil {
		return nil, err
	}
	return duals[0], nil
}

// A solver is CP-SAT, or a test's stand-in for it.
type solver interface {
	Solve(ctx context.Context, model *cpsat.Model) (cpsat.Reply, error)
}

func (s *singleSearch) search(ctx context.Context) error {
	library, _, err := native.Load(native.CPSAT(), cpsat.Bind)
	if err != nil {
		return err
	}
	return s.searchWith(ctx, library)
}

func (s *singleSearch) searchWith(ctx context.Context, solver solver) error {
	model, applied, err := s.model(ctx)
	if err != nil {
		return err
	}
	gains := newBlend(s.l)
	gains.add(s.objective, big.NewInt(1))
	objective := cpsat.NewWholeObjective(model, applied, gains)
	for {
		s.hint(model, applied)
		reply, err := solver.Solve(ctx, model)
		if err != nil {
			return err
		}
		if err := s.digest(ctx, reply); err != nil {
			return err
		}
		if objective.AtLastDigit() {
			return s.checkOptimum(objective.WeightBound(reply.Bound))
		}
		objective.NextDigit(reply.Bound)
	}
}

// model returns the model without its objective, and the variable of each rotation.
func (s *singleSearch) model(ctx context.Context) (*cpsat.Model, []cpsat.Var, error) {
	order, err := s.l.Order(ctx)
	if err != nil {
		return nil, nil, err
	}
	model := &cpsat.Model{Settings: cpsat.Settings{UseLP: true}}
	applied := make([]cpsat.Var, len(order))
	for r, predecessors := range order {
		applied[r] = model.Bool()
		for _, before := range predecessors {
			model.Clause(applied[r].Not(), applied[before])
		}
	}
	for _, b := range s.bounds {
		if err := addBound(model, applied, b); err != nil {
			return nil, nil, err
		}
	}
	return model, applied, nil
}

// rowBits bounds the sum of a row's coefficients, so that CP-SAT's own sums fit 64 bits.
const rowBits = 60

func addBound(model *cpsat.Model, applied []cpsat.Var, b bound) error {
	gains := make(blend, len(applied))
	gains.add(b.form, b.sign)
	reach := gains.outweighing()
	if reach.BitLen() > rowBits {
		return market.Unsupportedf("constraint %d has more digits than CP-SAT can take; round its coefficients",
			b.constraint+1)
	}
	// The rotations must make up for what the top lacks. A lottery can, so that is within their reach.
	lacking := b.slack(make([]bool, len(applied)))
	lacking.Neg(lacking)
	if lacking.CmpAbs(reach) >= 0 {
		return nil // the top has so much to spare that no rotations can use it up
	}
	var vars []cpsat.Var
	var coefs []int64
	for _, r := range b.form.rotations {
		vars = append(vars, applied[r])
		coefs = append(coefs, gains[r].Int64())
	}
	model.Linear(vars, coefs, lacking.Int64(), math.MaxInt64>>2)
	return nil
}

func (s *singleSearch) hint(model *cpsat.Model, applied []cpsat.Var) {
	if s.best == nil {
		return
	}
	values := make([]int64, len(applied))
	for r, in := range s.best {
		if in {
			values[r] = 1
		}
	}
	model.Hint(applied, values)
}

// digest takes the matching from a reply. It returns nil only if that is optimal.
func (s *singleSearch) digest(ctx context.Context, reply cpsat.Reply) error {
	switch {
	case reply.Status == cpsat.Infeasible && s.best != nil:
		return failure.Checkf("CP-SAT found no matching that meets the constraints, yet one is known")
	case reply.Status == cpsat.Infeasible:
		infeasible := conflictOf(s.bounds)
		infeasible.ByLottery = true
		return infeasible
	case reply.Status != cpsat.Unknown:
		// The variables of the rotations were the model's first.
		set := make([]bool, s.l.NumRotations())
		for r := range set {
			set[r] = reply.Values[r] == 1
		}
		if !meetsAll(s.bounds, set) {
			return failure.Checkf("CP-SAT returned a matching that breaks a constraint")
		}
		s.offer(set)
	}
	switch {
	case reply.Status == cpsat.Optimal:
		return nil
	case ctx.Err() != nil:
		return ctx.Err()
	default:
		return errors.New("CP-SAT stopped without an answer")
	}
}

// checkOptimum holds the best set against the gain that CP-SAT calls the greatest.
func (s *singleSearch) checkOptimum(greatest *big.Rat) error {
	gain := new(big.Int).Sub(s.objective.at(s.best), &s.objective.base)
	if greatest.Cmp(new(big.Rat).SetInt(gain)) != 0 {
		return failure.Checkf("the optimum of CP-SAT differs from the value of the best matching")
	}
	return nil
}
