package importer

// A plan is shown in two forms: in words, and as the flags that would choose it.

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// number returns a column's number in the file, where empty columns on the left count too.
func (p *plan) number(column int) int { return leftMargin(p.Sheet) + column + 1 }

// label names a column by its heading, or else by its number.
func (p *plan) label(column int) string {
	if text := p.heading(column).Text; text != "" {
		return fmt.Sprintf("%.60q", text)
	}
	return "@" + strconv.Itoa(p.number(column))
}

// maxLabels is how many columns of one role a description names.
const maxLabels = 12

func (p *plan) labels(columns []int, separator string) string {
	var labels []string
	for _, k := range columns[:min(len(columns), maxLabels)] {
		labels = append(labels, p.label(k))
	}
	text := strings.Join(labels, separator)
	if len(columns) > maxLabels {
		text += fmt.Sprintf(" and %d more", len(columns)-maxLabels)
	}
	return text
}

// describe returns, for example: lists with the header in row 1; name "Student"; choices "1st", "2nd".
func (p *plan) describe() string {
	form := string(cmp.Or(p.shape, Shape(p.table)))
	if p.shape == Matrix || p.shape == Transposed {
		form = "a " + strings.TrimPrefix(form+" matrix", "matrix ")
	}
	parts := []string{form + " without a header"}
	if p.header != nil {
		parts[0] = fmt.Sprintf("%s with the header in row %d", form, p.header[0].Row)
	}
	add := func(what string, columns []int, separator string) {
		if len(columns) > 0 {
			parts = append(parts, what+" "+p.labels(columns, separator))
		}
	}
	add("name", p.name, " + ")
	if len(p.tiers) > 0 {
		parts = append(parts, p.describeChoices())
	}
	for _, role := range []Role{Institute, Value, Capacity, Min, group, cells, attributeRole} {
		add(string(role), p.columnsOf(role), ", ")
	}
	add("unused", slices.Sorted(slices.Values(slices.Concat(p.free(), p.columnsOf(Unused)))), ", ")
	return strings.Join(parts, "; ")
}

func (p *plan) describeChoices() string {
	var tiers []string
	for _, tier := range p.tiers[:min(len(p.tiers), maxLabels)] {
		tiers = append(tiers, p.labels(tier, " = "))
	}
	text := "choices, best first, " + strings.Join(tiers, ", ")
	if len(p.tiers) > maxLabels {
		text += fmt.Sprintf(" and %d more", len(p.tiers)-maxLabels)
	}
	return text
}

// flags returns the flags under which p is the only plan.
func (p *plan) flags() string {
	var flags []string
	if p.shape != "" {
		flags = append(flags, p.table.shapeFlag()+" "+string(p.shape))
	}
	row := 0
	if p.header != nil {
		row = int(p.header[0].Row)
	}
	flags = append(flags, p.flagWith(Header, strconv.Itoa(row)))
	if len(p.name) > 0 {
		flags = append(flags, p.flagWith(Name, p.positions(p.name, "+")))
	}
	if len(p.tiers) > 0 {
		flags = append(flags, p.flagFor(Choice, slices.Concat(p.tiers...)...))
	}
	for _, role := range []Role{Institute, Value, Capacity, Min} {
		if k := p.column(role); k >= 0 {
			flags = append(flags, p.flagFor(role, k))
		}
	}
	// Lists and pairs are fixed by the columns that they use. Elsewhere a further column could get a role.
	if unused := p.free(); len(unused) > 0 && p.shape != Lists && p.shape != Pairs {
		flags = append(flags, p.flagFor(Unused, unused...))
	}
	return strings.Join(flags, " ")
}

// roleFlags names the flags with which to make a reading like p that is not shown, or returns "".
func (p *plan) roleFlags() string {
	switch {
	case p.shape == Lists:
		return "--choice-columns, or make it --tier-columns if the names in a cell tie"
	case p.column(Capacity) >= 0:
		return "--capacity-column, or give an ignored column to --min-column"
	}
	return ""
}

// flagSets returns the flags of p once, or twice if it is still open whether its numbers are ranks or scores.
func (im *importer) flagSets(p *plan) []string {
	flags := p.flags()
	isOpen := p.shape == Matrix || p.shape == Transposed
	if p.shape == Pairs {
		isOpen = cellsUnder(p.heading(p.column(Value))) == ""
	}
	if !isOpen || p.table == WeightsTable || im.Cells != "" {
		return []string{flags}
	}
	flags += " " + p.table.cellsFlag() + " "
	return []string{flags + string(Ranks), flags + string(Scores)}
}

// flagFor returns the flag that gives some columns a role, such as "--ignore-column capacities:@3".
func (p *plan) flagFor(role Role, columns ...int) string {
	return p.flagWith(role, p.positions(columns, ","))
}

func (p *plan) flagWith(role Role, value string) string {
	if p.table != role.usualTable() {
		value = string(p.table) + ":" + value
	}
	return "--" + role.Flag() + " " + value
}

func (p *plan) positions(columns []int, separator string) string {
	var positions []string
	for _, k := range columns {
		positions = append(positions, "@"+strconv.Itoa(p.number(k)))
	}
	return strings.Join(positions, separator)
}
