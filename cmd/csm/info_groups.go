package main

import (
	"strings"

	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// groups returns the groups, each before those inside it.
func (v classView) groups() []market.Class {
	var groups []market.Class
	for c := range market.Class(v.m.NumClasses()) {
		if v.m.IsGroup(c) {
			groups = append(groups, c)
		}
	}
	return groups
}

// institutesIn names all institutes of a group, those of the groups inside it included.
func (v classView) institutesIn(group market.Class) []string {
	names := []string{}
	for c := group + 1; c < v.m.End(group); c++ {
		if isRoot(v.m, c) {
			names = append(names, v.m.InstituteName(v.m.Owner(c)))
		}
	}
	return names
}

func (v classView) groupFields(group market.Class) object {
	m := v.m
	fields := object{
		field("group", m.ClassName(group)),
		field("parent", groupOf(m, m.Parent(group))),
		field("institutes", v.institutesIn(group)),
		field("min", m.Min(group)),
		field("capacity", m.Max(group)),
	}
	fields.Extend(v.factFields(group))
	return fields
}

func (v classView) groupTable() table.Table {
	m := v.m
	return table.Table{
		Name:   "groups",
		Title:  "Groups",
		Header: v.withFactHeadings("group", "within", "institutes", "min", "capacity"),
		Rows: mapped(v.groups(), func(group market.Class) []any {
			return v.withFactCells(group, m.ClassName(group), groupOf(m, m.Parent(group)),
				strings.Join(v.institutesIn(group), ", "), m.Min(group), m.Max(group))
		}),
	}
}
