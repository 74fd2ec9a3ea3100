package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// isLabel reports whether a cell heads a column of names.
func isLabel(c sheet.Cell) bool {
	all := words(c.Text)
	return len(all) > 0 && !slices.ContainsFunc(all, func(word string) bool {
		return !among(word, applicantWords, instituteWords, nameWords, clockWords, "number no code email full your address")
	})
}

// headsChoice reports whether a heading asks for a choice: "Choice 1", "Preferences", "2nd".
func (t *prefsTable) headsChoice(c sheet.Cell) bool {
	if t.other.knows(c) {
		return false
	}
	return mentions(c, choiceWords) || t.numbers.ordinals.MatchString(c.Text) && !isDigits(c.Text)
}

// choiceHeader returns the index of a header that asks for choices, or -1.
func (t *prefsTable) choiceHeader() int {
	header := -1
	for k := 0; k < min(len(t.Rows), headerRows) && !t.Headerless; k++ {
		if row := t.Rows[k]; slices.ContainsFunc(row[1:], t.headsChoice) && !slices.ContainsFunc(row[1:], t.other.knows) {
			header = k
		} else if len(row) > 2 || slices.ContainsFunc(row[1:], t.other.knows) {
			break
		}
	}
	return header
}

// listsHeader returns the index of the header, or -1 if there is none.
func (im *importer) listsHeader(t *prefsTable) int {
	first := findHeader(t.Sheet, func(row sheet.Row) bool { return len(row) > 1 })
	if header := t.choiceHeader(); header >= 0 && im.Header != "no" {
		return header
	}
	if first < 0 || im.Header == "no" {
		return -1
	}
	row := t.Rows[first]
	switch {
	case im.Header == "yes" || row[0].Text == "" || isLabel(row[0]) && !t.own.knows(row[0]):
		return first
	case im.isOwn(t)(row[0]) || slices.ContainsFunc(row[1:], func(c sheet.Cell) bool { return len(t.split(c)) > 0 }):
		return -1
	case len(row) > 2 && !slices.ContainsFunc(row[1:], func(c sheet.Cell) bool { return ordinal(c.Text) != int(c.Column-row[0].Column) }):
		im.warnf(t.Sheet, "took row %d for a header, as its cells count up; if it is a list, say --header no", row[0].Row)
		return first
	}
	im.failf(t.Sheet, row[0], "this row names no known %s: it is a header, or its choices are misspelt; say --header yes or --header no", t.other.kind)
	return -1
}

func (im *importer) readLists(t *prefsTable) {
	header := im.listsHeader(t)
	rows, name, choices := im.below(t.Sheet, header), 0, []int(nil)
	width := 1
	if header >= 0 {
		name, choices = im.listColumns(t, t.Rows[header], rows)
		width = len(t.Rows[header])
	} else {
		rows = im.skipListTitles(t, rows)
	}
	seen := map[int]sheet.Row{}
	for _, row := range rows {
		id := im.ownerOf(t, row.At(name))
		if earlier := seen[id]; id >= 0 && earlier != nil {
			im.failf(t.Sheet, row.At(name), "%q has a list in row %d already; keep the one that counts, "+
				"or pick another --name-column; pairs need a column \"rank\" or \"score\"", t.own.list[id], earlier[0].Row)
			continue
		}
		var cells []sheet.Cell
		for _, k := range choices {
			cells = append(cells, row.At(k))
		}
		list := im.readChoices(t, append(cells, row[min(width, len(row)):]...))
		if seen[id] = row; id >= 0 {
			t.lists[id] = list
		}
	}
}

func (im *importer) ownerOf(t *prefsTable, c sheet.Cell) int {
	if t.defines {
		return im.applicantIn(&t.grid, c)
	}
	return im.resolve(t.Sheet, c, t.own)
}

// skipListTitles drops lone cells at the top, unless they may be agents with empty lists.
func (im *importer) skipListTitles(t *prefsTable, rows []sheet.Row) []sheet.Row {
	isOwn := im.isOwn(t)
	for !t.Headerless && im.Header != "no" && len(rows) > 1 && len(rows[0]) == 1 && !isOwn(rows[0][0]) {
		title, name := rows[0][0], rows[len(rows)-1][0].Text
		likeAName := len(strings.Fields(title.Text)) <= len(strings.Fields(name)) && hasDigit(title.Text) == hasDigit(name) && title.Text[0] != '#'
		if t.defines && likeAName && !isLabel(title) && !mentions(title, choiceWords) {
			im.warnf(t.Sheet, "took row %d (%.40q) for an applicant who lists nothing, and not for a title", title.Row, title.Text)
			break
		}
		im.skipTitle(t.Sheet, rows[0])
		rows = rows[1:]
	}
	return rows
}

// listColumns finds the names and the choices, best first, under a header.
func (im *importer) listColumns(t *prefsTable, header sheet.Row, rows []sheet.Row) (name int, choices []int) {
	holdsChoices := func(k int) bool {
		return columnShare(rows, k, func(c sheet.Cell) bool { return t.split(c) != nil }) >= 0.5
	}
	asked := slices.ContainsFunc(header[1:], t.headsChoice)
	isChoice := func(k int) bool {
		if c := header[k]; asked && c.Text != "" {
			return t.headsChoice(c) && !mentions(c, "not least avoid") && (holdsChoices(k) || k > 0 && !mentions(c, "comment reason why note explain"))
		}
		return k > 0 && (!isLabel(header[k]) || holdsChoices(k))
	}
	others := im.columnsWhere(header, func(k int) bool { return !isChoice(k) })
	name = im.nameColumn(t.Sheet, header, others, rows, im.isOwn(t))
	for _, k := range others {
		switch c := header[k]; {
		case k == name || c.Text == "" || isLabel(c) && !mentions(c, instituteWords):
		case holdsChoices(k):
			im.failf(t.Sheet, c, "column %q holds %ss, but is not headed as a choice; head it so, or say --ignore-column %[1]q", c.Text, t.other.kind)
		default:
			im.warnf(t.Sheet, "ignored column %q", c.Text)
		}
	}
	choices = im.columnsWhere(header, func(k int) bool { return k != name && isChoice(k) })
	if asked {
		choices = inOrderOfHeadings(header, choices)
		im.notef("%s: the choices, best first, are in %.300s.", t.Name, fmt.Sprintf("%q", headings(header, choices)))
	}
	return name, choices
}

// inOrderOfHeadings sorts columns whose headings all have numbers of their own, as when "choice 10" stands before "choice 2".
func inOrderOfHeadings(header sheet.Row, columns []int) []int {
	number := func(k int) int { return ordinal(header[k].Text) }
	sorted := slices.SortedStableFunc(slices.Values(columns), func(j, k int) int { return cmp.Compare(number(j), number(k)) })
	for place, k := range sorted {
		if number(k) == 0 || place > 0 && number(k) == number(sorted[place-1]) {
			return columns
		}
	}
	return sorted
}

// split returns the known names in a cell: one, a ranking such as "a;b;c" or "a, b, c", or a tie such as "a=b". It returns nil for anything else.
func (t *prefsTable) split(c sheet.Cell) []sheet.Cell {
	if t.other.knows(c) {
		return []sheet.Cell{c}
	}
	cells := t.pieces(c)
	if slices.ContainsFunc(cells, t.other.knows) {
		return cells
	}
	return nil
}

func (t *prefsTable) pieces(c sheet.Cell) (cells []sheet.Cell) {
	separator := ";"
	if !strings.Contains(c.Text, separator) {
		separator = ","
	}
	for place := range strings.SplitSeq(c.Text, separator) {
		tie := []string{place}
		if !t.other.knows(sheet.Cell{Text: sheet.Tidy(place)}) {
			tie = strings.FieldsFunc(place, func(r rune) bool { return r == '=' || r == '|' })
		}
		for k, name := range tie {
			cells = append(cells, sheet.Cell{Text: sheet.Tidy(name), Row: c.Row, Column: c.Column, Tied: k > 0})
		}
	}
	return cells
}

func (im *importer) readChoices(t *prefsTable, cells []sheet.Cell) (list []listing) {
	key := 0.0
	for _, whole := range cells {
		parts := t.split(whole)
		if parts == nil {
			parts = []sheet.Cell{whole}
		} else if len(parts) > 1 && !t.splitCells {
			t.splitCells = true
			im.warnf(t.Sheet, "read cells such as %.60q as several choices, best first", whole.Text)
		}
		for _, c := range parts {
			if !c.Tied {
				key++
			}
			if isBlank(c) && !t.other.knows(c) {
				continue
			}
			if other := im.resolve(t.Sheet, c, t.other); other >= 0 {
				list = append(list, listing{other, key, c})
			}
		}
	}
	return list
}
