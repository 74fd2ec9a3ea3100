package importer

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// attributes are what is known about the applicants. A column is parsed only
// when a quota names it, so that the others cause no warnings.
type attributes struct {
	header sheet.Row          // nil if there is no table, or it could not be read
	rows   map[int]sheet.Row  // by applicant
	parsed map[int]*attribute // by column
}

// An attribute is one column, as values that classes can name.
type attribute struct {
	name    string
	values  *names
	valueOf []int // by applicant; -1 for a blank
}

// readAttributes finds each applicant's row, and may define further applicants.
func (im *importer) readAttributes() {
	s := im.tables.Attributes
	if s == nil {
		return
	}
	index := im.attributesHeader(s)
	if index < 0 {
		im.refusef(s, `attributes need a header, such as "applicant, Gender, Major", `+
			"above rows that name the applicants")
		return
	}
	p := im.newPlan(s, "", index)
	p.pickName(p.freeWhere(func(k int) bool { return k < len(p.header) }), im.applicants.knows)
	p.assign(attributeRole, p.freeWhere(func(k int) bool { return k < len(p.header) })...)
	if im.choose([]*plan{p}) == nil || !im.settleRows(p, im.applicants.knows) {
		return
	}
	im.adopt(p, nil)
	im.dropRepeatedRows(p)
	header := p.header
	im.attributes = attributes{header: header, rows: map[int]sheet.Row{}, parsed: map[int]*attribute{}}
	unknown := im.storeKnownRows(p)

	// While some applicant has no row, an unknown name is likely to be a
	// misspelling. Otherwise it is someone who handed in no list.
	missing := im.applicantsWithoutRow()
	if len(missing) > 0 {
		im.refuseUnmatchedRows(p, unknown, missing)
	} else if len(unknown) > 0 {
		im.addApplicantsWithoutLists(p, unknown)
	}
	im.notef("%s: %s; %d attributes of %d applicants.", s.Name, s.Form, len(header)-1, len(im.attributes.rows))
}

// attributesHeader returns the index of the header, or -1. Its headings may be
// any words, so it is known as the widest row above the first that has an applicant.
func (im *importer) attributesHeader(s *sheet.Sheet) int {
	if index, given := im.givenHeader(s); given {
		return index
	}
	firstApplicant := findHeader(s, im.namesApplicant)
	if firstApplicant <= 0 {
		return -1
	}
	widest := 0
	for k := range firstApplicant {
		if len(s.Rows[k]) > len(s.Rows[widest]) {
			widest = k
		}
	}
	return widest
}

// namesApplicant reports whether a row has a known applicant, in one cell or in two neighbours.
func (im *importer) namesApplicant(row sheet.Row) bool {
	for k, c := range row {
		inTwo := im.applicants.knows(joined(row, []int{k, k + 1})) || im.applicants.knows(joined(row, []int{k + 1, k}))
		if im.applicants.knows(c) || inTwo {
			return true
		}
	}
	return false
}

// storeKnownRows stores the rows of known applicants, and returns the others.
func (im *importer) storeKnownRows(p *plan) (unknown []sheet.Row) {
	s := p.Sheet
	seen := map[int]bool{}
	width := p.width()
	for _, row := range p.body {
		im.checkWidth(s, row, width)
		name := p.nameIn(row)
		if !im.applicants.knows(name) {
			unknown = append(unknown, row)
			continue
		}
		a := im.resolveOnce(s, name, im.applicants, seen)
		if a >= 0 {
			im.attributes.rows[a] = row
		}
	}
	return unknown
}

func (im *importer) applicantsWithoutRow() []string {
	var missing []string
	for a, name := range im.applicants.list {
		if im.attributes.rows[a] == nil {
			missing = append(missing, name)
		}
	}
	return missing
}

// refuseUnmatchedRows records a fault for each row without an applicant, and for each applicant without a row.
func (im *importer) refuseUnmatchedRows(p *plan, unknown []sheet.Row, missing []string) {
	s := p.Sheet
	for _, row := range unknown {
		// The look-up fails, and its fault has the nearest known name.
		im.resolve(s, p.nameIn(row), im.applicants)
	}
	for _, applicant := range missing {
		im.refusef(s, "applicant %q has no row; give one, with blanks if nothing is known", applicant)
	}
}

func (im *importer) addApplicantsWithoutLists(p *plan, rows []sheet.Row) {
	s := p.Sheet
	for _, row := range rows {
		a, isNew := im.introduce(s, p.nameIn(row), im.applicants)
		if isNew {
			im.attributes.rows[a] = row
		}
	}
	first := p.nameIn(rows[0])
	im.warnf(s, "%d applicant(s) have no preferences and will be unmatched, such as %q in row %d",
		len(rows), first.Text, first.Row)
}

// attributeColumn returns the column of an attribute, or -1 with a hint to end the message with.
func (im *importer) attributeColumn(name string) (column int, hint string) {
	if im.tables.Attributes == nil {
		return -1, " (no --attributes were given)"
	}
	var known []string
	for _, c := range im.attributes.header {
		known = append(known, c.Text)
	}
	column = slices.Index(known, name)
	if column < 0 && name != "" {
		column = slices.IndexFunc(known, func(heading string) bool { return looseKey(heading) == looseKey(name) })
	}
	if column < 0 {
		return -1, suggest.Hint(name, slices.Values(known))
	}
	return column, ""
}

// attribute returns a column of the attributes, which it parses on first use.
func (im *importer) attribute(column int) *attribute {
	if im.attributes.parsed[column] == nil {
		im.attributes.parsed[column] = im.parseAttribute(column)
	}
	return im.attributes.parsed[column]
}

// parseAttribute reads a column. Values that differ only in case or spacing are
// one, which is spelt as it is for the first applicant who has it.
func (im *importer) parseAttribute(column int) *attribute {
	s := im.tables.Attributes
	name := im.attributes.header[column].Text
	values := newNames(name)
	valueOf := slices.Repeat([]int{-1}, len(im.applicants.list))
	blanks := 0
	for a := range valueOf {
		row := im.attributes.rows[a]
		switch {
		case row == nil || isBlankValue(row.At(column)):
			blanks++
		case values.knows(row.At(column)):
			valueOf[a] = im.resolve(s, row.At(column), values)
		default:
			valueOf[a], _ = im.introduce(s, row.At(column), values)
		}
	}

	// A form joins ticked boxes with semicolons, and the user may expect a class for each box.
	joined := slices.IndexFunc(values.list, func(value string) bool { return strings.Contains(value, ";") })
	if joined >= 0 {
		im.warnf(s, "%q is one value of %s, and not several", values.list[joined], name)
	}
	values.warnOfSpellings(im.Warn)
	if blanks > 0 {
		im.warnf(s, "%d applicant(s) have no %s, and are in none of its classes", blanks, name)
	}
	return &attribute{name: name, values: values, valueOf: valueOf}
}

// isBlankValue is isBlank for an attribute, where "NA" and "None" can be real values, such as a region or a diet.
func isBlankValue(c sheet.Cell) bool {
	return isBlank(c) && !among(looseKey(c.Text), "na none")
}
