package importer

// A table of lists has a row for each agent, with a name and then choices.
// plan_lists.go finds where those stand, and this file reads them.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

func (im *importer) readLists(t *prefsTable, p *plan) {
	rowOf := map[int]sheet.Row{}
	tierOf := p.tierOfColumns()
	for _, row := range p.body {
		name := p.nameIn(row)
		owner := im.ownerIn(t, name)
		if earlier := rowOf[owner]; earlier != nil && !im.mergesRows() {
			im.failf(t.Sheet, name, "%q has a list in row %d already; say --repeated first or --repeated last "+
				"to keep one row, --repeated join or --repeated tie to read them all, "+
				"%s pairs if a column has ranks, or pick another --name-column",
				t.own.list[owner], earlier[0].Row, p.table.shapeFlag())
			continue
		}
		// The choices are read even without an owner, so that their faults are listed too.
		list := im.readChoices(t, p, tierOf, row)
		if owner >= 0 {
			rowOf[owner] = row
			t.lists[owner] = im.mergeLists(t.lists[owner], list)
		}
	}
}

// mergesRows reports whether an agent's several rows make one list, as in pairs that have no rank.
func (im *importer) mergesRows() bool { return im.Repeated == "join" || im.Repeated == "tie" }

// mergeLists adds a row's list to those of its owner's earlier rows: after them, or level with them for "tie".
func (im *importer) mergeLists(earlier, list []listing) []listing {
	if len(earlier) == 0 {
		return list
	}
	if im.Repeated == "join" {
		for k := range list {
			list[k].key += earlier[len(earlier)-1].key
		}
	}
	return append(earlier, list...)
}

// ownerIn returns the id of the agent whose list a cell names, or records a fault and returns -1.
func (im *importer) ownerIn(t *prefsTable, c sheet.Cell) int {
	if t.definesApplicants {
		return im.applicantIn(&t.grid, c)
	}
	return im.instituteIn(&t.grid, c)
}

// tierOfColumns returns the tier of each column, or -1 for one that holds no choices.
func (p *plan) tierOfColumns() []int {
	tierOf := slices.Repeat([]int{-1}, len(p.roles))
	for tier, columns := range p.tiers {
		for _, k := range columns {
			tierOf[k] = tier
		}
	}
	return tierOf
}

// readChoices reads the list in a row. It takes time in proportion to the row, however wide others are.
func (im *importer) readChoices(t *prefsTable, p *plan, tierOf []int, row sheet.Row) []listing {
	var columns []int
	for k := range row {
		if tierOf[k] >= 0 {
			columns = append(columns, k)
		}
	}
	slices.SortStableFunc(columns, func(j, k int) int { return tierOf[j] - tierOf[k] })

	var list []listing
	key := 0.0
	for position, k := range columns {
		choices := im.splitChoices(t, row[k], p.roles[k] == Tier)
		if position > 0 && tierOf[k] == tierOf[columns[position-1]] {
			choices[0].Tied = true
		}
		for _, c := range choices {
			if !c.Tied {
				key++
			}
			// An agent may really be called "NA".
			if isBlank(c) && !t.other.knows(c) {
				continue
			}
			other := im.resolveChoice(t, c)
			if other >= 0 {
				list = append(list, listing{other: other, key: key, cell: c})
			}
		}
	}
	return list
}

// resolveChoice is resolve, with advice for words that are like no name, as "No preference" is.
func (im *importer) resolveChoice(t *prefsTable, c sheet.Cell) int {
	if !t.other.knows(c) && im.numFaults() < maxListed && !t.other.isNear(c) {
		im.failf(t.Sheet, c, "unknown %s %q; if that answer means no choice, say --blank %[2]q", t.other.kind, c.Text)
		return -1
	}
	return im.resolve(t.Sheet, c, t.other)
}

// splitChoices returns the choices in a cell, which is at least one, though perhaps a blank.
func (im *importer) splitChoices(t *prefsTable, cell sheet.Cell, allTied bool) []sheet.Cell {
	choices := t.choicesInCell(cell)
	if choices == nil {
		// The cell is blank, or will be reported whole as an unknown name.
		return []sheet.Cell{cell}
	}
	if allTied {
		for k := 1; k < len(choices); k++ {
			choices[k].Tied = true
		}
	} else if len(choices) > 1 && !t.warnedOfSplit {
		t.warnedOfSplit = true
		im.warnf(t.Sheet, "read cells such as %.60q as several choices, best first; with --tier-columns they tie", cell.Text)
	}
	return choices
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

// holdsSeveralChoices reports whether a cell holds a ranking, which is more than one tie.
func (t *prefsTable) holdsSeveralChoices(c sheet.Cell) bool {
	choices := t.choicesInCell(c)
	return len(choices) > 1 && slices.ContainsFunc(choices[1:], func(choice sheet.Cell) bool { return !choice.Tied })
}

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
