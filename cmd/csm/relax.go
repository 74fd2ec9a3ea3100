package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

func (a *app) relaxCommand() *cobra.Command {
	var name lp.SolverName
	var export string
	cuts := "all"
	opts := lp.Options{Progress: func(s lp.Stats) {
		a.console.progress(fmt.Sprintf("round %d: %d combs, %d tuples", s.Rounds, s.Combs, s.Tuples))
	}}
	command := &cobra.Command{
		Use:     "relax MARKET",
		Short:   "Maximise the weights over the LP with the chosen families of rows",
		Long:    "Solve the paper's LP without presolve, and say whether the optimum is integral. The JSON output is a point file.",
		Example: "  csm example comb-gap -o comb-gap.json\n  csm relax comb-gap.json --cuts combs\n  csm relax comb-gap.json --interior -o point.json --export final.lp",
		Args:    cobra.ExactArgs(1),
	}
	choose(command, command.Flags(), &cuts, "cuts", "the stability rows", "combs|tuples|all")
	chooseSolver(command, &name)
	command.Flags().BoolVar(&opts.Interior, "interior", false, "return a point inside the optimal face, in place of a vertex")
	command.Flags().StringVar(&export, "export", "", "write the final LP to this `file`: .lp or .mps")
	return a.do(command, a.onMarket(func(ctx context.Context, m *market.Market, _ []string) (*report, error) {
		extension := strings.ToLower(filepath.Ext(export))
		if export != "" && extension != ".lp" && extension != ".mps" {
			return nil, badInputf("%s: the name after --export must end in .lp or .mps", export)
		}
		err := cmp.Or(checkTarget(export), requireRows("relax", m))
		if err == nil {
			opts.Solver, err = lp.OpenSolver(name)
		}
		if err != nil {
			return nil, err
		}
		opts.Families = map[string]separation.Families{"combs": separation.Combs, "tuples": separation.Tuples, "all": separation.All}[cuts]
		solution, err := csm.Relax(ctx, m, opts)
		if err != nil {
			return nil, err
		}
		a.noteFallback(opts.Solver)
		r := relaxReport(m, solution, opts.Solver)
		if export != "" {
			r.files = []file{{export, map[string]func(io.Writer) error{".lp": solution.WriteLP, ".mps": solution.WriteMPS}[extension]}}
		}
		return r, nil
	}))
}

func relaxReport(m *market.Market, solution *csm.Relaxation, solver lp.Solver) *report {
	x, integral := solution.Point.Values(), solution.Point.Integral()
	support := slices.DeleteFunc(slices.Collect(m.Pairs()), func(p market.Pair) bool { return tidy(x[p]) == 0 })
	r := &report{fields: slices.Concat(object{{"value", solution.Optimum}, {"integral", integral}}, statsFields(solver, solution.Stats))}
	r.fields = append(r.fields, field{"point", listOf(support, func(p market.Pair) object { return pairFields(m, p, field{"x", tidy(x[p])}) })})
	point := table.Table{Name: "point", Title: "Optimal point", Header: []string{"applicant", "institute", "x"}}
	point.Rows = mapped(support, func(p market.Pair) []any {
		applicant, institute := m.Names(p)
		return []any{applicant, institute, tidy(x[p])}
	})
	r.asCSV = &point
	r.show(point, statsTable(solver, solution.Stats))
	r.say("The optimum is %s, and this point is %s.", decimal.String(solution.Optimum), map[bool]string{true: "integral", false: "fractional"}[integral])
	return r
}
