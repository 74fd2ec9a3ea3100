package importer

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// lowIsGoodWords head a column in which the least number may well be the best.
const lowIsGoodWords = "rank ranking ranked position pos order place placing standing lottery draw ticket " +
	"queue waitlist sequence tier timestamp date submitted"

// listingsByPriority stands in for a table of the institutes' preferences. Each
// institute lists those who list it, by falling priority, and equal priorities tie.
// Those in groups are left out, as their groups rank for them.
func (im *importer) listingsByPriority() map[int][]listing {
	if len(im.groups.list) > 0 && len(im.ungrouped()) == 0 {
		return nil
	}
	priorities := im.priorities()
	im.noteStandIn()
	lists := map[int][]listing{}
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			if im.groupOf[i] < 0 {
				lists[int(i)] = append(lists[int(i)], listing{other: a, key: -priorities[a]})
			}
		}
	}
	return lists
}

// noteStandIn says how the institutes without preferences rank.
func (im *importer) noteStandIn() {
	which := ""
	if len(im.groups.list) > 0 {
		which = " outside the groups"
	}
	if im.Priority == "" {
		im.notef("The institutes%s have no preferences, so each ties all who list it; "+
			"--ties lottery draws among them when solving.", which)
		return
	}
	im.notef("Each institute%s ranks those who list it by %s.", which, im.priorityRule())
}

// priorityRule returns a phrase such as "Grade, highest first", with the attribute as its table spells it.
func (im *importer) priorityRule() string {
	heading := im.Priority
	column, _ := im.attributeColumn(im.Priority)
	if column >= 0 {
		heading = im.attributes.header[column].Text
	}
	return fmt.Sprintf("%s, %s first", heading, cmp.Or(im.PriorityOrder, "highest"))
}

// priorities returns each applicant's priority, which without --priority is the same for all.
// The greatest comes first, whatever --priority-order says of the column.
func (im *importer) priorities() []float64 {
	if im.priorityOf == nil {
		im.priorityOf = im.readPriorities()
	}
	return im.priorityOf
}

func (im *importer) readPriorities() []float64 {
	priorities := make([]float64, len(im.applicants.list))
	if im.Priority == "" {
		return priorities
	}
	column, hint := im.attributeColumn(im.Priority)
	if column < 0 {
		im.addFault(fmt.Errorf("--priority: unknown attribute %q%s", im.Priority, hint))
		return priorities
	}

	heading := im.attributes.header[column]
	owners, cells := im.filledAttribute(column)
	faultsBefore := im.numFaults()
	values := im.priorityValues(heading, cells)
	if im.numFaults() > faultsBefore {
		return priorities
	}

	// A blank comes last in either direction.
	for a := range priorities {
		priorities[a] = math.Inf(-1)
	}
	for k, a := range owners {
		if im.leastComesFirst() {
			values[k] = -values[k]
		}
		priorities[a] = values[k]
	}
	if blanks := len(priorities) - len(owners); blanks > 0 {
		im.warnf(im.tables.Attributes, "%d applicant(s) have no %s, and rank last", blanks, im.Priority)
	}
	im.noteFirstAndLast(heading, owners, cells, values)
	return priorities
}

func (im *importer) leastComesFirst() bool {
	return im.PriorityOrder == "lowest" || im.PriorityOrder == "earliest"
}

// filledAttribute returns the cells of an attribute that are not blank, and the applicant of each.
func (im *importer) filledAttribute(column int) (owners []int, cells []sheet.Cell) {
	for a := range im.applicants.list {
		row := im.attributes.rows[a]
		if row != nil && !isBlank(row.At(column)) {
			owners = append(owners, a)
			cells = append(cells, im.tables.Attributes.InFull(row.At(column)))
		}
	}
	return owners, cells
}

// priorityValues returns a number for each cell, which rises with its number or its date, or records a fault.
func (im *importer) priorityValues(heading sheet.Cell, cells []sheet.Cell) []float64 {
	s := im.tables.Attributes
	dates := newDateReader()
	if dates.mostlyDates(cells) {
		if im.PriorityOrder != "earliest" && im.PriorityOrder != "latest" {
			im.refusef(s, "column %q holds dates or times; say who comes first with "+
				"--priority-order earliest or --priority-order latest", heading.Text)
			return nil
		}
		return im.readDates(s, dates, cells)
	}

	if im.DateOrder != "" {
		im.warnf(s, "--date-order has no effect, as column %q holds no dates", heading.Text)
	}
	if im.PriorityOrder == "" && mentions(heading, lowIsGoodWords) {
		im.refusef(s, "in a column headed %q the lowest number may be the best; say who comes first with "+
			"--priority-order lowest or --priority-order highest", heading.Text)
		return nil
	}
	// Points of priority are as common as a "priority 1", so this heading alone does not stop the import.
	mayBeRank := mentions(heading, "priority") || numbersEveryone(cells)
	if im.PriorityOrder == "" && mayBeRank && !mentions(heading, "point score") {
		im.warnf(s, "the highest %s comes first; if 1 is the best, say --priority-order lowest", heading.Text)
	}
	return im.priorityNumbers(cells)
}

// numbersEveryone reports whether some cells hold each number from 1 to their count, as a ranking does.
func numbersEveryone(cells []sheet.Cell) bool {
	const fewest = 4 // a few marks are often 1, 2 and 3
	seen := map[int]bool{}
	for _, c := range cells {
		if number, err := strconv.Atoi(c.Text); err == nil && 1 <= number && number <= len(cells) {
			seen[number] = true
		}
	}
	return len(cells) >= fewest && len(seen) == len(cells)
}

func (im *importer) priorityNumbers(cells []sheet.Cell) []float64 {
	s := im.tables.Attributes
	numbers := im.newNumberReader(s)
	read := numbers.number
	// An ordinal such as "1st" says that low is good, and so is no number in the other direction.
	if im.leastComesFirst() {
		read = numbers.rank
	}
	values := make([]float64, len(cells))
	for k, c := range cells {
		value, err := read(c.Text)
		if err != nil {
			im.failf(s, c, "the priority: %w", err)
		}
		values[k] = value
	}
	return values
}

// noteFirstAndLast names both ends of the order, at which a reader sees at once if it is upside down.
func (im *importer) noteFirstAndLast(heading sheet.Cell, owners []int, cells []sheet.Cell, priorities []float64) {
	if len(priorities) == 0 {
		return
	}
	describe := func(priority float64) string {
		k := slices.Index(priorities, priority)
		equals := 0
		for _, other := range priorities[k+1:] {
			if other == priority {
				equals++
			}
		}
		name := im.applicants.list[owners[k]]
		if equals > 0 {
			return fmt.Sprintf("%q (%s, tied with %d more)", name, cells[k].Text, equals)
		}
		return fmt.Sprintf("%q (%s)", name, cells[k].Text)
	}
	best := slices.Max(priorities)
	worst := slices.Min(priorities)
	if best == worst {
		im.notef("All who have a value for %s have the same, %s.", heading.Text, cells[0].Text)
		return
	}
	im.notef("By %s, %s comes first and %s last.", heading.Text, describe(best), describe(worst))
}
