package importer

// Some rows and cells are set aside before a table is planned, so that they are no evidence either.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// transpose turns the rows of some tables into columns.
func (t Tables) transpose(which []Table) error {
	for _, name := range slices.Compact(slices.Sorted(slices.Values(which))) {
		s := t.byName()[name]
		if s == nil {
			return fmt.Errorf("--transpose: %q is none of the tables given; name one by its flag, as in --transpose %s",
				name, CapacitiesTable)
		}
		turned, err := s.Transposed()
		if err != nil {
			return err
		}
		*s = *turned
	}
	return nil
}

// prepareTables sets aside what flags or a tool's own marks say is not data.
func (im *importer) prepareTables() {
	for _, a := range im.Roles {
		if a.Role == UnusedRow || a.Role == KeptRow {
			im.applyRowFlag(a)
		}
	}
	for _, s := range im.tables.byName() {
		if s != nil {
			s.Rows = slices.DeleteFunc(s.Rows, isFence)
		}
	}
	t := im.tables
	for _, s := range []*sheet.Sheet{t.ApplicantPrefs, t.InstitutePrefs, t.GroupPrefs, t.Attributes} {
		if s != nil {
			im.setAsideQualtricsRows(s)
		}
		if s != nil && s != t.Attributes {
			im.blankOut(s)
		}
	}
}

// isFence reports whether a row opens or closes a block of Markdown, from which the table was copied.
func isFence(row sheet.Row) bool { return len(row) == 1 && strings.HasPrefix(row[0].Text, "```") }

// applyRowFlag checks that the rows of --ignore-row or --keep-row are there, and removes those to ignore.
func (im *importer) applyRowFlag(a Assignment) {
	table := cmp.Or(a.Table, a.Role.usualTable())
	s := im.tables.byName()[table]
	if s == nil {
		return
	}
	for _, text := range rowNumbers(a) {
		number, _ := strconv.Atoi(text)
		k := slices.IndexFunc(s.Rows, func(row sheet.Row) bool { return int(row[0].Row) == number })
		if k < 0 {
			im.refusef(s, "%v: there is nothing in row %s", a, text)
			return
		}
		if a.Role == UnusedRow {
			im.notef("%s: row %d (%.40q) is skipped.", s.Name, number, firstFilled(s.Rows[k]).Text)
			s.Rows = slices.Delete(s.Rows, k, k+1)
		}
	}
	im.used[a] = true
}

func rowNumbers(a Assignment) []string {
	return strings.Split(strings.ReplaceAll(a.Where, " ", ""), ",")
}

// setAsideQualtricsRows removes two of the three rows that Qualtrics puts on top:
// the questions' codes, and their ids for import. The questions' texts between them are the header.
func (im *importer) setAsideQualtricsRows(s *sheet.Sheet) {
	const ids = 2
	if len(s.Rows) <= ids || !strings.HasPrefix(s.Rows[ids][0].Text, "{") ||
		!strings.Contains(s.Rows[ids][0].Text, "ImportId") {
		return
	}
	im.notef("%s: rows %d and %d hold the codes of Qualtrics, and are skipped.",
		s.Name, s.Rows[0][0].Row, s.Rows[ids][0].Row)
	s.Rows = slices.Concat(s.Rows[1:ids], s.Rows[ids+1:])
}

// blankOut replaces the answers that --blank names by a dash, which is a blank that keeps its row's length.
func (im *importer) blankOut(s *sheet.Sheet) {
	for _, blank := range im.Blanks {
		for _, row := range s.Rows {
			for k := range row {
				if strings.EqualFold(row[k].Text, sheet.Tidy(blank)) && blank != "" {
					row[k].Text = "-"
				}
			}
		}
	}
}

// dropRepeatedRows keeps one row for each name, as --repeated says. People often send a form twice.
func (im *importer) dropRepeatedRows(p *plan) {
	if im.Repeated == "" || im.mergesRows() || p.shape == Pairs {
		return
	}
	kept := map[string]sheet.Row{}
	for _, row := range p.body {
		if name := canonical(p.nameIn(row).Text); kept[name] == nil || im.Repeated == "last" {
			kept[name] = row
		}
	}
	before := len(p.body)
	p.body = slices.DeleteFunc(slices.Clone(p.body), func(row sheet.Row) bool {
		name := canonical(p.nameIn(row).Text)
		return name != "" && &kept[name][0] != &row[0]
	})
	if len(p.body) < before {
		im.notef("%s: skipped %d row(s) that repeat a name, and kept the %s of each.",
			p.Name, before-len(p.body), im.Repeated)
	}
}
