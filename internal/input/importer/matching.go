package importer

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// peekSize is how many bytes are searched for the brace that opens a JSON
// matching. Only white space can come before it, so one buffer's worth is ample.
const peekSize = 4096

// ReadMatching reads a matching of m from JSON, or from a table with the
// columns "applicant" and "institute", in which a blank institute means
// unmatched. Its errors are as those of [format.ReadMatching].
func ReadMatching(
	ctx context.Context, src format.Source, opts sheet.Options, m *market.Market,
) (market.Matching, error) {
	buffered := bufio.NewReaderSize(src.Reader, peekSize)
	src.Reader = buffered
	head, err := buffered.Peek(peekSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, &format.Error{File: src.Name, Err: err}
	}
	// An error in decoding is dropped here, as whatever reads the whole file meets it again.
	text, _ := io.ReadAll(textio.NewReader(bytes.NewReader(head), src.Encoding))
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return format.ReadMatching(ctx, src, m)
	}

	// That is the sheet with the matching in a workbook that csm wrote.
	opts.Preferred = "assignments"
	opts.NULInNames = true
	s, err := sheet.Read(ctx, src, opts)
	if err != nil {
		return nil, err
	}
	im := newImporter(ctx, Tables{}, Options{Warn: src.Warn})
	if err := im.defineAgentsOf(m); err != nil {
		return nil, sheet.Locate(s.Name, err)
	}
	return im.readAssignments(s, m)
}

// defineAgentsOf makes the names of a market known, with its own numbers as
// their ids. It fails if two names are the same once a table has tidied them.
func (im *importer) defineAgentsOf(m *market.Market) error {
	for a := range m.Applicants() {
		im.applicants.define(m.ApplicantName(a))
	}
	for i := range m.Institutes() {
		im.institutes.define(m.InstituteName(i))
	}
	for _, side := range []*names{im.applicants, im.institutes} {
		// That the market has similar names is no news about the matching.
		side.remarks = nil
		for _, name := range side.list {
			tidy := sheet.Tidy(name)
			_, taken := side.exact[tidy]
			if tidy != name && taken {
				return fmt.Errorf("a table cannot tell the %ss %+q and %+q apart; use a JSON matching",
					side.kind, name, tidy)
			}
		}
	}
	return nil
}

// readAssignments reads a matching from a table that has a row for each place.
func (im *importer) readAssignments(s *sheet.Sheet, m *market.Market) (market.Matching, error) {
	rows, applicantColumn, instituteColumn := im.assignmentColumns(s)
	held := make([]bool, m.NumPairs())
	var notAPair error // for the first row whose agents do not list each other
	for _, row := range rows {
		a := im.resolve(s, row.At(applicantColumn), im.applicants)
		c := row.At(instituteColumn)
		if im.saysUnmatched(c) {
			continue
		}
		i := im.resolve(s, c, im.institutes)
		if a < 0 || i < 0 {
			continue
		}
		applicant := im.applicants.list[a]
		institute := im.institutes.list[i]
		p := m.Find(market.Applicant(a), market.Institute(i))
		switch {
		case p == market.NoPair:
			if notAPair == nil {
				notAPair = s.Errorf(c, "%w", &market.NotAPairError{Applicant: applicant, Institute: institute})
			}
		case held[p]:
			im.failf(s, c, "%q at %q appears twice", applicant, institute)
		default:
			held[p] = true
		}
	}
	im.applicants.warnOfSpellings(im.Warn)
	im.institutes.warnOfSpellings(im.Warn)

	// A NotAPairError is a verdict on the matching, so it is given only for a file without faults.
	if err := im.err(); err != nil {
		return nil, err
	}
	if notAPair != nil {
		return nil, notAPair
	}
	return market.MatchingOf(held), nil
}

// saysUnmatched reports whether a cell in the column of institutes stands for none.
func (im *importer) saysUnmatched(c sheet.Cell) bool {
	return !im.institutes.knows(c) && (isBlank(c) || means(c, "unmatched unassigned"))
}

// assignmentColumns goes by the header, or else takes the first two columns below any titles.
func (im *importer) assignmentColumns(s *sheet.Sheet) (rows []sheet.Row, applicant, institute int) {
	g := &grid{Sheet: s, institutes: im.institutes}
	if p := im.planPairsByHeadings(g, nil); p != nil && len(p.name) == 1 {
		im.warnOfSkippedRows(p)
		return p.body, p.name[0], p.column(Institute)
	}

	isAssignment := func(row sheet.Row) bool { return im.applicants.knows(row[0]) || len(row) > 1 }
	isTooWide := func(row sheet.Row) bool { return len(row) > 2 }
	first := slices.IndexFunc(s.Rows, isAssignment)
	if first < 0 || slices.ContainsFunc(s.Rows[first:], isTooWide) {
		im.refusef(s, `a matching is a JSON object with the key "matching", `+
			`or a table with the columns "applicant" and "institute"`)
		return nil, 0, 1
	}
	im.skipTitles(s, s.Rows[:first])
	return s.Rows[first:], 0, 1
}
