package main

import (
	"cmp"
	"context"
	"math"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

func (a *app) lotteryCommand() *cobra.Command {
	var seed uint64
	var name lp.SolverName
	var plot binsPlot
	command := &cobra.Command{
		Use:   "lottery MARKET",
		Short: "Find the fairest lottery over the stable matchings",
		Long: `Find the lottery that minimises the largest loss among the agents, on both sides,
whose partners differ between stable matchings. An agent's loss is the expected
mean rank of their partners, divided by the length of their list.`,
		Example: "  csm lottery hiring.json --draw 2024",
		Args:    cobra.ExactArgs(1),
	}
	command.Flags().Uint64Var(&seed, "draw", 0, "draw one matching with this `seed`")
	chooseSolver(command, &name)
	plot.register(command)
	return a.do(command, a.onMarket(func(ctx context.Context, m *market.Market, _ []string) (*report, error) {
		if err := cmp.Or(plot.check(), requireLaminar("lottery", m)); err != nil {
			return nil, err
		}
		solver, err := lp.OpenSolver(name)
		if err != nil {
			return nil, err
		}
		lottery, err := csm.FairestLottery(ctx, m, solver)
		if err != nil {
			return orNone(m, err, field{"value", nil}, field{"lottery", []string{}})
		}
		a.noteFallback(solver)
		loss := tidy(lottery.WorstLoss)
		r := &report{fields: object{{"value", loss}, {"solver", string(solver.Name())}}}
		r.showPacking(m, lottery.Decomposition)
		r.say("The largest loss is %g, in a lottery over %s, each checked.", loss, count(len(lottery.Lottery), "stable matching", "stable matchings"))
		if command.Flags().Changed("draw") {
			alpha, k := lottery.Draw(seed)
			r.fields, plot.alpha = append(r.fields, field{"alpha", alpha}, field{"drawn", k}), alpha
			r.say("Seed %d draws alpha = %.6f, which is line %d of the lottery.", seed, alpha, k+1)
			r.showMatching(m, lottery.Lottery[k].Matching)
		}
		return r, plot.attach(r, m, lottery.Decomposition)
	}))
}

// tidy drops the digits that are noise from a solver's number between 0 and 1.
func tidy(v float64) float64 {
	const places = 1e9
	return math.Round(v*places)/places + 0 // adding 0 turns -0 into 0
}
