package main

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// solveCmd is the command solve, with its flags.
type solveCmd struct {
	app         *app
	command     *cobra.Command
	opts        csm.Options
	constraints constraintsFlag
	certificate certificateFlag
	result      *csm.Result // of the run, for the certificate
}

func (a *app) solveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "solve MARKET",
		Short: "Find a stable matching that meets an objective",
		Long: `Find a stable matching, check it, and print it.

The default objective is weight if the market has weights, and otherwise
applicant-optimal, or any where classes cross. The engine search stops after
five minutes unless --time-limit says otherwise; 0 means never.

Ties are broken as written, unless --ties keep is given, or implied by
--stability, --engine cells or the objective max-size. The default objective is
then weight, or else max-size,applicant-ranks. The search does a fixed amount of
work, or uses the time that --time-limit gives it. Its answer comes with a bound,
and has the status unproved if the two do not meet.`,
		Example: `  csm solve hiring.json --engine lp
  csm solve hiring.json --objective egalitarian -o result.xlsx
  csm solve hiring.json -o report.html
  csm solve market.json --objective max-size,weight --prove`,
		Args: exactArgs(1),
	}
	c := &solveCmd{app: a, command: command}
	c.register(command)
	command.PreRun = c.prepare
	return a.do(command, c.constraints.protecting(a, a.onMarket(support.Solve, c.certifying(c.run))))
}

func (c *solveCmd) register(command *cobra.Command) {
	flags := command.Flags()
	c.opts.Engine = csm.Auto
	choose(command, flags, &c.opts.Engine, "engine", "the method",
		"auto", "lp", "combinatorial", "compact", "search", "cells")
	chooseList(command, &c.opts.Objective, "objective", "which stable matching, or a list in order of importance",
		"weight", "applicant-optimal", "institute-optimal", "egalitarian", "min-regret",
		"rank-maximal", "generous", "sex-equal", "any", "max-size", "applicant-ranks")
	flags.BoolVar(&c.opts.Prove, "prove", false, "with ties kept, go on with CP-SAT until the optimum is proved")
	c.constraints.register(command)
	chooseSolver(command, &c.opts.Solver)
	c.certificate.register(command, "write a proof that the matching is the best to this `file`, for verify")
	flags.BoolVar(&c.opts.Minimize, "minimize", false, "find the least weight in place of the greatest")
	flags.BoolVar(&c.opts.NoPresolve, "no-presolve", false, "keep a variable for every pair in engine lp")
	flags.BoolVar(&c.opts.Plain, "plain", false,
		"run engine lp as the paper has it, without presolve and with few cuts in each round")
}

// prepare does what must come before the market is read.
func (c *solveCmd) prepare(*cobra.Command, []string) {
	// Constraints need strict lists, so under them checkTies has the say.
	if (c.wantsMaxSize() || c.opts.Engine == csm.Cells) && !c.constraints.given() {
		c.app.input.keepTiesByDefault()
	}
	// Status limit is printed even if the time runs out while the market is read.
	// A result without a matching needs no market.
	unanswered := &csm.Result{Status: csm.Limit, Engine: c.opts.Engine, Objective: c.opts.Objective}
	keepsTies := c.app.input.tieRule() == market.TiesKept || c.app.input.stability != ""
	if keepsTies {
		unanswered.Engine = csm.Cells
	}
	r := c.report(nil, unanswered)
	if keepsTies {
		r.add("stability", string(cmp.Or(c.app.input.stability, market.Weak)))
	}
	c.app.standby.set(func() *report { return r })
}

// keep makes a result the one to write if the job is stopped before it has a better.
func (c *solveCmd) keep(m *market.Market, result *csm.Result) {
	c.app.standby.set(func() *report {
		r := c.report(m, result)
		if c.certificate != "" {
			c.withholdCertificate(r, errors.New(c.app.whyStopped()))
		}
		return r
	})
}

func (c *solveCmd) wantsMaxSize() bool { return slices.Contains(c.opts.Objective.Parts(), csm.MaxSize) }

// checkTies refuses constraints beside a flag that implies --ties keep, and names that flag.
func (c *solveCmd) checkTies(m *market.Market) error {
	switch {
	case !c.constraints.given():
		return nil
	case c.app.input.stability != "":
		return badInputf("--constraints needs strict lists, but --stability keeps the ties; leave it out to break them")
	case c.wantsMaxSize() && m.TiesBroken() > 0 && !c.command.Flags().Changed("ties"):
		return badInputf("--constraints needs strict lists, but objective max-size keeps this market's ties; " +
			"--ties order or --ties lottery breaks them")
	}
	return nil
}

func (c *solveCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	if err := c.checkTies(m); err != nil {
		return nil, err
	}
	// Engine auto turns to a search where the combinatorial engine does not take the market.
	searches := c.opts.Engine == csm.Search || c.constraints.given() || !support.Takes(support.CombinatorialEngine, m)
	ctx, cancel := c.app.limitSearch(ctx, c.command, searches)
	defer cancel()

	c.opts.Seed = c.app.input.seed
	c.opts.UseDeadline = c.app.timeLimit > 0
	c.opts.Progress = c.app.console.progress
	c.opts.Interim = func(soFar *csm.Result) { c.keep(m, soFar) }
	var err error
	c.opts.Constraints, err = c.constraints.read(ctx, c.app, m)
	if err != nil {
		return nil, err
	}
	// After Ctrl-C there may be a result as well as an error.
	result, err := csm.Solve(ctx, m, c.opts)
	if result == nil {
		return nil, err
	}
	c.keep(m, result)
	if result.LP != nil {
		c.app.noteFallback(result.LP.Solver)
	}
	c.result = result
	c.warnOfUnusedFlags(m, result)
	return c.report(m, result), nil
}

func (c *solveCmd) warnOfUnusedFlags(m *market.Market, result *csm.Result) {
	if c.opts.Prove && m.TiesBroken() > 0 {
		c.app.console.warn("the ties were broken, so the proof is for the strict lists only; --ties keep keeps them")
	}
	loopUnused := (c.opts.Plain || c.opts.NoPresolve) && result.Engine != csm.LP
	solverUnused := c.opts.Solver != lp.Auto && result.LP == nil && c.certificate == ""
	if loopUnused || solverUnused {
		c.app.console.warnf("engine %s ran, and has no use for a flag that was given for --engine lp", result.Engine)
	}
}
