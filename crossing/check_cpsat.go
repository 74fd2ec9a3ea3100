package crossing

// This file asks CP-SAT for a blocking group at one institute. The model has a
// 0/1 variable for each willing pair, and O(n²) terms for n such pairs.
//
// A set is as good as the one held, seat by seat, exactly if each prefix of the
// list has at least as many of its members. It is enough to say so for the
// prefixes that end in a pair held. If the list is a, b, c, d and the institute
// holds b and d, the set must have one of a and b, and two of all four.

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/market"
)

// solveForExchange returns a blocking exchange at inst with the fewest newcomers, or nil if there is none.
func (c *checker) solveForExchange(ctx context.Context, inst *institute, s situation) (*exchange, error) {
	// The built-in search also gives up when ctx ends. That is no reason to ask for a solver that may be missing.
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	solver, err := c.solver.load()
	if err != nil {
		return nil, err
	}

	model, candidates := blockingGroupModel(inst, s)
	reply, err := solver.Solve(ctx, model)
	if err != nil {
		return nil, err
	}
	if reply.Status == cpsat.Infeasible {
		return nil, nil
	}
	if reply.Status == cpsat.Unknown {
		return nil, whyStopped(ctx)
	}

	var found exchange
	for k, p := range candidates {
		chosen := reply.Values[k] == 1
		if chosen && !s.held[p] {
			found.enter = append(found.enter, p)
		} else if !chosen && s.held[p] {
			found.leave = append(found.leave, p)
		}
	}
	if !s.blocks(inst, found) {
		return nil, failure.Checkf("CP-SAT returned a set that is not a blocking group")
	}
	return &found, nil
}

// blockingGroupModel returns the model whose solutions are the blocking groups
// at inst. Its k-th variable says whether the k-th candidate is a member.
func blockingGroupModel(inst *institute, s situation) (model *cpsat.Model, candidates []market.Pair) {
	model = &cpsat.Model{}

	// The set is as good as the one held.
	var prefix, newcomers []cpsat.Var
	heldInPrefix := 0
	byClass := map[market.Class][]cpsat.Var{}
	for _, p := range inst.list() {
		if !s.willing[p] {
			continue
		}
		member := model.Bool()
		candidates = append(candidates, p)
		prefix = append(prefix, member)
		if s.held[p] {
			heldInPrefix++
			model.Count(prefix, heldInPrefix, len(prefix))
		} else {
			newcomers = append(newcomers, member)
		}
		for _, class := range inst.classesOf(p) {
			byClass[class] = append(byClass[class], member)
		}
	}

	// It keeps the quotas.
	root, end := inst.m.Classes(inst.id)
	for class := root; class < end; class++ {
		model.Count(byClass[class], inst.m.Min(class), inst.m.Max(class))
	}

	// It has a newcomer, and as few as possible, which makes the strongest clause for Solve.
	model.Clause(newcomers...)
	model.Maximise(newcomers, slices.Repeat([]int64{-1}, len(newcomers)))
	return model, candidates
}
