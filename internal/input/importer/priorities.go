package importer

import (
	"fmt"
	"math"
)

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
	im.notef("Each institute%s ranks those who list it by %s, highest first.", which, im.priorityHeading())
}

// priorityHeading returns the attribute of --priority as its table spells it.
func (im *importer) priorityHeading() string {
	column, _ := im.attributeColumn(im.Priority)
	if column < 0 {
		return im.Priority
	}
	return im.attributes.header[column].Text
}

// priorities returns each applicant's priority, which without --priority is the same for all.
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

	s := im.tables.Attributes
	numbers := im.newNumberReader(s)
	blanks := 0
	for a := range priorities {
		row := im.attributes.rows[a]
		if row == nil || isBlank(row.At(column)) {
			priorities[a] = math.Inf(-1)
			blanks++
			continue
		}
		priority, err := numbers.number(row.At(column).Text)
		if err != nil {
			im.failf(s, row.At(column), "the priority: %w", err)
			continue
		}
		priorities[a] = priority
	}
	if blanks > 0 {
		im.warnf(s, "%d applicant(s) have no %s, and rank last", blanks, im.Priority)
	}
	return priorities
}
