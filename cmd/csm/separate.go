package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// separateCmd is the command separate.
type separateCmd struct {
	app *app
}

func (a *app) separateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "separate MARKET POINT",
		Short: "Say whether a point is in the polytope, or which rows it violates",
		Long:  "List the most violated row of each kind at each institute. The exit code is 1 if there is one.",
		Example: `  csm example comb-gap -o comb-gap.json
  csm example comb-gap.point -o comb-gap.point.json
  csm separate comb-gap.json comb-gap.point.json`,
		Args: exactArgs(2),
	}
	c := &separateCmd{app: a}
	return a.do(command, a.onMarket(support.Separate, c.run))
}

func (c *separateCmd) run(ctx context.Context, m *market.Market, args []string) (*report, error) {
	x, err := c.app.readPoint(ctx, m, args[0])
	if err != nil {
		return nil, err
	}
	r := &report{}
	err = packing.Separate(ctx, m, x)
	if outside, ok := errors.AsType[*packing.OutsideError](err); ok {
		r.showOutside(m, outside)
		return r, nil
	}
	if err != nil {
		return nil, err
	}

	r.add("inside", true)
	r.add("violated", emptyList())
	if x.Exact() {
		r.say("The point lies inside the polytope, exactly.")
	} else {
		r.say("The point lies inside the polytope, up to the tolerance of %g.", market.Tolerance)
	}
	return r, nil
}
