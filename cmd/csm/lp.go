package main

// This file holds what the commands that solve an LP share.

import (
	"math"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/lp"
)

// chooseSolver adds the flag --solver.
func chooseSolver(command *cobra.Command, name *lp.SolverName) {
	*name = lp.Auto
	choose(command, command.Flags(), name, "solver", "the LP solver", "auto", "highs", "gonum")
}

// noteFallback warns if the embedded solver stood in for HiGHS.
func (a *app) noteFallback(solver lp.Solver) {
	if solver.Fallback != nil {
		a.console.warnf("used the embedded solver, as %v", solver.Fallback)
	}
}

// addStats adds the fields that describe the run of an LP.
func (r *report) addStats(solver lp.Solver, stats lp.Stats) {
	r.add("solver", string(solver.Name()))
	r.add("variables", stats.Variables)
	r.add("rounds", stats.Rounds)
	r.add("cuts", object{
		field("seed", stats.Seeds),
		field("comb", stats.Combs),
		field("tuple", stats.Tuples),
	})
}

func statsTable(solver lp.Solver, stats lp.Stats) table.Table {
	header := []string{"solver", "variables", "rounds", "seed rows", "comb cuts", "tuple cuts", "optimum"}
	row := []any{
		string(solver.Name()), stats.Variables, stats.Rounds, stats.Seeds, stats.Combs, stats.Tuples, stats.Value,
	}
	return table.New("lp", "LP", header, [][]any{row})
}

// tidy drops the digits that are noise from a solver's number between 0 and 1.
func tidy(v float64) float64 {
	// Nine decimals change a point by far less than market.Tolerance, so it still reads back as the same point.
	const scale = 1e9
	rounded := math.Round(v*scale) / scale
	if rounded == 0 {
		return 0 // and not -0, which would be printed with its sign
	}
	return rounded
}
