package importer

// The institutes and the groups each have a table of capacities, and both are read alike.

import (
	"slices"
	"strings"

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
	namesOnly   bool                  // the capacity is given by a flag
}

// A columnFlag is a flag that names one column of one table, by its heading or by its number from 1.
type columnFlag struct {
	name, value string
}

// A capacityLayout is a plan with its columns at hand. Each is -1 if there is none.
type capacityLayout struct {
	*plan
	capacity, min, group int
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
	if s == nil {
		im.discoverInstitutes()
		return
	}
	t := &capacityTable{
		Sheet:   s,
		side:    im.institutes,
		numbers: im.newNumberReader(s),
		known:   mentionedIn(im.tables.ApplicantPrefs),
		group:   columnFlag{name: "--group-column", value: im.GroupColumn},

		namesOnly: im.Capacity != "",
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
	p := im.planCapacities(t)
	isUsed := func(name sheet.Cell) bool { return t.known(name) || im.isChosen(name) }
	if p == nil || !im.settleRows(p, isUsed) {
		return nil
	}
	im.adopt(p, nil)
	if len(p.name) == 1 {
		t.side.noun = strings.Join(words(p.heading(p.name[0]).Text), " ")
	}
	layout := capacityLayout{plan: p, capacity: p.column(Capacity), min: p.column(Min), group: p.column(group)}
	width := p.width()
	var agents []capacityRow
	var seats, mins int
	for _, row := range p.body {
		if p.header != nil {
			im.checkWidth(t.Sheet, row, width)
		}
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
	if t.namesOnly {
		return agents
	}
	im.notef("%s: %s; %d %ss with %d seats, of which their mins claim %d.",
		t.Name, t.Form, len(agents), t.side.kind, seats, mins)
	return agents
}

// isChosen reports whether a name is part of a cell of the applicants' preferences,
// where it may stand among others. It reads that table whole, and so is for a few doubtful rows only.
func (im *importer) isChosen(name sheet.Cell) bool {
	holdsName := func(c sheet.Cell) bool { return strings.Contains(c.Text, name.Text) }
	return name.Text != "" && slices.ContainsFunc(im.tables.ApplicantPrefs.Rows, func(row sheet.Row) bool {
		return slices.ContainsFunc(row, holdsName)
	})
}

// readCapacityRow defines the agent of a row, and reports whether it could. It does so
// even if the numbers are at fault, so that the other tables are not blamed for naming it.
func (im *importer) readCapacityRow(t *capacityTable, row sheet.Row, layout capacityLayout) (capacityRow, bool) {
	s := t.Sheet
	nameCell := layout.nameIn(row)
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
	if t.namesOnly {
		return agent, true
	}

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
