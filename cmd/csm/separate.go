package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/separation"
)

func (a *app) separateCommand() *cobra.Command {
	return a.do(&cobra.Command{
		Use:     "separate MARKET POINT",
		Short:   "Say whether a point is in the polytope, or which rows it violates",
		Long:    "List the most violated row of each kind at each institute. The exit code is 1 if there is one.",
		Example: "  csm example comb-gap -o comb-gap.json\n  csm example comb-gap.point -o comb-gap.point.json\n  csm separate comb-gap.json comb-gap.point.json",
		Args:    cobra.ExactArgs(2),
	}, a.onMarket(func(ctx context.Context, m *market.Market, args []string) (*report, error) {
		if err := requireRows("separate", m); err != nil {
			return nil, err
		}
		x, err := a.readPoint(ctx, m, args[0])
		if err != nil {
			return nil, err
		}
		r := &report{}
		err = packing.Separate(ctx, m, x)
		if outside := new(packing.OutsideError); errors.As(err, &outside) {
			r.showOutside(m, outside)
			return r, nil
		}
		r.fields = object{{"inside", true}, {"violated", []string{}}}
		if x.Exact() {
			r.say("The point lies inside the polytope, exactly.")
		} else {
			r.say("The point lies inside the polytope, up to the tolerance of %g.", market.Tolerance)
		}
		return r, err
	}))
}

// requireRows refuses a market that the paper's rows do not describe.
func requireRows(command string, m *market.Market) error {
	if err := requireLaminar(command, m); err != nil {
		return err
	}
	if err := separation.Supports(m); err != nil {
		return fmt.Errorf("%s cannot take this market: %w; decompose and solve (engine compact) can", command, err)
	}
	return nil
}
