package main

import (
	"context"
	"fmt"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// A marketJob is the work of a command whose first argument is a market; args are the rest.
type marketJob func(ctx context.Context, m *market.Market, args []string) (*report, error)

// onMarket returns the job that reads a market and hands it to work, unless
// the command's row in package support does not take that market. It adds to
// the report what became of lower bounds and of ties.
//
// The flag checks run once the market is read and before it is judged. So the
// user hears first of a bad file, then of a bad flag, and only then of a market
// that needs another command.
func (a *app) onMarket(method support.Method, work marketJob, flagChecks ...func() error) job {
	return func(ctx context.Context, args []string) (*report, error) {
		m, err := a.readMarket(ctx, args[0])
		if err != nil {
			return nil, err
		}
		for _, check := range flagChecks {
			if err := check(); err != nil {
				return nil, err
			}
		}
		m, lowered, err := a.admit(ctx, method, m)
		if err != nil {
			return nil, err
		}
		a.standby.amendWith(func(r *report) { a.noteChanges(r, m, lowered) })
		r, err := work(ctx, m, args[1:])
		if err != nil {
			return nil, err
		}
		a.noteChanges(r, m, lowered)
		return r, nil
	}
}

// admit returns the market that a command is to work on: m, after --floors soft
// has had its say, and only if the command's row takes the result.
func (a *app) admit(
	ctx context.Context, method support.Method, m *market.Market,
) (*market.Market, []csm.Lowering, error) {
	var lowered []csm.Lowering
	if a.input.softensLowerBounds() {
		var err error
		m, lowered, err = csm.SoftenLowerBounds(ctx, m)
		if err != nil {
			return nil, nil, err
		}
	}
	return m, lowered, support.Require(method, m)
}

// noteChanges says how the market that was worked on differs from the file.
func (a *app) noteChanges(r *report, m *market.Market, lowered []csm.Lowering) {
	if a.input.softensLowerBounds() {
		r.showLowered(m, lowered)
	}
	a.tellChanges(r, m, lowered)
	a.noteTies(r, m)
}

// noteTies says what became of the ties, as the answer holds only for that.
func (a *app) noteTies(r *report, m *market.Market) {
	if m.KeepsTies() {
		kept := m.BreakTies().TiesBroken()
		r.add("ties", a.input.ties)
		r.add("ties_kept", kept)
		r.add("stability", string(m.Stability()))
		r.say("%s kept, under %s stability; tied choices share a rank.",
			count(kept, "tie was", "ties were"), m.Stability())
		return
	}
	if m.TiesBroken() == 0 {
		return
	}
	r.add("ties_broken", m.TiesBroken())
	r.add("ties", a.input.ties)
	how := "in the order written"
	if a.input.tieRule() == market.TiesByLottery {
		r.add("seed", a.input.seed)
		how = fmt.Sprintf("by lottery with seed %d", a.input.seed)
	}
	r.say("%s broken %s; stability refers to the strict lists.", count(m.TiesBroken(), "tie was", "ties were"), how)
}
