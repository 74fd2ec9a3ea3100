package importer

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// ReadMatching reads a matching of m from JSON, or from a table with the
// columns "applicant" and "institute", in which a blank institute means
// unmatched. Its errors are as those of [format.ReadMatching].
func ReadMatching(ctx context.Context, src format.Source, opts sheet.Options, m *market.Market) (market.Matching, error) {
	const sniffed = 4096
	buffered := bufio.NewReaderSize(src.Reader, sniffed)
	head, _ := buffered.Peek(sniffed) // a read error comes back on the first Read
	text, _ := io.ReadAll(textio.NewReader(bytes.NewReader(head), src.Encoding))
	if src.Reader = buffered; bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return format.ReadMatching(ctx, src, m)
	}
	opts.Preferred = "assignments"
	s, err := sheet.Read(ctx, src, opts)
	if err != nil {
		return nil, err
	}
	im := newImporter(ctx, Tables{}, Options{Warn: src.Warn})
	for a := range m.Applicants() {
		im.applicants.define(m.ApplicantName(a))
	}
	for i := range m.Institutes() {
		im.institutes.define(m.InstituteName(i))
	}
	for _, side := range []*names{im.applicants, im.institutes} {
		for _, name := range side.list {
			if _, twin := side.exact[sheet.Tidy(name)]; twin && name != sheet.Tidy(name) {
				return nil, sheet.Locate(s.Name, fmt.Errorf("a table cannot tell the %ss %+q and %+q apart; use a JSON matching", side.kind, name, sheet.Tidy(name)))
			}
		}
	}
	im.applicants.remarks, im.institutes.remarks = nil, nil // those on the market's own names
	return im.readAssignments(s, m)
}

func (im *importer) readAssignments(s *sheet.Sheet, m *market.Market) (market.Matching, error) {
	rows, applicant, institute := im.assignmentColumns(s)
	held := make([]bool, m.NumPairs())
	var stray error
	for _, row := range rows {
		a, place := im.resolve(s, row.At(applicant), im.applicants), row.At(institute)
		if !im.institutes.knows(place) && (isBlank(place) || means(place, "unmatched unassigned")) {
			continue
		}
		i := im.resolve(s, place, im.institutes)
		if a < 0 || i < 0 {
			continue
		}
		switch p := m.Find(market.Applicant(a), market.Institute(i)); {
		case p == market.NoPair && stray == nil:
			stray = s.Errorf(place, "%w", &market.NotAPairError{Applicant: im.applicants.list[a], Institute: im.institutes.list[i]})
		case p == market.NoPair:
		case held[p]:
			im.failf(s, place, "%q at %q appears twice", im.applicants.list[a], im.institutes.list[i])
		default:
			held[p] = true
		}
	}
	im.applicants.warn(im.Warn)
	im.institutes.warn(im.Warn)
	if err := cmp.Or(im.failure(), stray); err != nil {
		return nil, err
	}
	return market.MatchingOf(held), nil
}

// assignmentColumns goes by the header, or else takes the first two columns below any titles.
func (im *importer) assignmentColumns(s *sheet.Sheet) (rows []sheet.Row, applicant, institute int) {
	if g := (&grid{Sheet: s}); im.findPairs(g, nil) {
		return im.below(s, g.header), g.applicant, g.institute
	}
	first := slices.IndexFunc(s.Rows, func(row sheet.Row) bool { return im.applicants.knows(row[0]) || len(row) > 1 })
	if first < 0 || slices.ContainsFunc(s.Rows[first:], func(row sheet.Row) bool { return len(row) > 2 }) {
		im.refusef(s, "a matching is a JSON object with the key \"matching\", or a table with the columns \"applicant\" and \"institute\"")
		return nil, 0, 1
	}
	for _, title := range s.Rows[:first] {
		im.skipTitle(s, title)
	}
	return s.Rows[first:], 0, 1
}
