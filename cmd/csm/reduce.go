package main

import (
	"context"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

func (a *app) readFormula(path string) (formula crossing.Formula, spec *market.Spec, err error) {
	err = a.open(path, func(src format.Source) (err error) {
		formula, err = format.ReadFormula(src)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	spec, err = formula.Reduce()
	return formula, spec, badInput(err)
}

func (a *app) reduceCommand() *cobra.Command {
	return a.do(&cobra.Command{
		Use:   "reduce FORMULA",
		Short: "Print the paper's market for a one-in-three formula",
		Long: `Print a market that has a stable matching exactly if the formula is satisfiable.
The file has one clause a line: three variable names, of which exactly one must be true.`,
		Example: "  echo 'p q r' > formula.txt\n  csm reduce formula.txt -o reduced.json",
		Args:    cobra.ExactArgs(1),
	}, func(_ context.Context, args []string) (*report, error) {
		_, spec, err := a.readFormula(args[0])
		if err != nil {
			return nil, err
		}
		r := marketReport(spec)
		r.saySize(spec)
		r.say("`csm assignment FORMULA MATCHING` reads the truth values from a stable matching of it.")
		return r, nil
	})
}

func (a *app) assignmentCommand() *cobra.Command {
	return a.do(&cobra.Command{
		Use:     "assignment FORMULA MATCHING",
		Short:   "Read the truth values from a stable matching of a reduced formula",
		Example: "  csm solve reduced.json -o matching.json\n  csm assignment formula.txt matching.json",
		Args:    cobra.ExactArgs(2),
	}, func(ctx context.Context, args []string) (*report, error) {
		formula, spec, err := a.readFormula(args[0])
		if err != nil {
			return nil, err
		}
		m, err := market.New(spec, market.Options{})
		if err != nil {
			return nil, err
		}
		mu, err := a.readMatching(ctx, m, args[1])
		if err != nil {
			return nil, err
		}
		return assignmentReport(ctx, formula, m, mu)
	})
}

func assignmentReport(ctx context.Context, formula crossing.Formula, m *market.Market, mu market.Matching) (*report, error) {
	verdict, err := csm.Verify(ctx, m, mu)
	if err != nil {
		return nil, err
	}
	r := &report{}
	if r.showVerdict(m, verdict); !verdict.Stable() {
		r.say("The matching gives no assignment, because it is %s: %s.", judgement(verdict), verdict.Describe(m))
		return r, nil
	}
	truth, err := formula.Assignment(m, mu)
	if err != nil {
		return nil, err
	}
	r.fields = append(r.fields, field{"assignment", truth})
	r.show(table.Table{Name: "assignment", Title: "Assignment", Header: []string{"variable", "true"},
		Rows: mapped(slices.Sorted(maps.Keys(truth)), func(variable string) []any { return []any{variable, truth[variable]} })})
	r.say("Checked: every clause has exactly one true variable.")
	return r, nil
}
