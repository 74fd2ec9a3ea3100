package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// searchTimeLimit holds for a search over CP-SAT unless the user sets a limit.
const searchTimeLimit = 5 * time.Minute

// limitSearch applies the default time limit of a search.
func (a *app) limitSearch(ctx context.Context, command *cobra.Command, searches bool) (context.Context, func()) {
	if a.searching.Store(searches); searches && !command.Flags().Changed("time-limit") {
		return context.WithTimeout(ctx, searchTimeLimit)
	}
	return ctx, func() {}
}

func chooseSolver(command *cobra.Command, name *lp.SolverName) {
	*name = lp.Auto
	choose(command, command.Flags(), name, "solver", "the LP solver", "auto|highs|gonum")
}

func (a *app) solveCommand() *cobra.Command {
	opts := csm.Options{Engine: csm.Auto, Progress: a.console.progress}
	command := &cobra.Command{
		Use:   "solve MARKET",
		Short: "Find a stable matching that meets an objective",
		Long: `Find a stable matching, check it, and print it.

The default objective is weight if the market has weights, and otherwise
applicant-optimal, or any where classes cross. The engine search stops after
five minutes unless --time-limit says otherwise; 0 means never.`,
		Example: "  csm solve hiring.json --engine lp\n  csm solve hiring.json --objective egalitarian -o result.xlsx",
		Args:    cobra.ExactArgs(1),
	}
	flags := command.Flags()
	choose(command, flags, &opts.Engine, "engine", "the method", "auto|lp|combinatorial|compact|search")
	choose(command, flags, &opts.Objective, "objective", "which stable matching",
		"weight|applicant-optimal|institute-optimal|egalitarian|min-regret|rank-maximal|generous|sex-equal|any")
	chooseSolver(command, &opts.Solver)
	flags.BoolVar(&opts.Minimize, "minimize", false, "find the least weight in place of the greatest")
	flags.BoolVar(&opts.NoPresolve, "no-presolve", false, "keep a variable for every pair in engine lp")
	flags.BoolVar(&opts.Plain, "plain", false, "run engine lp as the paper has it: no presolve, and one cut an institute and class a round")
	command.PreRun = func(*cobra.Command, []string) {
		a.atLimit = solveReport(nil, &csm.Result{Status: csm.Limit, Engine: opts.Engine, Objective: opts.Objective}, false)
	}
	return a.do(command, a.onMarket(func(ctx context.Context, m *market.Market, _ []string) (*report, error) {
		ctx, cancel := a.limitSearch(ctx, command, opts.Engine == csm.Search || !m.Laminar())
		defer cancel()
		result, err := csm.Solve(ctx, m, opts)
		if err != nil {
			return nil, err
		}
		if result.LP != nil {
			a.noteFallback(result.LP.Solver)
		}
		if (opts.Plain || opts.NoPresolve) && result.Engine != csm.LP || opts.Solver != lp.Auto && result.LP == nil {
			a.console.warn(fmt.Sprintf("engine %s ran, and has no use for a flag that was given for --engine lp", result.Engine))
		}
		return solveReport(m, result, opts.Minimize), nil
	}))
}

func (a *app) noteFallback(solver lp.Solver) {
	if solver.Fallback != nil {
		a.console.warn(fmt.Sprintf("used the embedded solver, as %v", solver.Fallback))
	}
}

func solveReport(m *market.Market, result *csm.Result, minimize bool) *report {
	r := &report{fields: object{
		{"status", string(result.Status)}, {"engine", string(result.Engine)}, {"objective", string(result.Objective)}, {"value", result.Value},
	}}
	if result.Bound != nil {
		r.fields = append(r.fields, field{"bound", result.Bound})
	}
	if run := result.LP; run != nil {
		r.fields = append(r.fields, statsFields(run.Solver, run.Stats)...)
	}
	if result.LP != nil || result.Engine == csm.Search {
		r.fields = append(r.fields, field{"cross_checked", result.CrossChecked})
	}
	if result.Matching == nil {
		r.fields = append(r.fields, field{"matching", pairList(m, nil)}, field{"unmatched", []string{}})
	} else {
		r.showMatching(m, result.Matching)
	}
	if run := result.LP; run != nil && run.Decomposition != nil {
		r.showPacking(m, run.Decomposition)
		r.show(statsTable(run.Solver, run.Stats))
	}
	sayOutcome(r, m, result, minimize)
	return r
}

func sayOutcome(r *report, m *market.Market, result *csm.Result, minimize bool) {
	switch result.Status {
	case csm.None:
		r.showNone(m, result.Shortfalls)
	case csm.Optimal:
		r.say("Status optimal for objective %s, by engine %s: %s.", result.Objective, result.Engine, describeValue(result, minimize))
	case csm.Limit:
		r.exit = exitUndecided
		if result.Matching == nil {
			r.say("Status limit: undecided, as the time ran out before engine %s had an answer.", result.Engine)
		} else {
			r.say("Status limit: the time ran out, and this matching may not be the best; %s.", describeValue(result, minimize))
		}
		if result.Bound != nil {
			r.say("No stable matching does better than %s.", decimal.String(result.Bound))
		}
	}
	switch {
	case result.Matching == nil:
	case result.LP != nil:
		r.say("Cross-checked: the matching is stable, and meets both the LP's value and the combinatorial optimum.")
	case result.CrossChecked:
		r.say("Cross-checked: the matching is stable, and the combinatorial engine agrees.")
	default:
		r.say("Checked: the matching is stable.")
	}
}

func describeValue(result *csm.Result, minimize bool) string {
	meaning := "total weight"
	switch result.Objective {
	case csm.Egalitarian:
		meaning = "sum of ranks"
	case csm.MinRegret:
		meaning = "worst rank"
	case csm.SexEqual:
		meaning = "difference between the sides' sums of ranks"
	case csm.Weight:
		if minimize {
			meaning = "minimised total weight"
		}
	}
	return meaning + " " + decimal.String(result.Value)
}

func statsFields(solver lp.Solver, stats lp.Stats) object {
	return object{
		{"solver", string(solver.Name())}, {"variables", stats.Variables}, {"rounds", stats.Rounds},
		{"cuts", object{{"seed", stats.Seeds}, {"comb", stats.Combs}, {"tuple", stats.Tuples}}},
	}
}

func statsTable(solver lp.Solver, stats lp.Stats) table.Table {
	return table.New("lp", "LP", []string{"solver", "variables", "rounds", "seed rows", "comb cuts", "tuple cuts", "optimum"},
		[][]any{{string(solver.Name()), stats.Variables, stats.Rounds, stats.Seeds, stats.Combs, stats.Tuples, stats.Value}})
}
