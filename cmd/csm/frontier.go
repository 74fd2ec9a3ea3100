package main

import (
	"context"
	"errors"
	"math/big"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/report/figure"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// frontierCmd is the command frontier, with its flags.
type frontierCmd struct {
	app        *app
	command    *cobra.Command
	objectives csm.Objective
	minimize   bool
	plot       plotFile
}

func (a *app) frontierCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "frontier MARKET",
		Short: "List the trade-off between two objectives",
		Long: `List the corners of the trade-off between two objectives, the best for the first one first.
Each corner is a stable matching. A lottery between two neighbours reaches any point on
the line between them, and nothing lies beyond those lines.

For a market without weights the default objectives are egalitarian,applicant-ranks.`,
		Example: "  csm frontier hiring.json --objective weight,applicant-ranks --plot frontier.svg",
		Args:    exactArgs(1),
	}
	c := &frontierCmd{app: a, command: command, objectives: csm.Weight + "," + csm.ApplicantRanks}
	chooseList(command, &c.objectives, "objective", "the two objectives",
		"weight", "applicant-ranks", "egalitarian", "max-size")
	flags := command.Flags()
	flags.BoolVar(&c.minimize, "minimize", false, "want the least weight in place of the greatest")
	flags.StringVar(&c.plot.path, "plot", "", "draw the trade-off to this `file`: .svg, .png or .pdf")
	return a.do(command, a.onMarket(support.Frontier, c.run, c.plot.settle))
}

func (c *frontierCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	if !m.HasWeights() && !c.command.Flags().Changed("objective") {
		c.objectives = csm.Egalitarian + "," + csm.ApplicantRanks
	}
	c.app.warnOfUnusedWeight(m, c.objectives, c.minimize)
	corners, err := csm.Frontier(ctx, m, c.objectives, c.minimize)
	stopped := errors.Is(err, context.DeadlineExceeded) && len(corners) > 0
	if err != nil && !stopped {
		return orNone(m, err, field("points", emptyList()))
	}

	r := &report{}
	r.add("objective", string(c.objectives))
	r.add("complete", !stopped)
	r.add("points", listOf(corners, func(corner csm.Corner) object {
		return object{
			field("values", listOf(corner.Values, func(value *big.Rat) *big.Rat { return value })),
			field("matching", pairList(m, corner.Matching)),
		}
	}))
	r.show(c.cornerTable(m, corners))
	r.addExtra(cornerPairTable(m, corners))
	if stopped {
		r.exit = exitUndecided
		r.say("The time ran out after %s; the list is not complete.", count(len(corners), "corner", "corners"))
	} else {
		r.say("The trade-off has %s, each a checked stable matching.", count(len(corners), "corner", "corners"))
	}
	r.illustrate("The trade-off, with a point for each corner.", func() figure.Figure { return c.figure(corners) })
	if c.plot.path == "" {
		return r, nil
	}
	return r, r.addPlot(c.plot, c.figure(corners))
}

// mostMovesShown keeps a corner's cell short. The table of pairs has everything.
const mostMovesShown = 12

func (c *frontierCmd) cornerTable(m *market.Market, corners []csm.Corner) table.Table {
	parts := c.objectives.Parts()
	var rows [][]any
	for k, corner := range corners {
		change := "the best for " + string(parts[0])
		if k > 0 {
			change = describeChange(m, corners[k-1].Matching, corner.Matching)
		}
		rows = append(rows, []any{k + 1, numberCell(corner.Values[0]), numberCell(corner.Values[1]), change})
	}
	return table.New("frontier", "Corners", []string{"corner", string(parts[0]), string(parts[1]), "what changed"}, rows)
}

func describeChange(m *market.Market, before, after market.Matching) string {
	moves := 0
	for _, p := range after {
		if !before.Holds(p) {
			moves++
		}
	}
	if moves > mostMovesShown {
		return count(moves, "move", "moves")
	}
	return describeMoves(m, before, after)
}

func cornerPairTable(m *market.Market, corners []csm.Corner) table.Table {
	rows := func(yield func([]any) bool) {
		for k, corner := range corners {
			for _, p := range corner.Matching {
				applicant, institute := m.Names(p)
				if !yield([]any{k + 1, applicant, institute}) {
					return
				}
			}
		}
	}
	return table.Table{
		Name:   "matchings",
		Title:  "The matching at each corner",
		Header: []string{"corner", "applicant", "institute"},
		Rows:   rows,
	}
}

func (c *frontierCmd) figure(corners []csm.Corner) figure.Figure {
	parts := c.objectives.Parts()
	curve := figure.Curve{Name: "stable matchings"}
	for _, corner := range corners {
		y, _ := corner.Values[0].Float64()
		x, _ := corner.Values[1].Float64()
		curve.Points = append(curve.Points, figure.Point{X: x, Y: y, Low: y, High: y})
	}
	return figure.Curves(figure.Panel{
		Title:  "The trade-off",
		X:      string(parts[1]),
		Y:      string(parts[0]),
		Snug:   true,
		Curves: []figure.Curve{curve},
	})
}
