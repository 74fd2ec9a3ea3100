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

// enumerateCmd is the command enumerate, with its flags.
type enumerateCmd struct {
	command   *cobra.Command
	countOnly bool
	limit     uint64
}

func (a *app) enumerateCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "enumerate MARKET",
		Short: "List or count all stable matchings",
		Long:  "List the stable matchings as they are found, the applicants' best first, or count them without listing.",
		Example: `  csm enumerate hiring.json --limit 10
  csm enumerate hiring.json --count`,
		Args: exactArgs(1),
	}
	c := &enumerateCmd{command: command}
	command.Flags().BoolVar(&c.countOnly, "count", false, "count them all, and list none")
	command.Flags().Uint64Var(&c.limit, "limit", 0, "list at most `N`")
	return a.do(command, a.onMarket(support.Enumerate, c.run))
}

func (c *enumerateCmd) run(ctx context.Context, m *market.Market, _ []string) (*report, error) {
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		return orNone(m, err, field("count", "0"), field("matchings", emptyList()), field("complete", true))
	}
	if c.countOnly {
		return countReport(ctx, lattice)
	}
	l := &listing{
		report:  &report{endsItself: true},
		m:       m,
		all:     csm.EnumerateLattice(ctx, lattice),
		limit:   c.limit,
		limited: c.command.Flags().Changed("limit"),
	}
	l.build()
	return l.report, nil
}

func countReport(ctx context.Context, lattice *combinatorial.Lattice) (*report, error) {
	total, err := lattice.Count(ctx)
	if err != nil {
		return nil, err
	}
	r := &report{}
	r.add("count", total.String())
	r.add("matchings", emptyList())
	r.add("complete", true)
	t := table.New("count", "Count", []string{"stable matchings"}, [][]any{{table.Number(total.String())}})
	r.addExtra(t)
	r.setCSV(t)
	r.say("Stable matchings: %s", total)
	return r, nil
}

// A listing is a report whose matchings are found while it is written.
type listing struct {
	*report
	m       *market.Market
	all     iter.Seq2[market.Matching, error]
	limit   uint64
	limited bool

	begun    bool
	listed   uint64 // how many have been written
	complete bool   // those were all
}

func (l *listing) build() {
	l.add("matchings", list(l.jsonMatchings))
	// These two are known only once the list has been written.
	l.add("count", func() any { return strconv.FormatUint(l.listed, 10) })
	l.add("complete", func() any { return l.complete })

	const name, title = "matchings", "Stable matchings"
	// For spreadsheets, a row for each pair is of more use than a long cell.
	pairHeader := []string{"matching", "applicant", "institute"}
	pairs := table.Table{Name: name, Title: title, Header: pairHeader, Rows: l.rowPerPair}
	header := []string{"number", "matching"}
	l.show(table.Table{Name: name, Title: title, Header: header, Rows: l.rowPerMatching, AsSheet: &pairs})
	l.setCSV(pairs)
	l.finish = l.skipAll
}

// skipAll goes through the matchings without listing them, unless they have been listed.
func (l *listing) skipAll() {
	if !l.begun {
		l.matchings(func(market.Matching) bool { return true })
	}
}

func (l *listing) jsonMatchings(yield func(any) bool) {
	for mu := range l.matchings {
		if !yield(pairList(l.m, mu)) {
			return
		}
	}
}

func (l *listing) rowPerMatching(yield func([]any) bool) {
	for mu := range l.matchings {
		if !yield([]any{int(l.listed), describePairs(l.m, mu)}) {
			return
		}
	}
}

func (l *listing) rowPerPair(yield func([]any) bool) {
	for mu := range l.matchings {
		for _, p := range mu {
			applicant, institute := l.m.Names(p)
			if !yield([]any{int(l.listed), applicant, institute}) {
				return
			}
		}
	}
}

// matchings yields the matchings to list, and then says in the report how the list ended.
func (l *listing) matchings(yield func(market.Matching) bool) {
	l.begun = true
	for mu, err := range l.all {
		switch {
		case errors.Is(err, context.DeadlineExceeded):
			l.exit = exitUndecided
			l.say("The time ran out after %d stable matchings; the list is not complete.", l.listed)
			return
		case errors.Is(err, context.Canceled):
			l.exit = exitUndecided
			l.say("The run was interrupted after %d stable matchings; the list is not complete.", l.listed)
			return
		case err != nil:
			l.failure = err
			return
		case l.limited && l.listed == l.limit:
			l.say("These are the first %d; there are more, which --count counts.", l.listed)
			return
		}
		l.listed++
		if !yield(mu) {
			return
		}
	}
	l.complete = true
	l.say("Stable matchings: %d", l.listed)
}
