package main

import (
	"context"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// assignmentCmd is the command assignment.
type assignmentCmd struct {
	app *app
}

func (a *app) assignmentCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "assignment FORMULA MATCHING",
		Short: "Read the truth values from a stable matching of a reduced formula",
		Example: `  csm solve reduced.json -o matching.json
  csm assignment formula.txt matching.json`,
		Args: exactArgs(2),
	}
	c := &assignmentCmd{app: a}
	return a.do(command, c.run)
}

func (c *assignmentCmd) run(ctx context.Context, args []string) (*report, error) {
	// The market is made from the formula and not read from a file, so this does the work of onMarket.
	formula, spec, err := c.app.readAndReduce(args[0])
	if err != nil {
		return nil, err
	}
	m, err := market.New(spec, market.Options{})
	if err != nil {
		return nil, err
	}
	if err := support.Require(support.Assignment, m); err != nil {
		return nil, err
	}

	mu, err := c.app.readMatching(ctx, m, args[1])
	if err != nil {
		return nil, err
	}
	return assignmentReport(ctx, formula, m, mu)
}

// assignmentReport checks the matching first, as only a stable one stands for truth values.
func assignmentReport(ctx context.Context, f crossing.Formula, m *market.Market, mu market.Matching) (*report, error) {
	verdict, err := csm.Verify(ctx, m, mu)
	if err != nil {
		return nil, err
	}
	r := &report{}
	r.showVerdict(m, verdict)
	if !verdict.Stable() {
		r.say("The matching gives no assignment, because it is %s: %s.", judgement(m, verdict), verdict.Describe(m))
		return r, nil
	}

	truth, err := f.Assignment(m, mu)
	if err != nil {
		return nil, err
	}
	r.add("assignment", truth)
	r.show(truthTable(truth))
	r.say("Checked: every clause has exactly one true variable.")
	return r, nil
}

func truthTable(truth map[string]bool) table.Table {
	variables := slices.Sorted(maps.Keys(truth))
	return table.Table{
		Name:   "assignment",
		Title:  "Assignment",
		Header: []string{"variable", "true"},
		Rows:   mapped(variables, func(variable string) []any { return []any{variable, truth[variable]} }),
	}
}
