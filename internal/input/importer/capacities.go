package importer

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

type capacityColumns struct {
	name, capacity, min int // min is -1 if there is none
}

// readCapacities defines the institutes.
func (im *importer) readCapacities() {
	s := im.tables.Capacities
	numbers := im.newNumberReader(s)
	columns, header := im.findCapacityColumns(s, numbers)
	if columns.capacity < 0 {
		return
	}
	for _, row := range im.below(s, header) {
		if header >= 0 {
			im.checkWidth(s, s.Rows[header], row)
		} else {
			im.checkWidth(s, make(sheet.Row, 3), row)
		}
		im.addInstitute(s, row, columns, numbers)
	}
	if len(im.institutes.list) == 0 && im.problems == nil {
		im.refusef(s, "there is no institute")
	}
	seats, floors := 0, 0
	for _, institute := range im.spec.Institutes {
		seats += institute.Capacity
		floors += institute.Min
	}
	im.notef("%s: %s; %d institutes with %d seats, of which their mins claim %d.", s.Name, s.Form, len(im.institutes.list), seats, floors)
}

func (im *importer) addInstitute(s *sheet.Sheet, row sheet.Row, columns capacityColumns, numbers *numberReader) {
	id, isNew := im.introduce(s, row.At(columns.name), im.institutes)
	if !isNew {
		if id >= 0 {
			im.failf(s, row.At(columns.name), "institute %q has a row already", im.institutes.list[id])
		}
		return
	}
	institute := market.InstituteSpec{Name: im.institutes.list[id]}
	var err error
	if institute.Capacity, err = numbers.whole(row.At(columns.capacity).Text); err != nil {
		institute.Capacity = market.MaxQuota // so that no quota is blamed as well
		im.failf(s, row.At(columns.capacity), "the capacity of %q: %w", institute.Name, err)
	} else if lower := row.At(columns.min); !isBlank(lower) {
		if institute.Min, err = numbers.bound(lower.Text, institute.Capacity, false); err != nil {
			im.failf(s, lower, "the min of %q: %w", institute.Name, err)
		} else if institute.Min > institute.Capacity {
			im.failf(s, lower, "the min of %q, %d, is above its capacity, %d", institute.Name, institute.Min, institute.Capacity)
		}
	}
	im.spec.Institutes = append(im.spec.Institutes, institute)
}

// findCapacityColumns also returns the index of the header, or -1 if there is none.
func (im *importer) findCapacityColumns(s *sheet.Sheet, numbers *numberReader) (capacityColumns, int) {
	wordy := func(row sheet.Row) bool { return len(row) > 1 && !slices.ContainsFunc(row[1:], numbers.looksNumeric) }
	isMin := func(c sheet.Cell) bool {
		return mentions(c, minWords) && !im.ignored(c) && means(c, strings.Join([]string{minWords, capacityWords, applicantWords, "bound limit of"}, " "))
	}
	isCapacity := func(c sheet.Cell) bool { return mentions(c, capacityWords) && !mentions(c, minWords) }
	header := findHeader(s, func(row sheet.Row) bool { return wordy(row) && slices.ContainsFunc(row, isCapacity) })
	if header < 0 {
		return im.positionalCapacityColumns(s, wordy)
	}
	row, body := s.Rows[header], s.Rows[header+1:]
	candidates := im.columnsWhere(row, func(k int) bool { return means(row[k], "capacity") })
	if len(candidates) != 1 {
		candidates = im.columnsWhere(row, func(k int) bool { return isCapacity(row[k]) })
	}
	if len(candidates) > 1 {
		candidates = slices.DeleteFunc(candidates, func(k int) bool { return columnShare(body, k, numbers.looksNumeric) == 0 })
	}
	if len(candidates) != 1 {
		im.refusef(s, "one column must hold the capacity, and %q could; head it \"capacity\", or use --ignore-column", headings(row, candidates))
		return capacityColumns{capacity: -1}, header
	}
	columns := capacityColumns{capacity: candidates[0], min: slices.IndexFunc(row, isMin)}
	others := im.columnsWhere(row, func(k int) bool { return k != columns.capacity && k != columns.min })
	columns.name = im.nameColumn(s, row, others, body, mentionedIn(im.tables.ApplicantPrefs))
	for _, k := range others {
		if k != columns.name && row[k].Text != "" {
			im.warnf(s, "ignored column %q", row[k].Text)
		}
	}
	return columns, header
}

// positionalCapacityColumns serves a table without a header, or with one in words that are not known here.
func (im *importer) positionalCapacityColumns(s *sheet.Sheet, wordy func(sheet.Row) bool) (capacityColumns, int) {
	first := findHeader(s, func(row sheet.Row) bool { return len(row) > 1 })
	if first < 0 || !wordy(s.Rows[first]) {
		for _, title := range s.Rows[:max(first, 0)] {
			im.skipTitle(s, title)
		}
		s.Rows = s.Rows[max(first, 0):]
		return capacityColumns{0, 1, 2}, -1
	}
	header := s.Rows[first]
	if len(header) > 2 && !mentions(header[2], minWords) {
		im.refusef(s, "no column is headed \"capacity\"")
		return capacityColumns{capacity: -1}, first
	}
	im.warnf(s, "took row %d (%q, %q) for the header", header[0].Row, header[0].Text, header[1].Text)
	return capacityColumns{0, 1, 2}, first
}
