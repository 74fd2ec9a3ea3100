package importer

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// attributes are what is known about the applicants.
type attributes struct {
	header sheet.Row
	rows   map[int]sheet.Row // by applicant
	parsed map[int]*attribute
}

// An attribute is one column, as values that classes can name.
type attribute struct {
	name   string
	values *names
	of     []int // by applicant; -1 for a blank
}

func (im *importer) readAttributes() {
	s := im.tables.Attributes
	if s == nil {
		return
	}
	// The header is the widest of the rows above the first that has an applicant.
	body := findHeader(s, func(row sheet.Row) bool { return slices.ContainsFunc(row, im.applicants.knows) })
	header := 0
	for k := range body {
		if len(s.Rows[k]) > len(s.Rows[header]) {
			header = k
		}
	}
	if body <= 0 {
		im.refusef(s, "attributes need a header, such as \"applicant, Gender, Major\", above rows that name the applicants")
		return
	}
	im.attributes = attributes{s.Rows[header], map[int]sheet.Row{}, map[int]*attribute{}}
	rows := im.below(s, header)
	name := im.nameColumn(s, s.Rows[header], im.columnsWhere(s.Rows[header], func(int) bool { return true }), rows, im.applicants.knows)
	strangers := im.fileAttributes(s, rows, name)
	var missing []string
	for a, name := range im.applicants.list {
		if im.attributes.rows[a] == nil {
			missing = append(missing, name)
		}
	}
	im.settleStrangers(s, strangers, name, missing)
	im.notef("%s: %s; %d attributes of %d applicants.", s.Name, s.Form, len(im.attributes.header)-1, len(im.attributes.rows))
}

// fileAttributes stores the rows of known applicants, and returns the others.
func (im *importer) fileAttributes(s *sheet.Sheet, rows []sheet.Row, name int) (strangers []sheet.Row) {
	seen := map[int]bool{}
	for _, row := range rows {
		im.checkWidth(s, im.attributes.header, row)
		if c := row.At(name); !im.applicants.knows(c) {
			strangers = append(strangers, row)
		} else if a := im.once(s, c, im.resolve(s, c, im.applicants), seen); a >= 0 {
			im.attributes.rows[a] = row
		}
	}
	return strangers
}

// settleStrangers takes unknown names for misspellings while some applicant
// has no row, and otherwise for people on the roll who handed in no list.
func (im *importer) settleStrangers(s *sheet.Sheet, strangers []sheet.Row, name int, missing []string) {
	for _, row := range strangers {
		if len(missing) > 0 {
			im.resolve(s, row.At(name), im.applicants)
		} else if a, isNew := im.introduce(s, row.At(name), im.applicants); isNew {
			im.attributes.rows[a] = row
		}
	}
	if len(missing) == 0 && len(strangers) > 0 {
		first := strangers[0].At(name)
		im.warnf(s, "%d applicant(s) have no preferences and will be unmatched, such as %q in row %d", len(strangers), first.Text, first.Row)
	}
	for _, applicant := range missing {
		im.refusef(s, "applicant %q has no row; give one, with blanks if nothing is known", applicant)
	}
}

// attributeColumn returns the index of a column of the attributes, or -1 with a remark for the message.
func (im *importer) attributeColumn(name string) (column int, remark string) {
	if im.tables.Attributes == nil {
		return -1, " (no --attributes were given)"
	}
	var headings []string
	for _, c := range im.attributes.header {
		headings = append(headings, c.Text)
	}
	if column = slices.Index(headings, name); column < 0 {
		column = slices.IndexFunc(headings, func(heading string) bool { return name != "" && looseKey(heading) == looseKey(name) })
	}
	if column < 0 {
		return -1, suggest.Hint(name, slices.Values(headings))
	}
	return column, ""
}

// attribute reads a column. Values that differ only in case or spacing are one.
func (im *importer) attribute(column int) *attribute {
	if parsed := im.attributes.parsed[column]; parsed != nil {
		return parsed
	}
	s, name := im.tables.Attributes, im.attributes.header[column].Text
	parsed, blanks := &attribute{name, newNames(name), slices.Repeat([]int{-1}, len(im.applicants.list))}, 0
	for a := range parsed.of {
		row := im.attributes.rows[a]
		switch {
		case row == nil || isBlank(row.At(column)) && !among(looseKey(row.At(column).Text), "na none"): // those two can be real values
			blanks++
		case parsed.values.knows(row.At(column)):
			parsed.of[a] = im.resolve(s, row.At(column), parsed.values)
		default:
			parsed.of[a], _ = im.introduce(s, row.At(column), parsed.values)
		}
	}
	if k := slices.IndexFunc(parsed.values.list, func(value string) bool { return strings.Contains(value, ";") }); k >= 0 {
		im.warnf(s, "%q is one value of %s, and not several", parsed.values.list[k], name)
	}
	if parsed.values.warn(im.Warn); blanks > 0 {
		im.warnf(s, "%d applicant(s) have no %s, and are in none of its classes", blanks, name)
	}
	im.attributes.parsed[column] = parsed
	return parsed
}

// priorities returns each applicant's priority, which without --priority is the same for all.
func (im *importer) priorities() []float64 {
	priorities := make([]float64, len(im.applicants.list))
	if im.Priority == "" {
		im.notef("The institutes have no preferences, so each ties all who list it; --ties lottery draws among them when solving.")
		return priorities
	}
	column, remark := im.attributeColumn(im.Priority)
	if column < 0 {
		im.add(fmt.Errorf("--priority: unknown attribute %q%s", im.Priority, remark))
		return priorities
	}
	s := im.tables.Attributes
	numbers, blanks := im.newNumberReader(s), 0
	for a := range priorities {
		var err error
		if row := im.attributes.rows[a]; row == nil || isBlank(row.At(column)) {
			priorities[a], blanks = math.Inf(-1), blanks+1
		} else if priorities[a], err = numbers.number(row.At(column).Text); err != nil {
			im.failf(s, row.At(column), "the priority: %w", err)
		}
	}
	if blanks > 0 {
		im.warnf(s, "%d applicant(s) have no %s, and rank last", blanks, im.Priority)
	}
	im.notef("Each institute ranks those who list it by %s, highest first.", im.attributes.header[column].Text)
	return priorities
}
