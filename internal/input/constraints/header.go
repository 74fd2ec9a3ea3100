package constraints

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// termKeys returns the headings of the columns that make up a term.
func termKeys() []string {
	return []string{"applicant", "institute", "group", "class", "top", "coefficient"}
}

// allKeys returns every heading that a table may have.
func allKeys() []string { return append([]string{"name", "min", "max"}, termKeys()...) }

// isHeader asks for two known headings, as a title may be one such word, and no table does with fewer.
func isHeader(row sheet.Row) bool {
	known := 0
	for _, c := range row {
		if slices.Contains(allKeys(), strings.ToLower(c.Text)) {
			known++
		}
	}
	return known >= 2
}

// readHeader finds the column of each key.
func (t *table) readHeader(header sheet.Row) error {
	t.header = header
	t.columns = map[string]int{}
	for column, c := range header {
		key := strings.ToLower(c.Text)
		_, repeated := t.columns[key]
		switch {
		case key == "":
			// Such a column may part two others. checkHeadings sees to it that it is empty.
		case repeated:
			return t.Errorf(c, "column %q appears twice", c.Text)
		case slices.Contains(allKeys(), key):
			t.columns[key] = column
		default:
			return t.Errorf(c, "unknown column %q%s", c.Text, suggest.Hint(key, slices.Values(allKeys())))
		}
	}
	if _, found := t.columns["name"]; !found {
		return t.Errorf(header[0], `the header has no column "name"`)
	}
	return nil
}

// checkHeadings refuses a cell under no heading, which is how a stray delimiter shows.
func (t *table) checkHeadings(row sheet.Row) error {
	for column, c := range row {
		if c.Text != "" && t.header.At(column).Text == "" {
			return t.Errorf(c, "%q stands under no heading; is a comma in this row part of a name or a number?", c.Text)
		}
	}
	return nil
}

// cell returns the cell of a row under a key. It is blank if the table has no such column.
func (t *table) cell(row sheet.Row, key string) sheet.Cell {
	column, found := t.columns[key]
	if !found {
		return sheet.Cell{}
	}
	return row.At(column)
}
