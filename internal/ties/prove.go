package ties

import (
	"context"
	"errors"
	"sync"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/ties/exact"
	"github.com/csm-toolkit/csm/market"
)

// CP-SAT proves the objectives one after another, each with those before it
// held at their optimum. It works in bouts of a fixed effort, each four times
// the one before, and starts each from the best matching so far. During a bout
// the walk goes on beside it, for a fixed amount of work too. The two meet only
// between bouts, so a proof ends on the same matching on every machine.

const (
	firstBout   = 10.0 // in CP-SAT's deterministic time, which is some seconds of real time
	glanceBout  = 1.0
	boutGrowth  = 4
	workPerBout = 100_000_000 // the walk's work for each unit of CP-SAT's
	smallMarket = 2000        // the most pairs at which a glance asks CP-SAT
)

// A solver is CP-SAT, or a test's stand-in for it.
type solver interface {
	Solve(ctx context.Context, model *cpsat.Model) (cpsat.Reply, error)
}

// asksSolver reports whether the search is to go on with CP-SAT.
func (s *search) asksSolver() bool {
	switch {
	case s.Effort == UntilProved:
		return true
	case s.Effort == Glance:
		return s.m.NumPairs() <= smallMarket
	case s.m.Stability() == market.Weak:
		return false
	default:
		// There is no walk. With a matching in hand, a large model would only spend the effort on being read.
		return s.Matching == nil || s.Effort == UntilDeadline || s.m.NumPairs() <= largeMarket
	}
}

// needsSolver reports whether a missing CP-SAT is an error. Otherwise the search does without.
func (s *search) needsSolver() bool {
	return s.Effort == UntilProved || s.m.Stability() == market.Strong && s.Matching == nil && s.Effort != Glance
}

// prove goes on with CP-SAT, as far as the effort allows.
func (s *search) prove(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	library, _, err := native.Load(native.CPSAT(), cpsat.Bind)
	if errors.Is(err, failure.ErrSolverMissing) && !s.needsSolver() {
		return nil
	}
	if err != nil {
		return err
	}
	return s.proveWith(ctx, library)
}

// A proof is the state of CP-SAT's work on a search.
type proof struct {
	*search
	solver solver
	model  *exact.Model
	// level is the objective in hand. Those before it are held at their optimum.
	level     int
	objective *cpsat.Objective // nil if the search has no objectives
}

func (s *search) proveWith(ctx context.Context, solver solver) error {
	model, err := exact.New(ctx, s.m, s.live)
	if err != nil {
		return err
	}
	p := &proof{search: s, solver: solver, model: model}
	p.setObjective()
	model.Settings.Effort = s.firstEffort()
	model.Settings.SkipProbing = s.walk != nil // until a bout shows that the model is hard
	for !s.Proved && ctx.Err() == nil {
		p.skipSettled()
		s.report()
		reply, err := p.bout(ctx)
		if err != nil {
			return err
		}
		if err := p.digest(reply); err != nil {
			return err
		}
		stopped := reply.Status == cpsat.Unknown || reply.Status == cpsat.Feasible
		if stopped && s.Effort != UntilProved {
			break
		}
		if stopped {
			model.Settings.Effort *= boutGrowth
			model.Settings.SkipProbing = false
		}
	}
	return nil
}

// firstEffort returns CP-SAT's limit for the first bout, or 0 for none. Without a walk there is no need for bouts.
func (s *search) firstEffort() float64 {
	switch {
	case s.Effort == Glance:
		return glanceBout
	case s.Effort != Fixed && s.walk == nil:
		return 0
	default:
		return firstBout
	}
}

func (p *proof) setObjective() {
	if p.level == len(p.Objectives) {
		return
	}
	weight := p.Objectives[p.level]
	pairs := p.model.Pairs
	p.objective = cpsat.NewObjective(&p.model.Model, p.model.Held, func(k int) float64 { return weight(pairs[k]) })
}

// skipSettled holds each objective whose optimum is known at that, and turns to the next.
func (p *proof) skipSettled() {
	for p.level < p.settled && p.objective.AtLastDigit() {
		p.objective.Keep(p.total(p.level))
		p.level++
		p.setObjective()
	}
}

// bout runs CP-SAT once, and the walk beside it.
func (p *proof) bout(ctx context.Context) (cpsat.Reply, error) {
	if p.Matching != nil {
		p.model.StartFrom(p.Matching)
	}
	if p.walk == nil || p.Effort != UntilProved {
		return p.solver.Solve(ctx, &p.model.Model)
	}
	if p.walk.spoilt {
		p.walk = newWalk(p.search, p.walk.short)
	}
	p.walk.catchUp()
	walkCtx, stopWalk := context.WithCancel(ctx)
	defer stopWalk()
	var walking sync.WaitGroup
	walking.Go(func() { p.walk.runAside(walkCtx, int64(workPerBout*p.model.Settings.Effort)) })

	reply, err := p.solver.Solve(ctx, &p.model.Model)
	decided := reply.Status == cpsat.Optimal || reply.Status == cpsat.Infeasible
	if decided || err != nil {
		// The walk was cut off at no fixed point, so what it found is dropped.
		stopWalk()
		walking.Wait()
		p.walk.spoilt = true
		return reply, err
	}
	walking.Wait()
	p.walk.publish()
	return reply, nil
}

// digest takes the matching and the bound from a reply, and checks them against what is known.
func (p *proof) digest(reply cpsat.Reply) error {
	switch reply.Status {
	case cpsat.Unknown:
		return nil
	case cpsat.Infeasible:
		return p.concludeNone("CP-SAT")
	}
	stable, err := p.offerIfStable(p.model.Matching(reply.Values))
	if err != nil {
		return err
	}
	if !stable {
		return failure.Checkf("CP-SAT returned a matching that is not stable")
	}
	if p.objective == nil {
		return nil
	}

	bound := p.objective.WeightBound(reply.Bound)
	if p.total(p.level).Cmp(bound) > 0 {
		return failure.Checkf("a stable matching beats the bound of CP-SAT")
	}
	if p.level == 0 {
		p.tighten(bound)
	}
	switch {
	case reply.Status != cpsat.Optimal:
	case !p.objective.AtLastDigit():
		p.objective.NextDigit(reply.Bound)
	case p.total(p.level).Cmp(bound) == 0:
		p.settle(p.level + 1)
	default:
		return failure.Checkf("the optimum of CP-SAT differs from the weight of its matching")
	}
	return nil
}
