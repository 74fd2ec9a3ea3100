package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// solveCmd is the command solve, with its flags.
type solveCmd struct {
	app     *app
	command *cobra.Command
	opts    csm.Options
}

func (a *app) solveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "solve MARKET",
		Short: "Find a stable matching that meets an objective",
		Long: `Find a stable matching, check it, and print it.

The default objective is weight if the market has weights, and otherwise
applicant-optimal, or any where classes cross. The engine search stops after
five minutes unless --time-limit says otherwise; 0 means never.`,
		Example: `  csm solve hiring.json --engine lp
  csm solve hiring.json --objective egalitarian -o result.xlsx`,
		Args: cobra.ExactArgs(1),
	}
	c := &solveCmd{app: a, command: command}
	c.register(command)
	command.PreRun = c.prepareForLimit
	return a.do(command, a.onMarket(support.Solve, c.run))
}

func (c *solveCmd) register(command *cobra.Command) {
	flags := command.Flags()
	c.opts.Engine = csm.Auto
	choose(command, flags, &c.opts.Engine, "engine", "the method", "auto", "lp", "combinatorial", "compact", "search")
	choose(command, flags, &c.opts.Objective, "objective", "which stable matching",
		"weight", "applicant-optimal", "institute-optimal", "egalitarian", "min-regret",
		"rank-maximal", "generous", "sex-equal", "any")
	chooseSolver(command, &c.opts.Solver)
	flags.BoolVar(&c.opts.Minimize, "minimize", false, "find the least weight in place of the greatest")
	flags.BoolVar(&c.opts.NoPresolve, "no-presolve", false, "keep a variable for every pair in engine lp")
	flags.BoolVar(&c.opts.Plain, "plain", false,
		"run engine lp as the paper has it: no presolve, and one cut an institute and class a round")
}

// prepareForLimit sees to it that status limit is printed even if the time runs
// out while the market is read. A result without a matching needs no market.
func (c *solveCmd) prepareForLimit(*cobra.Command, []string) {
	c.app.atLimit = c.report(nil, &csm.Result{Status: csm.Limit, Engine: c.opts.Engine, Objective: c.opts.Objective})
}

func (c *solveCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	// Engine auto turns to the search where the combinatorial engine does not take the market.
	searches := c.opts.Engine == csm.Search || !support.Takes(support.CombinatorialEngine, m)
	ctx, cancel := c.app.limitSearch(ctx, c.command, searches)
	defer cancel()

	c.opts.Progress = c.app.console.progress
	result, err := csm.Solve(ctx, m, c.opts)
	if err != nil {
		return nil, err
	}
	if result.LP != nil {
		c.app.noteFallback(result.LP.Solver)
	}
	c.warnOfUnusedFlags(result)
	return c.report(m, result), nil
}

func (c *solveCmd) warnOfUnusedFlags(result *csm.Result) {
	loopUnused := (c.opts.Plain || c.opts.NoPresolve) && result.Engine != csm.LP
	solverUnused := c.opts.Solver != lp.Auto && result.LP == nil
	if loopUnused || solverUnused {
		c.app.console.warnf("engine %s ran, and has no use for a flag that was given for --engine lp", result.Engine)
	}
}

func (c *solveCmd) report(m *market.Market, result *csm.Result) *report {
	// The short fields come first, where a reader finds them before the long lists.
	r := &report{}
	r.add("status", string(result.Status))
	r.add("engine", string(result.Engine))
	r.add("objective", string(result.Objective))
	r.add("value", result.Value)
	if result.Bound != nil {
		r.add("bound", result.Bound)
	}
	if result.LP != nil {
		r.addStats(result.LP.Solver, result.LP.Stats)
	}
	if result.LP != nil || result.Engine == csm.Search {
		r.add("cross_checked", result.CrossChecked)
	}

	if result.Matching == nil {
		r.add("matching", emptyList())
		r.add("unmatched", emptyList())
	} else {
		r.showMatching(m, result.Matching)
	}
	if result.LP != nil && result.LP.Decomposition != nil {
		r.showPacking(m, result.LP.Decomposition)
		r.show(statsTable(result.LP.Solver, result.LP.Stats))
	}

	c.showStatus(r, m, result)
	if result.Matching != nil {
		r.say("%s", describeChecks(result))
	}
	return r
}

// showStatus says how the run ended, and sets the exit code to match.
func (c *solveCmd) showStatus(r *report, m *market.Market, result *csm.Result) {
	switch result.Status {
	case csm.None:
		r.showNone(m, result.Shortfalls)
	case csm.Optimal:
		r.say("Status optimal for objective %s, by engine %s: %s.",
			result.Objective, result.Engine, c.describeValue(result))
	case csm.Limit:
		r.exit = exitUndecided
		if result.Matching == nil {
			r.say("Status limit: undecided, as the time ran out before engine %s had an answer.", result.Engine)
		} else {
			r.say("Status limit: the time ran out, and this matching may not be the best; %s.", c.describeValue(result))
		}
		if result.Bound != nil {
			r.say("No stable matching does better than %s.", decimal.String(result.Bound))
		}
	}
}

// describeValue gives the value with its meaning, as "sum of ranks 12".
func (c *solveCmd) describeValue(result *csm.Result) string {
	meaning := "total weight"
	switch result.Objective {
	case csm.Egalitarian:
		meaning = "sum of ranks"
	case csm.MinRegret:
		meaning = "worst rank"
	case csm.SexEqual:
		meaning = "difference between the sides' sums of ranks"
	case csm.Weight:
		if c.opts.Minimize {
			meaning = "minimised total weight"
		}
	}
	return meaning + " " + decimal.String(result.Value)
}

// describeChecks says which checks the result's matching has passed.
func describeChecks(result *csm.Result) string {
	switch {
	case result.LP != nil:
		return "Cross-checked: the matching is stable, and meets both the LP's value and the combinatorial optimum."
	case result.CrossChecked:
		return "Cross-checked: the matching is stable, and the combinatorial engine agrees."
	}
	return "Checked: the matching is stable."
}
