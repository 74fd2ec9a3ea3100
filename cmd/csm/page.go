package main

// This file turns a report into an HTML page. The other files page_*.go make its parts.

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/csm-toolkit/csm/internal/report/page"
	"github.com/csm-toolkit/csm/internal/report/table"
)

// A story is what a report has only for its page.
type story struct {
	// caution comes before all else. A report that is undecided gets one even if it has set none.
	caution string
	// title, if set, says that the page opens with the plain sentences. The summary then goes to the technical part.
	title string
	// topic, if set, heads a page that has no title and so opens with the summary.
	topic string
	plain []string

	allocation *allocationView
	bins       *binsView
	pictures   []picture
}

// tell adds a sentence for a reader who knows nothing of the program or its theory.
func (s *story) tell(format string, args ...any) {
	s.plain = append(s.plain, fmt.Sprintf(format, args...))
}

// renderPage returns the page of a report or, under --table, a page with just that table and the summary.
// The page is built only when it is written. That is after the time limit, which a search may have used up.
func (a *app) renderPage(ctx context.Context, r *report) (rendering, error) {
	if a.output.table != "" {
		t, err := r.tableNamed(a.output.table)
		fill := func(w io.Writer) error { return a.pageOfTables(r, t).Write(w) }
		return rendering{fill: fill, hasSummary: true}, err
	}
	fill := func(w io.Writer) error {
		p, err := a.wholePage(ctx, r)
		if err != nil {
			return err
		}
		return p.Write(w)
	}
	return rendering{fill: fill, hasSummary: true}, nil
}

// pageOfTables is the page that any report can have.
func (a *app) pageOfTables(r *report, tables ...table.Table) *page.Page {
	p := &page.Page{Title: cmp.Or(r.topic, "Result of "+a.record.command), Record: a.facts()}
	p.Personal = len(a.record.checksums()) > 0 // only an input can bring in names
	for _, t := range tables {
		p.Tables = append(p.Tables, page.NewTable(t))
	}
	// A table that streams may add to the summary and change the exit code, so those are read last.
	if r.finish != nil {
		r.finish()
	}
	p.Lead = r.lines
	p.Caution = a.caution(r)
	if r.endsItself && slices.ContainsFunc(p.Tables, func(t page.Table) bool { return !t.Complete }) {
		p.Caution = cmp.Or(p.Caution, "The list is not complete, as it is too long for a page.")
	}
	return p
}

func (a *app) caution(r *report) string {
	switch {
	case r.caution != "" || r.exit != exitUndecided:
		return r.caution
	case a.interrupt.Err() != nil:
		return "The run was interrupted, so this answer is not complete."
	}
	return "The run did not settle all that it was asked, so this answer is not complete."
}

func (a *app) wholePage(ctx context.Context, r *report) (*page.Page, error) {
	var tables []table.Table
	var details []page.Table
	for _, t := range r.tables {
		if r.title == "" || isForEveryone(t) {
			tables = append(tables, t)
		} else {
			details = append(details, page.NewTable(t))
		}
	}
	p := a.pageOfTables(r, tables...)
	if r.title != "" {
		p.Title = r.title
		p.Lead = r.plain
		p.Details = r.lines
		p.DetailTables = details
	}

	if r.bins != nil {
		p.Bins = r.bins.draw()
	}
	for _, picture := range r.pictures {
		drawn, err := picture()
		if err != nil {
			return nil, err
		}
		p.Pictures = append(p.Pictures, drawn)
	}
	if r.allocation == nil {
		return p, nil
	}
	return p, r.allocation.addTo(ctx, p, a.spec)
}

// isForEveryone reports whether a table can be read without knowing the theory.
func isForEveryone(t table.Table) bool {
	return slices.Contains([]string{"assignments", "unmatched", "shortfalls", "lowered", "constraints"}, t.Name)
}

// amount is count for a page, where thousands are set apart.
func amount(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return page.Number(n) + " " + many
}
