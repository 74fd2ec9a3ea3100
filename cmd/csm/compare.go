package main

import (
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// compareCmd is the command compare.
type compareCmd struct {
	app     *app
	command *cobra.Command
}

func (a *app) compareCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "compare MARKET BEFORE AFTER",
		Short: "Show who gains and who loses between two matchings",
		Long: `Compare two matchings, each given as JSON, CSV or a workbook.

Gains and losses go by the lists as they were written, so a move within a tie is
neither, whatever --ties says. Several places are compared seat by seat, and are
incomparable if one seat gets better and another worse.

Each matching is also checked, with the ties kept unless --ties is given or
classes cross. The exit code is 0 even if one is not stable.`,
		Example: `  csm solve market.json --ties lottery -o drawn.csv
  csm solve market.json --ties keep -o kept.csv
  csm compare market.json drawn.csv kept.csv`,
		Args: exactArgs(3),
	}
	c := &compareCmd{app: a, command: command}
	return a.do(command, c.run)
}

// A checkedMatching is one of the two matchings, with its verdict.
type checkedMatching struct {
	label   string // "before" or "after"
	path    string
	mu      market.Matching // of the market with the ties as written
	verdict market.Verdict  // in the market that the flags ask for
	// undecided, if set, says why the verdict covers only the quotas.
	undecided error
}

func (c *compareCmd) run(ctx context.Context, args []string) (*report, error) {
	m, written, err := c.readMarkets(ctx, args[0])
	if err != nil {
		return nil, err
	}
	m, lowered, err := c.app.admit(ctx, support.Compare, m)
	if err != nil {
		return nil, err
	}
	ctx, cancel := c.app.limitSearch(ctx, c.command, !m.Laminar())
	defer cancel()

	// Both files are read before either is checked, which may take a search.
	sides := []checkedMatching{{label: "before", path: args[1]}, {label: "after", path: args[2]}}
	matchings := make([]market.Matching, len(sides))
	for k, side := range sides {
		matchings[k], err = c.app.readMatching(ctx, m, side.path)
		if err != nil {
			return nil, err
		}
	}
	for k, mu := range matchings {
		sides[k].mu = renumber(mu, m, written)
		if err := c.check(ctx, m, mu, &sides[k]); err != nil {
			return nil, err
		}
	}

	r := &report{}
	r.topic = "Who gains and who loses"
	r.showComparison(written, sides[0].mu, sides[1].mu)
	for _, side := range sides {
		r.showCompared(m, written, side)
	}
	if m.TiesBroken() > 0 {
		r.say("Gains, losses and ranks go by the ties as they were written, and not by how they were broken.")
	}
	c.app.noteChanges(r, m, lowered)
	return r, nil
}

// readMarkets returns the market in which stability is judged, and the one
// whose ranks are what people wrote. They differ only if ties are broken.
func (c *compareCmd) readMarkets(ctx context.Context, path string) (m, written *market.Market, err error) {
	// Two matchings seldom come from one tie-break, and under any other a sound one would look unstable.
	input := &c.app.input
	input.keepTiesByDefault()

	var spec *market.Spec
	err = c.app.openMarket(ctx, path, func(file marketFile) error {
		spec = file.spec
		m = file.m
		return nil
	})
	switch {
	case err != nil:
		return nil, nil, err
	case !input.choosesTies() && (!m.Laminar() || m.BreakTies().TiesBroken() == 0):
		input.ties = "order"
		return m.BreakTies(), m, nil
	case m.TiesBroken() == 0:
		return m, m, nil
	}
	written, err = market.New(spec, market.Options{Ties: market.TiesKept})
	return m, written, err
}

// renumber carries a matching over to another market of the same file. A lottery numbers the pairs in its own order.
func renumber(mu market.Matching, from, to *market.Market) market.Matching {
	carried := make(market.Matching, len(mu))
	for k, p := range mu {
		carried[k] = to.Find(from.Applicant(p), from.Institute(p))
	}
	slices.Sort(carried)
	return carried
}

// check gives a matching its verdict. The comparison does not depend on that,
// so it goes on if a search for a blocking group is stopped or has no solver.
func (c *compareCmd) check(ctx context.Context, m *market.Market, mu market.Matching, side *checkedMatching) error {
	var err error
	side.verdict, err = csm.Verify(ctx, m, mu)
	switch {
	case failure.IsStop(err):
		side.undecided = errors.New(c.app.whyStopped())
	case errors.Is(err, csm.ErrSolverMissing):
		side.undecided = err
	default:
		return err
	}
	return nil
}
