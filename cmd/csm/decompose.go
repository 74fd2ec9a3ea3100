package main

import (
	"cmp"
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

func (a *app) decomposeCommand() *cobra.Command {
	var plot binsPlot
	command := &cobra.Command{
		Use:   "decompose MARKET POINT",
		Short: "Pack a fractional point into bins, and print its lottery of stable matchings",
		Long: `Pack a point of the polytope into the paper's bins. Every cut through them is a stable
matching, and the point is their mean. A point outside the polytope gets exit code 1 and a witness.`,
		Example: "  csm example hiring.point -o hiring.point.json\n  csm decompose hiring.json hiring.point.json --plot bins.svg",
		Args:    cobra.ExactArgs(2),
	}
	plot.register(command)
	return a.do(command, a.onMarket(func(ctx context.Context, m *market.Market, args []string) (*report, error) {
		if err := cmp.Or(plot.check(), requireLaminar("decompose", m)); err != nil {
			return nil, err
		}
		x, err := a.readPoint(ctx, m, args[0])
		if err != nil {
			return nil, err
		}
		r := &report{}
		d, err := packing.Decompose(ctx, m, x)
		if outside := new(packing.OutsideError); errors.As(err, &outside) {
			r.showOutside(m, outside)
			r.fields = append(r.fields, field{"bins", []string{}}, field{"lottery", []string{}})
			return r, nil
		} else if err != nil {
			return nil, err
		}
		r.fields = object{{"inside", true}, {"exact", d.Exact}}
		r.showPacking(m, d)
		r.say("The point is the mean of %s, each checked.", count(len(d.Lottery), "stable matching", "stable matchings"))
		return r, plot.attach(r, m, d)
	}))
}
