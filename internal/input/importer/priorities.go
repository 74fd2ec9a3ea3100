package importer

import (
	"fmt"
	"math"
)

// listingsByPriority stands in for a table of the institutes' preferences. Each
// institute lists those who list it, by falling priority, and equal priorities tie.
func (im *importer) listingsByPriority() map[int][]listing {
	priorities := im.priorities()
	lists := map[int][]listing{}
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			lists[int(i)] = append(lists[int(i)], listing{other: a, key: -priorities[a]})
		}
	}
	return lists
}

// priorities returns each applicant's priority, which without --priority is the same for all.
func (im *importer) priorities() []float64 {
	priorities := make([]float64, len(im.applicants.list))
	if im.Priority == "" {
		im.notef("The institutes have no preferences, so each ties all who list it; " +
			"--ties lottery draws among them when solving.")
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
	im.notef("Each institute ranks those who list it by %s, highest first.", im.attributes.header[column].Text)
	return priorities
}
