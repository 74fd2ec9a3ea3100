package csm

// This file holds the step of ExplainIntake that looks at the other stable matchings, and so may be stopped.

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/ties"
	"github.com/csm-toolkit/csm/market"
)

// searchedMisses is how many misses get a search of their own where there is no lattice to
// ask. That is the length of an applicant's usual list, whereas an institute's may hold thousands.
const searchedMisses = 10

// findOtherIntakes decides whether a stable matching fills more seats and, for
// as many misses as it can, whether one holds the pair.
func (x *explainer) findOtherIntakes(ctx context.Context, e *Explanation) error {
	search := ties.Options{Effort: ties.Glance, Known: []market.Matching{e.Matching}}
	x.announce(e)
	if e.Intake.Fuller == Undecided {
		if err := x.findFuller(ctx, e.Intake, search); err != nil {
			return err
		}
	}

	// Once built, the lattice answers for every pair at once.
	hasLattice := support.Takes(support.DeferredAcceptance, x.m)
	searches := 0
	for k := range e.Intake.Misses {
		miss := &e.Intake.Misses[k]
		if miss.Attainable != Undecided {
			continue
		}
		var err error
		switch {
		case hasLattice:
			miss.Attainable, err = x.attainableByLattice(ctx, miss.Pair)
		case searches == searchedMisses || ctx.Err() != nil:
			return ctx.Err()
		default:
			searches++
			x.announce(e)
			miss.Attainable, err = x.attainable(ctx, miss.Pair, search)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// findFuller looks for the stable matching that holds the most pairs of the institute or group.
func (x *explainer) findFuller(ctx context.Context, in *Intake, search ties.Options) error {
	m := x.m
	inside := func(p market.Pair) bool { return m.Within(m.Class(p), in.Class) }
	fullest, proved, err := x.holdMost(ctx, inside, search)
	held := slices.DeleteFunc(slices.Clone(fullest), func(p market.Pair) bool { return !inside(p) })
	in.Fuller, err = answerOf(len(held) > len(in.Held), proved, err)
	return err
}
