package main

import (
	"context"
	"errors"
	"iter"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

func (a *app) enumerateCommand() *cobra.Command {
	var countOnly bool
	var limit uint64
	command := &cobra.Command{
		Use:     "enumerate MARKET",
		Short:   "List or count all stable matchings",
		Long:    "List the stable matchings as they are found, the applicants' best first, or count them without listing.",
		Example: "  csm enumerate hiring.json --limit 10\n  csm enumerate hiring.json --count",
		Args:    cobra.ExactArgs(1),
	}
	command.Flags().BoolVar(&countOnly, "count", false, "count them all, and list none")
	command.Flags().Uint64Var(&limit, "limit", 0, "list at most `N`")
	return a.do(command, a.onMarket(support.Enumerate, func(ctx context.Context, m *market.Market, _ []string) (*report, error) {
		lattice, err := combinatorial.NewLattice(ctx, m)
		if err != nil {
			return orNone(m, err, field("count", "0"), field("matchings", []string{}), field("complete", true))
		}
		if countOnly {
			return countReport(ctx, lattice)
		}
		l := &listing{report: &report{}, limit: limit, limited: command.Flags().Changed("limit")}
		l.show(m, csm.Enumerate(ctx, m))
		return l.report, nil
	}))
}

func countReport(ctx context.Context, lattice *combinatorial.Lattice) (*report, error) {
	total, err := lattice.Count(ctx)
	if err != nil {
		return nil, err
	}
	r := &report{fields: object{field("count", total.String()), field("matchings", []string{}), field("complete", true)}}
	r.extras = []table.Table{table.New("count", "Count", []string{"stable matchings"}, [][]any{{table.Number(total.String())}})}
	r.asCSV = &r.extras[0]
	r.say("Stable matchings: %s", total)
	return r, nil
}

// A listing is a report whose matchings are found while it is written.
type listing struct {
	*report
	limit, listed     uint64
	limited, complete bool
}

func (l *listing) show(m *market.Market, all iter.Seq2[market.Matching, error]) {
	l.fields = object{
		field("matchings", list(func(yield func(any) bool) {
			l.each(all, func(mu market.Matching) bool { return yield(pairList(m, mu)) })
		})),
		field("count", func() any { return strconv.FormatUint(l.listed, 10) }),
		field("complete", func() any { return l.complete }),
	}
	t := table.Table{Name: "matchings", Title: "Stable matchings", Header: []string{"number", "matching"}}
	t.Rows = func(yield func([]any) bool) {
		l.each(all, func(mu market.Matching) bool { return yield([]any{int(l.listed), describePairs(m, mu)}) })
	}
	// For spreadsheets, a row for each pair is of more use than a long cell.
	pairs := table.Table{Name: "matchings", Title: t.Title, Header: []string{"matching", "applicant", "institute"}}
	pairs.Rows = func(yield func([]any) bool) {
		l.each(all, func(mu market.Matching) bool {
			for _, p := range mu {
				if applicant, institute := m.Names(p); !yield([]any{int(l.listed), applicant, institute}) {
					return false
				}
			}
			return true
		})
	}
	l.tables, l.asCSV = []table.Table{t}, &pairs
}

func (l *listing) each(all iter.Seq2[market.Matching, error], use func(market.Matching) bool) {
	for mu, err := range all {
		switch {
		case errors.Is(err, context.DeadlineExceeded):
			l.exit = exitUndecided
			l.say("The time ran out after %d stable matchings; the list is not complete.", l.listed)
			return
		case err != nil:
			l.failure = err
			return
		case l.limited && l.listed == l.limit:
			l.say("These are the first %d; there are more, which --count counts.", l.listed)
			return
		}
		if l.listed++; !use(mu) {
			return
		}
	}
	l.complete = true
	l.say("Stable matchings: %d", l.listed)
}
