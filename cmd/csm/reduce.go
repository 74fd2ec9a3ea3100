package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/market"
)

// reduceCmd is the command reduce.
type reduceCmd struct {
	app *app
}

func (a *app) reduceCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "reduce FORMULA",
		Short: "Print the paper's market for a one-in-three formula",
		Long: `Print a market that has a stable matching exactly if the formula is satisfiable.
The file has one clause a line: three variable names, of which exactly one must be true.`,
		Example: `  echo 'p q r' > formula.txt
  csm reduce formula.txt -o reduced.json`,
		Args: exactArgs(1),
	}
	c := &reduceCmd{app: a}
	return a.do(command, c.run)
}

func (c *reduceCmd) run(_ context.Context, args []string) (*report, error) {
	_, spec, err := c.app.readAndReduce(args[0])
	if err != nil {
		return nil, err
	}
	r := marketReport(spec)
	r.saySize(spec)
	r.say("`csm assignment FORMULA MATCHING` reads the truth values from a stable matching of it.")
	return r, nil
}

// readAndReduce reads a formula, and returns it with the market that stands for it.
func (a *app) readAndReduce(path string) (crossing.Formula, *market.Spec, error) {
	var formula crossing.Formula
	err := a.open(path, func(src format.Source) (err error) {
		formula, err = format.ReadFormula(src)
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	spec, err := formula.Reduce()
	if err != nil {
		return nil, nil, badInput(err)
	}
	return formula, spec, nil
}
