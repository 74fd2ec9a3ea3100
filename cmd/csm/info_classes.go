package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// A classView describes each institute and its classes for the command info.
type classView struct {
	m *market.Market
	// facts, by class, are those of the rural hospitals theorem. They are nil
	// unless the lattice takes the market and a stable matching exists.
	facts []combinatorial.ClassFacts
}

func (v classView) instituteFields(i market.Institute) object {
	m := v.m
	root := m.Root(i)
	witness, crosses := m.Crossing(i)
	fields := object{
		field("institute", m.InstituteName(i)),
		field("min", m.Min(root)),
		field("capacity", m.Max(root)),
		field("downward_forest", !crosses),
	}
	if m.NumGroups() > 0 {
		fields.Add("group", groupOf(m, root))
	}
	if crosses {
		fields.Add("crossing", object{
			field("classes", []string{m.ClassName(witness.First), m.ClassName(witness.Second)}),
			field("applicant", applicantName(m, witness.Shared)),
		})
	}
	fields.Extend(v.factFields(root))
	fields.Add("classes", listOf(v.classesOf(i), v.classFields))
	return fields
}

// classesOf returns an institute's classes without its root.
func (v classView) classesOf(i market.Institute) []market.Class {
	var classes []market.Class
	root, end := v.m.Classes(i)
	for c := root + 1; c < end; c++ {
		classes = append(classes, c)
	}
	return classes
}

func (v classView) classFields(c market.Class) object {
	m := v.m
	fields := object{
		field("name", m.ClassName(c)),
		field("parent", classNameOrNull(m, m.Parent(c))),
		field("members", len(m.Members(c))),
		field("min", m.Min(c)),
		field("max", m.Max(c)),
	}
	fields.Extend(v.factFields(c))
	return fields
}

func (v classView) factFields(c market.Class) object {
	if v.facts == nil {
		return nil
	}
	facts := v.facts[c]
	var headCount any // null if it varies
	if facts.SameCount {
		headCount = facts.HeadCount
	}
	return object{
		field("head_count", headCount),
		field("bottleneck", facts.Bottleneck),
		field("same_people", facts.SamePeople),
	}
}

func (v classView) tables() []table.Table {
	var tables []table.Table
	if v.m.NumGroups() > 0 {
		tables = append(tables, v.groupTable())
	}
	tables = append(tables, v.instituteTable())
	if namedClasses(v.m) > 0 {
		tables = append(tables, v.classTable())
	}
	return tables
}

func (v classView) instituteTable() table.Table {
	header := v.withFactHeadings("institute", "min", "capacity", "listed", "downward forest")
	return table.Table{
		Name:   "institutes",
		Title:  "Institutes",
		Header: withGroup(v.m, "group", header...),
		Rows:   mapped(slices.Collect(v.m.Institutes()), v.instituteRow),
	}
}

func (v classView) instituteRow(i market.Institute) []any {
	m := v.m
	forest := "yes"
	if witness, crosses := m.Crossing(i); crosses {
		forest = fmt.Sprintf("no: %q and %q cross, and both hold %q",
			m.ClassName(witness.First), m.ClassName(witness.Second), applicantName(m, witness.Shared))
	}
	root := m.Root(i)
	row := v.withFactCells(root, m.InstituteName(i), m.Min(root), m.Max(root), len(m.Members(root)), forest)
	return withGroup(m, groupOf(m, root), row...)
}

func (v classView) classTable() table.Table {
	var classes []market.Class
	for i := range v.m.Institutes() {
		classes = append(classes, v.classesOf(i)...)
	}
	return table.Table{
		Name:   "classes",
		Title:  "Classes, with a dot for each class above",
		Header: v.withFactHeadings("institute", "class", "members", "min", "max"),
		Rows:   mapped(classes, v.classRow),
	}
}

func (v classView) classRow(c market.Class) []any {
	m := v.m
	var name strings.Builder
	for above := m.Parent(c); !isRoot(m, above); above = m.Parent(above) {
		name.WriteString(". ")
	}
	name.WriteString(m.ClassName(c))
	return v.withFactCells(c, ownerName(m, c), name.String(), len(m.Members(c)), m.Min(c), m.Max(c))
}

// withFactHeadings ends a header with the columns of the rural hospitals theorem, where it applies.
func (v classView) withFactHeadings(header ...string) []string {
	if v.facts == nil {
		return header
	}
	return append(header, "head count", "bottleneck", "same people")
}

// withFactCells ends the row of a class with the cells of those columns.
func (v classView) withFactCells(c market.Class, row ...any) []any {
	if v.facts == nil {
		return row
	}
	facts := v.facts[c]
	var headCount any = "varies"
	if facts.SameCount {
		headCount = facts.HeadCount
	}
	return append(row, headCount, facts.Bottleneck, facts.SamePeople)
}
