package importer

// Each row of the table of quotas is read as a rule. classes.go then applies the rules to the institutes.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// every stands for "*": every institute, or every value.
const every = -1

// A rule is one row of the table of quotas.
type rule struct {
	institute int    // an id, or every
	terms     []term // by rising column, so that the order in which they are written does not matter

	class        sheet.Cell // the terms as they are written
	lower, upper sheet.Cell // still text, as a share depends on the institute's capacity
}

// A term is one part of a class, such as "Gender=Female" or "Major=*".
type term struct {
	attribute *attribute
	column    int // of the attribute
	value     int // the id of the value that it asks for, or every to make a class of each
}

// quotaColumns are the columns of the table of quotas. One of min and max may be -1.
type quotaColumns struct {
	institute, class, min, max int
}

// readQuotas gives the institutes their classes.
func (im *importer) readQuotas() {
	s := im.tables.Quotas
	if s == nil {
		return
	}
	// If the attributes could not be read, each rule would only repeat that fault.
	if im.tables.Attributes != nil && im.attributes.header == nil {
		return
	}
	rules := im.readRules(s)
	im.makeClasses(s, rules)
	im.notef("%s: %s; %d rules.", s.Name, s.Form, len(rules))
}

// readRules returns the rules of the rows whose names are all known.
func (im *importer) readRules(s *sheet.Sheet) []rule {
	index, columns, ok := im.findQuotaColumns(s)
	if !ok {
		return nil
	}
	header := s.Rows[index]
	var rules []rule
	for _, row := range im.body(s, index) {
		im.checkWidth(s, row, len(header))
		r := rule{
			institute: every,
			class:     row.At(columns.class),
			lower:     boundCell(header, row, columns.min),
			upper:     boundCell(header, row, columns.max),
		}
		instituteKnown := true
		if c := row.At(columns.institute); c.Text != "*" {
			r.institute = im.resolve(s, c, im.institutes)
			instituteKnown = r.institute >= 0
		}
		r.terms = im.readTerms(s, r.class)
		if instituteKnown && r.terms != nil {
			rules = append(rules, r)
		}
	}
	return rules
}

// findQuotaColumns returns the index of the header and its columns, and reports whether it found them.
func (im *importer) findQuotaColumns(s *sheet.Sheet) (index int, columns quotaColumns, ok bool) {
	const classWords = "class group category rule"
	index = findHeader(s, func(row sheet.Row) bool {
		return columnMeaning(row, classWords) >= 0 && columnMeaning(row, instituteWords) >= 0
	})
	if index < 0 {
		im.refusef(s, `quotas need a header with the columns "institute", "class", "min" and "max"`)
		return -1, quotaColumns{}, false
	}
	header := s.Rows[index]
	columns = quotaColumns{
		institute: columnMeaning(header, instituteWords),
		class:     columnMeaning(header, classWords),
		min:       columnMentioning(header, minWords),
		max:       columnMentioning(header, maxWords),
	}
	if columns.min < 0 && columns.max < 0 {
		im.refusef(s, `quotas need a column "min" or "max"`)
		return -1, quotaColumns{}, false
	}

	used := []int{columns.institute, columns.class, columns.min, columns.max}
	for k, heading := range header {
		if !slices.Contains(used, k) && heading.Text != "" && !im.ignored(heading) {
			im.warnOfIgnoredColumn(s, heading)
		}
	}
	return index, columns, true
}

// boundCell returns the cell of a bound. Under a heading such as "max %", it reads "50" as "50%".
func boundCell(header, row sheet.Row, column int) sheet.Cell {
	heading := header.At(column)
	inPercent := strings.Contains(heading.Text, "%") || mentions(heading, "percent pct")
	c := row.At(column)
	if inPercent && !isBlank(c) && !strings.HasSuffix(c.Text, "%") {
		c.Text += "%"
	}
	return c
}

// readTerms reads a class such as "Gender=Female & Major=*", or records a fault and returns nil.
func (im *importer) readTerms(s *sheet.Sheet, class sheet.Cell) []term {
	var terms []term
	for _, text := range splitTerms(class.Text) {
		t, ok := im.readTerm(s, class, text)
		if !ok {
			return nil
		}
		terms = append(terms, t)
	}
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(a.column, b.column) })
	return terms
}

// splitTerms cuts a class at each "&" that starts a term. One that no "=" follows belongs to a value, such as "R&D".
func splitTerms(class string) []string {
	var texts []string
	for k, piece := range strings.Split(class, "&") {
		if k > 0 && !strings.Contains(piece, "=") {
			texts[len(texts)-1] += "&" + piece
		} else {
			texts = append(texts, piece)
		}
	}
	return texts
}

// readTerm reads the text of one term of a class, and reports whether it could.
func (im *importer) readTerm(s *sheet.Sheet, class sheet.Cell, text string) (term, bool) {
	name, value, hasEquals := strings.Cut(text, "=")
	name = sheet.Tidy(name)
	value = sheet.Tidy(value)

	column, hint := im.attributeColumn(name)
	isComparison := column < 0 && strings.ContainsAny(name, "<>!")
	if !hasEquals || isComparison {
		im.failf(s, class, "a class is written like Gender=Female, Major=* or Gender=Female & Major=ME, "+
			"without comparisons, and not like %q", class.Text)
		return term{}, false
	}
	if column < 0 {
		im.failf(s, class, "unknown attribute %q%s", name, hint)
		return term{}, false
	}

	t := term{attribute: im.attribute(column), column: column, value: every}
	if value == "*" {
		return t, true
	}
	valueCell := sheet.Cell{Text: value, Row: class.Row, Column: class.Column}
	t.value = im.resolve(s, valueCell, t.attribute.values)
	return t, t.value >= 0
}
