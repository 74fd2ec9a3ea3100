package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// cloneCmd is the command clone.
type cloneCmd struct{}

func (a *app) cloneCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "clone MARKET",
		Short: "Print the many-to-one market that stands for a many-to-many one",
		Long: `Replace each applicant of capacity k by k clones, as the paper does. The stable
matchings of the two markets correspond one to one.`,
		Example: "  csm generate opposed --applicant-capacity 2 | csm clone - -o cloned.json",
		Args:    exactArgs(1),
	}
	c := &cloneCmd{}
	return a.do(command, a.onMarket(support.Clone, c.run))
}

func (c *cloneCmd) run(_ context.Context, m *market.Market, _ []string) (*report, error) {
	cloning, err := m.Clone()
	if err != nil {
		return nil, err
	}
	spec := cloning.Market.Spec()
	r := marketReport(spec)
	r.saySize(spec)
	return r, nil
}
