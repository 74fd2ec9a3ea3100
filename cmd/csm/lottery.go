package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// lotteryCmd is the command lottery, with its flags.
type lotteryCmd struct {
	app         *app
	command     *cobra.Command
	drawSeed    uint64
	opts        csm.Options
	constraints constraintsFlag
	plot        binsPlot
}

func (a *app) lotteryCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "lottery MARKET",
		Short: "Find the fairest or the best lottery over the stable matchings",
		Long: `By default, find the lottery that minimises the largest loss among the agents, on
both sides, whose partners differ between stable matchings. An agent's loss is the
expected mean rank of their partners, divided by the length of their list.

With --constraints, the lottery meets side constraints on average, and each gets a
price: the rate at which the value changes as the bound that binds is raised.`,
		Example: `  csm lottery hiring.json --draw 2024
  csm example hiring.constraints -o hiring.constraints.json
  csm lottery hiring.json --objective weight --constraints hiring.constraints.json`,
		Args: exactArgs(1),
	}
	c := &lotteryCmd{app: a, command: command}
	c.register(command)
	return a.do(command, c.constraints.protecting(a, a.onMarket(support.Lottery, c.run, c.plot.settle)))
}

func (c *lotteryCmd) register(command *cobra.Command) {
	command.Flags().Uint64Var(&c.drawSeed, "draw", 0, "draw one matching with this `seed`")
	flags := command.Flags()
	c.opts.Objective = csm.Fairest
	choose(command, flags, &c.opts.Objective, "objective", "which lottery",
		"fairest", "weight", "egalitarian", "applicant-ranks")
	c.opts.Engine = csm.Auto
	choose(command, flags, &c.opts.Engine, "engine", "the method", "auto", "lp", "compact", "combinatorial")
	flags.BoolVar(&c.opts.Minimize, "minimize", false, "find the least weight in place of the greatest")
	flags.BoolVar(&c.opts.NoPresolve, "no-presolve", false, "keep a variable for every pair in engine lp")
	flags.BoolVar(&c.opts.Plain, "plain", false, "run engine lp as the paper has it")
	c.constraints.register(command)
	chooseSolver(command, &c.opts.Solver)
	c.plot.register(command)
}

func (c *lotteryCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	c.app.warnOfUnusedWeight(m, c.opts.Objective, c.opts.Minimize)
	r := &report{}
	find := c.findBest
	if c.opts.Objective == csm.Fairest && c.opts.Engine == csm.Auto && !c.constraints.given() {
		find = c.findFairest
	}
	lottery, err := find(ctx, r, m)
	if err != nil {
		return orUnmet(m, err, field("value", nil), field("lottery", emptyList()))
	}

	r.tellLottery(m, lottery.Decomposition)
	c.tellAim(r)

	// Zero is a seed like any other, so only the flag's presence asks for a draw.
	if c.command.Flags().Changed("draw") {
		c.draw(r, m, lottery)
	}
	if err := c.plot.addTo(r, m, lottery.Decomposition); err != nil {
		return nil, err
	}
	return r, nil
}

// warnOfUnusedWeight tells of an objective weight without weights, and of --minimize without that objective.
func (a *app) warnOfUnusedWeight(m *market.Market, objective csm.Objective, minimize bool) {
	weighs := slices.Contains(objective.Parts(), csm.Weight)
	if weighs && !m.HasWeights() {
		a.console.warn("the market has no weights, so every matching has the weight 0")
	}
	if minimize && !weighs {
		a.console.warnf("--minimize is for objective weight, and changes nothing for %s", objective)
	}
}

// findFairest finds and shows the lottery of the command without flags.
func (c *lotteryCmd) findFairest(ctx context.Context, r *report, m *market.Market) (*csm.Lottery, error) {
	solver, err := lp.OpenSolver(c.opts.Solver)
	if err != nil {
		return nil, err
	}
	fairest, err := csm.FairestLottery(ctx, m, solver)
	if err != nil {
		return nil, err
	}
	c.app.noteFallback(solver)

	loss := tidy(fairest.WorstLoss)
	r.add("value", loss)
	r.add("solver", string(solver.Name()))
	r.showPacking(m, fairest.Decomposition)
	r.say("The largest loss is %g, in a lottery over %s, each checked.", loss, countMatchings(fairest))
	return fairest, nil
}

func countMatchings(lottery *csm.Lottery) string {
	return count(len(lottery.Lottery), "stable matching", "stable matchings")
}

// findBest finds and shows a lottery for any objective and constraints.
func (c *lotteryCmd) findBest(ctx context.Context, r *report, m *market.Market) (*csm.Lottery, error) {
	opts := c.opts
	opts.Progress = c.app.console.progress
	var err error
	opts.Constraints, err = c.constraints.read(ctx, c.app, m)
	if err != nil {
		return nil, err
	}
	result, err := csm.SolveLottery(ctx, m, opts)
	if err != nil {
		return nil, err
	}

	r.add("status", string(csm.Optimal))
	r.add("engine", string(result.Engine))
	r.add("objective", string(result.Objective))
	r.add("value", result.Value)
	r.add("exact", result.Exact)
	if result.LP == nil {
		r.add("solver", nil)
	} else {
		c.app.noteFallback(result.LP.Solver)
		r.addStats(result.LP.Solver, result.LP.Stats)
		r.show(statsTable(result.LP.Solver, result.LP.Stats))
	}
	r.showUses(result.Constraints, true)
	r.showPacking(m, result.Decomposition)

	value := "largest loss " + exactly(result.Value)
	if result.Objective != csm.Fairest {
		value = "mean " + meaning(result.Objective, opts.Minimize) + " " + exactly(result.Value)
	}
	r.say("Status optimal for objective %s, by engine %s: %s.", result.Objective, result.Engine, value)
	r.say("The lottery is over %s, each checked, and %s.",
		countMatchings(&result.Lottery), describeMean(result.Constraints))
	if result.LP != nil && result.Objective != csm.Fairest {
		r.say("Cross-checked: exact column generation reaches the LP's value, and finds no better lottery.")
	}
	return &result.Lottery, nil
}

// draw adds one matching of the lottery to the report, and moves the plot's cut line to it.
func (c *lotteryCmd) draw(r *report, m *market.Market, lottery *csm.Lottery) {
	alpha, position := lottery.Draw(c.drawSeed)
	c.plot.alpha = alpha
	r.add("alpha", alpha)
	r.add("drawn", position)
	r.say("Seed %d draws alpha = %.6f, which is line %d of the lottery.", c.drawSeed, alpha, position+1)
	r.showMatching(m, lottery.Lottery[position].Matching)
	r.tell("The draw with seed %d picked allocation %d, which this page describes.", c.drawSeed, position+1)
}
