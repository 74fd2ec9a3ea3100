package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// lotteryCmd is the command lottery, with its flags.
type lotteryCmd struct {
	app      *app
	command  *cobra.Command
	drawSeed uint64
	solver   lp.SolverName
	plot     binsPlot
}

func (a *app) lotteryCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "lottery MARKET",
		Short: "Find the fairest lottery over the stable matchings",
		Long: `Find the lottery that minimises the largest loss among the agents, on both sides,
whose partners differ between stable matchings. An agent's loss is the expected
mean rank of their partners, divided by the length of their list.`,
		Example: "  csm lottery hiring.json --draw 2024",
		Args:    cobra.ExactArgs(1),
	}
	c := &lotteryCmd{app: a, command: command}
	c.register(command)
	return a.do(command, a.onMarket(support.Lottery, c.run, c.plot.settle))
}

func (c *lotteryCmd) register(command *cobra.Command) {
	command.Flags().Uint64Var(&c.drawSeed, "draw", 0, "draw one matching with this `seed`")
	chooseSolver(command, &c.solver)
	c.plot.register(command)
}

func (c *lotteryCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	solver, err := lp.OpenSolver(c.solver)
	if err != nil {
		return nil, err
	}
	fairest, err := csm.FairestLottery(ctx, m, solver)
	if err != nil {
		return orNone(m, err, field("value", nil), field("lottery", emptyList()))
	}
	c.app.noteFallback(solver)

	loss := tidy(fairest.WorstLoss)
	r := &report{}
	r.add("value", loss)
	r.add("solver", string(solver.Name()))
	r.showPacking(m, fairest.Decomposition)
	r.say("The largest loss is %g, in a lottery over %s, each checked.",
		loss, count(len(fairest.Lottery), "stable matching", "stable matchings"))

	// Zero is a seed like any other, so only the flag's presence asks for a draw.
	if c.command.Flags().Changed("draw") {
		c.draw(r, m, fairest)
	}
	if err := c.plot.addTo(r, m, fairest.Decomposition); err != nil {
		return nil, err
	}
	return r, nil
}

// draw adds one matching of the lottery to the report, and moves the plot's cut line to it.
func (c *lotteryCmd) draw(r *report, m *market.Market, fairest *csm.Lottery) {
	alpha, position := fairest.Draw(c.drawSeed)
	c.plot.alpha = alpha
	r.add("alpha", alpha)
	r.add("drawn", position)
	r.say("Seed %d draws alpha = %.6f, which is line %d of the lottery.", c.drawSeed, alpha, position+1)
	r.showMatching(m, fairest.Lottery[position].Matching)
}
