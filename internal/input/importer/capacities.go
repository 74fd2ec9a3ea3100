package importer

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// A capacityLayout says where things stand in the table of capacities.
type capacityLayout struct {
	header              int // the index of that row, or -1 if there is none
	width               int // how many cells a row may have
	name, capacity, min int // columns; min is -1 if there is none
}

// readCapacities defines the institutes.
func (im *importer) readCapacities() {
	s := im.tables.Capacities
	numbers := im.newNumberReader(s)
	layout, ok := im.findCapacityLayout(s, numbers)
	if !ok {
		return
	}
	for _, row := range im.body(s, layout.header) {
		im.checkWidth(s, row, layout.width)
		im.addInstitute(s, row, layout, numbers)
	}
	if len(im.institutes.list) == 0 && !im.hasFaults() {
		im.refusef(s, "there is no institute")
	}

	var seats, mins int
	for _, institute := range im.spec.Institutes {
		seats += institute.Capacity
		mins += institute.Min
	}
	im.notef("%s: %s; %d institutes with %d seats, of which their mins claim %d.",
		s.Name, s.Form, len(im.institutes.list), seats, mins)
}

// addInstitute defines the institute of a row. It does so even if the numbers
// are at fault, so that the other tables are not blamed for naming it.
func (im *importer) addInstitute(s *sheet.Sheet, row sheet.Row, layout capacityLayout, numbers *numberReader) {
	nameCell := row.At(layout.name)
	id, isNew := im.introduce(s, nameCell, im.institutes)
	if id < 0 {
		return
	}
	name := im.institutes.list[id]
	if !isNew {
		im.failf(s, nameCell, "institute %q has a row already", name)
		return
	}
	// Until the capacity is read it is the largest there is, so that no quota is blamed for a fault in it.
	im.spec.Institutes = append(im.spec.Institutes, market.InstituteSpec{Name: name, Capacity: market.MaxQuota})
	institute := &im.spec.Institutes[id]

	capacityCell := row.At(layout.capacity)
	capacity, err := numbers.seats(capacityCell.Text)
	if err != nil {
		im.failf(s, capacityCell, "the capacity of %q: %w", name, err)
		return
	}
	institute.Capacity = capacity

	minCell := row.At(layout.min)
	if isBlank(minCell) {
		return
	}
	institute.Min, err = numbers.lowerBound(minCell.Text, capacity)
	if err != nil {
		im.failf(s, minCell, "the min of %q: %w", name, err)
	} else if institute.Min > capacity {
		im.failf(s, minCell, "the min of %q, %d, is above its capacity, %d", name, institute.Min, capacity)
	}
}

// findCapacityLayout goes by the headings if one of them speaks of a capacity,
// and otherwise by the order of the columns. It reports whether it could.
func (im *importer) findCapacityLayout(s *sheet.Sheet, numbers *numberReader) (capacityLayout, bool) {
	index := findHeader(s, func(row sheet.Row) bool {
		return holdsOnlyWords(row, numbers) && slices.ContainsFunc(row, headsCapacity)
	})
	if index < 0 {
		return im.capacityLayoutByOrder(s, numbers)
	}
	header := s.Rows[index]
	rows := s.Rows[index+1:]

	candidates := im.capacityCandidates(header, rows, numbers)
	if len(candidates) != 1 {
		im.refusef(s, `one column must hold the capacity, and %q could; head it "capacity", or use --ignore-column`,
			headings(header, candidates))
		return capacityLayout{}, false
	}
	layout := capacityLayout{
		header:   index,
		width:    len(header),
		capacity: candidates[0],
		min:      slices.IndexFunc(header, im.headsMin),
	}

	others := im.columnsExcept(header, layout.capacity, layout.min)
	layout.name = im.nameColumn(s, header, rows, others, mentionedIn(im.tables.ApplicantPrefs))
	for _, k := range others {
		if k != layout.name && header[k].Text != "" {
			im.warnOfIgnoredColumn(s, header[k])
		}
	}
	return layout, true
}

// capacityCandidates returns the columns that could hold the capacity. The
// plain heading "capacity" wins over synonyms, and numbers win over text.
func (im *importer) capacityCandidates(header sheet.Row, rows []sheet.Row, numbers *numberReader) []int {
	candidates := im.columnsWhere(header, func(k int) bool { return means(header[k], "capacity") })
	if len(candidates) != 1 {
		candidates = im.columnsWhere(header, func(k int) bool { return headsCapacity(header[k]) })
	}
	if len(candidates) > 1 {
		hasNoNumber := func(k int) bool { return columnFraction(rows, k, numbers.looksNumeric) == 0 }
		candidates = slices.DeleteFunc(candidates, hasNoNumber)
	}
	return candidates
}

// capacityLayoutByOrder serves a table without a header, or with one in words
// that are not known here. Its columns are the name, the capacity and the min.
func (im *importer) capacityLayoutByOrder(s *sheet.Sheet, numbers *numberReader) (capacityLayout, bool) {
	layout := capacityLayout{header: -1, width: 3, name: 0, capacity: 1, min: 2}
	first := findHeader(s, hasSeveralCells)
	if first < 0 {
		return layout, true
	}
	row := s.Rows[first]
	if !holdsOnlyWords(row, numbers) {
		// There is no header to mark where the titles end, so they are cut off here.
		im.skipTitles(s, s.Rows[:first])
		s.Rows = s.Rows[first:]
		return layout, true
	}

	// A third heading that does not say min could be anything, even the capacity.
	if len(row) > layout.min && !mentions(row[layout.min], minWords) {
		im.refusef(s, `no column is headed "capacity"`)
		return capacityLayout{}, false
	}
	im.warnf(s, "took row %d (%q, %q) for the header", row[0].Row, row[0].Text, row[1].Text)
	layout.header = first
	layout.width = len(row)
	return layout, true
}

// holdsOnlyWords reports whether a row has cells after its first, and none of those is a number.
func holdsOnlyWords(row sheet.Row, numbers *numberReader) bool {
	return len(row) > 1 && !slices.ContainsFunc(row[1:], numbers.looksNumeric)
}

func headsCapacity(c sheet.Cell) bool {
	return mentions(c, capacityWords) && !mentions(c, minWords)
}

// headsMin reports whether a heading is that of a lower bound, as "Min students" is and "Min GPA" is not.
func (im *importer) headsMin(c sheet.Cell) bool {
	const lowerBoundWords = minWords + " " + capacityWords + " " + applicantWords + " bound limit of"
	return mentions(c, minWords) && !im.ignored(c) && means(c, lowerBoundWords)
}
