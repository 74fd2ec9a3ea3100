package importer

// A table of lists has a row for each agent, with a name and then choices.
// listlayout.go finds where those stand, and this file reads them.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

func (im *importer) readLists(t *prefsTable) {
	layout, rows := im.findListLayout(t)
	rowOf := map[int]sheet.Row{}
	for _, row := range rows {
		name := row.At(layout.name)
		owner := im.ownerIn(t, name)
		if earlier := rowOf[owner]; earlier != nil {
			im.failf(t.Sheet, name, "%q has a list in row %d already; keep the one that counts, "+
				`or pick another --name-column; pairs need a column "rank" or "score"`,
				t.own.list[owner], earlier[0].Row)
			continue
		}
		// The choices are read even without an owner, so that their faults are listed too.
		list := im.readChoices(t, layout.choicesIn(row))
		if owner >= 0 {
			rowOf[owner] = row
			t.lists[owner] = list
		}
	}
}

// ownerIn returns the id of the agent whose list a cell names, or records a fault and returns -1.
func (im *importer) ownerIn(t *prefsTable, c sheet.Cell) int {
	if t.definesApplicants {
		return im.applicantIn(&t.grid, c)
	}
	return im.instituteIn(&t.grid, c)
}

// readChoices reads one list from its cells, best first.
func (im *importer) readChoices(t *prefsTable, cells []sheet.Cell) []listing {
	var list []listing
	key := 0.0
	for _, cell := range cells {
		choices := t.choicesInCell(cell)
		if choices == nil {
			// The cell is blank, or will be reported whole as an unknown name.
			choices = []sheet.Cell{cell}
		}
		if len(choices) > 1 && !t.warnedOfSplit {
			t.warnedOfSplit = true
			im.warnf(t.Sheet, "read cells such as %.60q as several choices, best first", cell.Text)
		}
		for _, c := range choices {
			if !c.Tied {
				key++
			}
			// An agent may really be called "NA".
			if isBlank(c) && !t.other.knows(c) {
				continue
			}
			other := im.resolve(t.Sheet, c, t.other)
			if other >= 0 {
				list = append(list, listing{other: other, key: key, cell: c})
			}
		}
	}
	return list
}

// choicesInCell returns the choices in a cell: one, a ranking such as "a;b;c"
// or "a, b, c", or a tie such as "a=b". It returns nil if none of them is known.
func (t *prefsTable) choicesInCell(c sheet.Cell) []sheet.Cell {
	if t.other.knows(c) {
		return []sheet.Cell{c}
	}
	choices := t.splitCell(c)
	if slices.ContainsFunc(choices, t.other.knows) {
		return choices
	}
	return nil
}

// holdsChoice reports whether a cell has a known name of the other side in it.
func (t *prefsTable) holdsChoice(c sheet.Cell) bool { return t.choicesInCell(c) != nil }

// splitCell cuts a cell at its semicolons, or at its commas if it has none. It
// then cuts each part into a tie at "=" or "|", unless the part is a name as it stands.
func (t *prefsTable) splitCell(c sheet.Cell) []sheet.Cell {
	separator := ","
	if strings.Contains(c.Text, ";") {
		separator = ";"
	}
	var choices []sheet.Cell
	for part := range strings.SplitSeq(c.Text, separator) {
		tie := []string{part}
		if !t.other.knows(sheet.Cell{Text: sheet.Tidy(part)}) {
			tie = strings.FieldsFunc(part, func(r rune) bool { return r == '=' || r == '|' })
		}
		for k, name := range tie {
			choices = append(choices, sheet.Cell{Text: sheet.Tidy(name), Row: c.Row, Column: c.Column, Tied: k > 0})
		}
	}
	return choices
}
