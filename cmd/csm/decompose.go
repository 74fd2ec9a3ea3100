package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// decomposeCmd is the command decompose, with its flags.
type decomposeCmd struct {
	app  *app
	plot binsPlot
}

func (a *app) decomposeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "decompose MARKET POINT",
		Short: "Pack a fractional point into bins, and print its lottery of stable matchings",
		Long: `Pack a point of the polytope into the paper's bins. Every cut through them is a stable
matching, and the point is their mean. A point outside the polytope gets exit code 1 and a witness.`,
		Example: `  csm example hiring.point -o hiring.point.json
  csm decompose hiring.json hiring.point.json --plot bins.svg`,
		Args: exactArgs(2),
	}
	c := &decomposeCmd{app: a}
	c.plot.register(command)
	return a.do(command, a.onMarket(support.Decompose, c.run, c.plot.settle))
}

func (c *decomposeCmd) run(ctx context.Context, m *market.Market, args []string) (*report, error) {
	x, err := c.app.readPoint(ctx, m, args[0])
	if err != nil {
		return nil, err
	}
	r := &report{}
	d, err := packing.Decompose(ctx, m, x)
	if outside, ok := errors.AsType[*packing.OutsideError](err); ok {
		r.showOutside(m, outside)
		r.add("bins", emptyList())
		r.add("lottery", emptyList())
		return r, nil
	}
	if err != nil {
		return nil, err
	}

	r.add("inside", true)
	r.add("exact", d.Exact)
	r.showPacking(m, d)
	r.say("The point is the mean of %s, each checked.", count(len(d.Lottery), "stable matching", "stable matchings"))
	r.tellLottery(m, d)
	r.tell("Each applicant's chance of each place was given in advance, and the lottery was built to match.")
	if err := c.plot.addTo(r, m, d); err != nil {
		return nil, err
	}
	return r, nil
}
