package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

func (a *app) medianCommand() *cobra.Command {
	side := "applicants"
	command := &cobra.Command{
		Use:     "median MARKET [MATCHING...]",
		Short:   "Give every applicant their median place among stable matchings",
		Long:    "Pack the mean of the given stable matchings, or of all, and cut it at one half.",
		Example: "  csm median hiring.json\n  csm median hiring.json first.json second.csv third.xlsx",
		Args:    cobra.MinimumNArgs(1),
	}
	choose(command, command.Flags(), &side, "side", "whom an even count favours", "applicants|institutes")
	return a.do(command, a.onMarket(func(ctx context.Context, m *market.Market, paths []string) (*report, error) {
		err := requireLaminar("median", m)
		given := make([]market.Matching, len(paths))
		for k := 0; k < len(paths) && err == nil; k++ {
			given[k], err = a.readMatching(ctx, m, paths[k])
		}
		if err != nil {
			return nil, err
		}
		mu, err := csm.Median(ctx, m, map[string]packing.Side{"applicants": packing.Applicants, "institutes": packing.Institutes}[side], given...)
		r := &report{}
		if unstable := new(csm.UnstableError); errors.As(err, &unstable) {
			path := paths[unstable.Index]
			r.fields = object{{"matching", pairList(m, nil)}, {"file", path}}
			r.showVerdict(m, unstable.Verdict)
			r.say("There is no median, because %s is %s: %s.", path, judgement(unstable.Verdict), unstable.Verdict.Describe(m))
			return r, nil
		} else if err != nil {
			return orNone(m, err, field{"matching", pairList(m, nil)})
		}
		among := "all stable matchings"
		if len(given) > 0 {
			among = fmt.Sprintf("the %d given", len(given))
		}
		r.showMatching(m, mu)
		r.say("This is the median of %s; an even count favours the %s. Checked: it is stable.", among, side)
		return r, nil
	}))
}
