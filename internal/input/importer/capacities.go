package importer

// The institutes and the groups each have a table of capacities, and both are read alike.

import (
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// A capacityTable is a table that defines the agents of one side, and gives their bounds.
type capacityTable struct {
	*sheet.Sheet
	side        *names
	numbers     *numberReader
	known       func(sheet.Cell) bool // tests for a name that another table has
	group       columnFlag            // names the column with the group that each agent lies in
	nameHeading string                // a heading that marks the column of the names, if the table has it
}

// A capacityLayout says where things stand in a table of capacities.
type capacityLayout struct {
	header         int // the index of that row, or -1 if there is none
	width          int // how many cells a row may have
	name, capacity int // columns
	min, group     int // columns, or -1 for none
}

// A capacityRow is what a table of capacities says of one agent.
type capacityRow struct {
	name          string
	min, capacity int
	group         sheet.Cell
}

// readCapacities defines the institutes.
func (im *importer) readCapacities() {
	s := im.tables.Capacities
	t := &capacityTable{
		Sheet:   s,
		side:    im.institutes,
		numbers: im.newNumberReader(s),
		known:   mentionedIn(im.tables.ApplicantPrefs),
		group:   columnFlag{name: "--group-column", value: im.GroupColumn},
	}
	for _, row := range im.readCapacityRows(t) {
		institute := market.InstituteSpec{Name: row.name, Min: row.min, Capacity: row.capacity}
		im.spec.Institutes = append(im.spec.Institutes, institute)
		im.groupOf = append(im.groupOf, im.groupIn(s, row.group))
	}
}

// readCapacityRows defines the agents of a side, and returns their rows by id.
func (im *importer) readCapacityRows(t *capacityTable) []capacityRow {
	faultsBefore := im.numFaults()
	layout, ok := im.findCapacityLayout(t)
	if !ok {
		return nil
	}
	var agents []capacityRow
	var seats, mins int
	for _, row := range im.body(t.Sheet, layout.header) {
		im.checkWidth(t.Sheet, row, layout.width)
		agent, defined := im.readCapacityRow(t, row, layout)
		if defined {
			agents = append(agents, agent)
			seats += agent.capacity
			mins += agent.min
		}
	}
	if len(agents) == 0 && im.numFaults() == faultsBefore {
		im.refusef(t.Sheet, "there is no %s", t.side.kind)
	}
	im.notef("%s: %s; %d %ss with %d seats, of which their mins claim %d.",
		t.Name, t.Form, len(agents), t.side.kind, seats, mins)
	return agents
}

// readCapacityRow defines the agent of a row, and reports whether it could. It does so
// even if the numbers are at fault, so that the other tables are not blamed for naming it.
func (im *importer) readCapacityRow(t *capacityTable, row sheet.Row, layout capacityLayout) (capacityRow, bool) {
	s := t.Sheet
	nameCell := row.At(layout.name)
	id, isNew := im.introduce(s, nameCell, t.side)
	if id < 0 {
		return capacityRow{}, false
	}
	name := t.side.list[id]
	if !isNew {
		im.failf(s, nameCell, "%s %q has a row already", t.side.kind, name)
		return capacityRow{}, false
	}
	// Until the capacity is read it is the largest there is, so that no quota is blamed for a fault in it.
	agent := capacityRow{name: name, capacity: market.MaxQuota, group: row.At(layout.group)}

	capacityCell := row.At(layout.capacity)
	if capacityCell.Text == "" {
		im.failf(s, capacityCell, "%s %q has no capacity", t.side.kind, name)
		return agent, true
	}
	capacity, err := t.numbers.seats(capacityCell.Text)
	if err != nil {
		im.failf(s, capacityCell, "the capacity of %q: %w", name, err)
		return agent, true
	}
	agent.capacity = capacity

	minCell := row.At(layout.min)
	if isBlank(minCell) {
		return agent, true
	}
	agent.min, err = t.numbers.lowerBound(minCell.Text, capacity)
	if err != nil {
		im.failf(s, minCell, "the min of %q: %w", name, err)
	} else if agent.min > capacity {
		im.failf(s, minCell, "the min of %q, %d, is above its capacity, %d", name, agent.min, capacity)
	}
	return agent, true
}

// findCapacityLayout goes by the headings if one of them speaks of a capacity,
// and otherwise by the order of the columns. It reports whether it could.
func (im *importer) findCapacityLayout(t *capacityTable) (capacityLayout, bool) {
	s := t.Sheet
	group, ok := im.flaggedColumn(s, t.group)
	if !ok {
		return capacityLayout{}, false
	}
	index := findHeader(s, func(row sheet.Row) bool {
		return holdsOnlyWords(row, t.numbers) && slices.ContainsFunc(withoutHeading(row, group), headsCapacity)
	})
	if index < 0 {
		return im.capacityLayoutByOrder(t, group)
	}

	// A column that a flag has claimed is nothing else, whatever its heading says.
	header := withoutHeading(s.Rows[index], group)
	name := columnHeaded(header, t.nameHeading)
	header = withoutHeading(header, name)
	rows := s.Rows[index+1:]

	candidates := im.capacityCandidates(header, rows, t.numbers)
	if len(candidates) != 1 {
		im.refusef(s, `one column must hold the capacity, and %q could; head it "capacity", or use --ignore-column`,
			headings(header, candidates))
		return capacityLayout{}, false
	}
	layout := capacityLayout{
		header:   index,
		width:    max(len(header), group+1),
		name:     name,
		capacity: candidates[0],
		min:      slices.IndexFunc(header, im.headsMin),
		group:    group,
	}

	others := im.columnsExcept(header, layout.capacity, layout.min, group)
	if name < 0 {
		layout.name = im.nameColumn(s, header, rows, others, t.known)
	}
	if layout.name == group {
		im.refusef(s, "%s names the column of the %ss themselves", t.group.name, t.side.kind)
		return capacityLayout{}, false
	}
	for _, k := range others {
		if k != layout.name && header[k].Text != "" {
			im.warnOfUnreadColumn(t, header[k])
		}
	}
	return layout, true
}

// withoutHeading returns a copy of a header in which a column, if it is there, has no heading.
func withoutHeading(header sheet.Row, column int) sheet.Row {
	header = slices.Clone(header)
	if column >= 0 && column < len(header) {
		header[column].Text = ""
	}
	return header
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

// capacityLayoutByOrder serves a table without a header, or with one in words that are not
// known here. Apart from that of the groups, its columns are the name, the capacity and the min.
func (im *importer) capacityLayoutByOrder(t *capacityTable, group int) (capacityLayout, bool) {
	s := t.Sheet
	columns := slices.DeleteFunc([]int{0, 1, 2, 3}, func(k int) bool { return k == group })
	layout := capacityLayout{
		header:   -1,
		width:    max(columns[2], group) + 1,
		name:     columns[0],
		capacity: columns[1],
		min:      columns[2],
		group:    group,
	}
	first := findHeader(s, hasSeveralCells)
	if first < 0 {
		return layout, true
	}
	row := s.Rows[first]
	if !holdsOnlyWords(row, t.numbers) {
		// There is no header to mark where the titles end, so they are cut off here.
		im.skipTitles(s, s.Rows[:first])
		s.Rows = s.Rows[first:]
		im.warnOfUnheadedMin(t, layout.min)
		return layout, true
	}

	// A third heading that does not say min could be anything, even the capacity.
	if len(row) <= layout.capacity || (len(row) > layout.min && !mentions(row[layout.min], minWords)) {
		im.refusef(s, `no column is headed "capacity"`)
		return capacityLayout{}, false
	}
	im.warnf(s, "took row %d (%q, %q) for the header", row[0].Row, row[0].Text, row[1].Text)
	layout.header = first
	layout.width = len(row)
	return layout, true
}

// warnOfUnreadColumn names the flag that would read a column, if its heading speaks of groups.
func (im *importer) warnOfUnreadColumn(t *capacityTable, heading sheet.Cell) {
	if t.group.value == "" && mentions(heading, groupWords, "parent") && !mentions(heading, capacityWords, minWords) {
		im.warnf(t.Sheet, "ignored column %q; if it names groups that share a capacity, say %s %[1]q",
			heading.Text, t.group.name)
		return
	}
	im.warnOfIgnoredColumn(t.Sheet, heading)
}

// warnOfUnheadedMin speaks of a column that is the min only by where it stands, as numbered groups would look the same.
func (im *importer) warnOfUnheadedMin(t *capacityTable, column int) {
	filled := slices.IndexFunc(t.Rows, func(row sheet.Row) bool { return !isBlank(row.At(column)) })
	if filled < 0 {
		return
	}
	number := t.Rows[filled][column].Column
	hint := ""
	if t.group.value == "" {
		hint = fmt.Sprintf("; if it names groups, such as supervisors, say %s %d", t.group.name, number)
	}
	im.warnf(t.Sheet, "there is no header, so took column %d for the min%s", number, hint)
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
