package importer

// This file reads a table of pairs by its plan.

// pairEntries reads a table of pairs. A row with only an applicant names one who lists nothing.
func (im *importer) pairEntries(g *grid, p *plan) []entry {
	instituteColumn := p.column(Institute)
	valueColumn := p.column(Value)
	width := p.width()
	var entries []entry
	for _, row := range p.body {
		if p.header != nil {
			im.checkWidth(g.Sheet, row, width)
		}
		a := im.applicantIn(g, p.nameIn(row))
		institute := row.At(instituteColumn)
		value := row.At(valueColumn)
		if institute.Text == "" && isBlank(value) {
			continue
		}
		i := im.instituteIn(g, institute)
		if a >= 0 && i >= 0 && !isBlank(value) {
			entries = append(entries, entry{applicant: a, institute: i, cell: value})
		}
	}
	return entries
}

// settleCells sets t.cells to what the values of a table of pairs are, and reports whether that is known.
func (im *importer) settleCells(t *prefsTable, p *plan) bool {
	column := p.column(Value)

	// The heading wins over --cells, which may be meant for the other side's table.
	if cells := cellsUnder(p.heading(column)); cells != "" {
		t.cells = cells
		return true
	}
	if t.cells == "" {
		im.refusef(t.Sheet, "these are pairs; say what the numbers under %s are, with %s ranks or %[2]s scores",
			p.label(column), p.table.cellsFlag())
		return false
	}
	im.warnf(t.Sheet, "read the numbers under %s as %s, as --cells says; --%s-cells sets the %[3]ss' apart",
		p.label(column), t.cells, t.institutes.kind)
	return true
}
