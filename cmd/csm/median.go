package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// medianCmd is the command median, with its flags.
type medianCmd struct {
	app  *app
	side string
}

func (a *app) medianCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "median MARKET [MATCHING...]",
		Short: "Give every applicant their median place among stable matchings",
		Long:  "Pack the mean of the given stable matchings, or of all, and cut it at one half.",
		Example: `  csm median hiring.json
  csm median hiring.json first.json second.csv third.xlsx`,
		Args: cobra.MinimumNArgs(1),
	}
	c := &medianCmd{app: a}
	c.register(command)
	return a.do(command, a.onMarket(support.Median, c.run))
}

func (c *medianCmd) register(command *cobra.Command) {
	c.side = "applicants"
	choose(command, command.Flags(), &c.side, "side", "whom an even count favours", "applicants", "institutes")
}

func (c *medianCmd) favouredSide() packing.Side {
	if c.side == "institutes" {
		return packing.Institutes
	}
	return packing.Applicants
}

func (c *medianCmd) run(ctx context.Context, m *market.Market, paths []string) (*report, error) {
	var given []market.Matching
	for _, path := range paths {
		mu, err := c.app.readMatching(ctx, m, path)
		if err != nil {
			return nil, err
		}
		given = append(given, mu)
	}

	median, err := csm.Median(ctx, m, c.favouredSide(), given...)
	if unstable, ok := errors.AsType[*csm.UnstableError](err); ok {
		return noMedianReport(m, paths[unstable.Index], unstable.Verdict), nil
	}
	if err != nil {
		return orNone(m, err, field("matching", emptyList()))
	}

	among := "all stable matchings"
	if len(given) > 0 {
		among = fmt.Sprintf("the %d given", len(given))
	}
	r := &report{}
	r.showMatching(m, median)
	r.tell("It gives each applicant their middle result among the stable allocations that were compared.")
	r.say("This is the median of %s; an even count favours the %s. Checked: it is stable.", among, c.side)
	return r, nil
}

// noMedianReport answers for a file whose matching is not stable.
func noMedianReport(m *market.Market, path string, verdict market.Verdict) *report {
	r := &report{}
	r.add("matching", emptyList())
	r.add("file", path)
	r.showVerdict(m, verdict)
	r.say("There is no median, because %s is %s: %s.", path, judgement(m, verdict), verdict.Describe(m))
	return r
}
