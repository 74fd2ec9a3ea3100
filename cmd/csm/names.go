package main

import (
	"fmt"
	"strings"

	"github.com/csm-toolkit/csm/market"
)

// count writes a number with the form of the words that agrees with it, as "1 class" or "2 classes".
func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// isRoot reports whether c is the class of a whole institute, which has no name of its own.
func isRoot(m *market.Market, c market.Class) bool {
	return !m.IsGroup(c) && c == m.Root(m.Owner(c))
}

// classLabel names a class in a table.
func classLabel(m *market.Market, c market.Class) string {
	if isRoot(m, c) || m.IsGroup(c) {
		return "(all)"
	}
	return m.ClassName(c)
}

// classNameOrNull names a class in JSON, where a whole institute or group is null.
func classNameOrNull(m *market.Market, c market.Class) any {
	if isRoot(m, c) || m.IsGroup(c) {
		return nil
	}
	return m.ClassName(c)
}

// groupOf returns the name of c if it is a group, or else of the lowest group above it, or nil if there is none.
func groupOf(m *market.Market, c market.Class) any {
	for ; c != market.NoClass; c = m.Parent(c) {
		if m.IsGroup(c) {
			return m.ClassName(c)
		}
	}
	return nil
}

// ownerName is the name of the institute that has the class, or nil for a group.
func ownerName(m *market.Market, c market.Class) any {
	if m.IsGroup(c) {
		return nil
	}
	return m.InstituteName(m.Owner(c))
}

// classFields name a class in JSON. Only a group has the field "group", and its institute is null.
func classFields(m *market.Market, c market.Class) object {
	fields := object{field("institute", ownerName(m, c))}
	if m.IsGroup(c) {
		fields.Add("group", m.ClassName(c))
	}
	fields.Add("class", classNameOrNull(m, c))
	return fields
}

// withGroup starts a header or a row with one more cell, if the market has groups.
func withGroup[T any](m *market.Market, group T, rest ...T) []T {
	if m.NumGroups() == 0 {
		return rest
	}
	return append([]T{group}, rest...)
}

// classHeadings and classCells name a class in a table.
func classHeadings(m *market.Market) []string {
	return withGroup(m, "group", "institute", "class")
}

func classCells(m *market.Market, c market.Class) []any {
	return withGroup[any](m, groupOf(m, c), ownerName(m, c), classLabel(m, c))
}

func applicantName(m *market.Market, p market.Pair) string {
	return m.ApplicantName(m.Applicant(p))
}

func instituteName(m *market.Market, p market.Pair) string {
	return m.InstituteName(m.Institute(p))
}

// applicantNames never returns nil, which JSON would write as null.
func applicantNames(m *market.Market, pairs []market.Pair) []string {
	names := make([]string, len(pairs))
	for k, p := range pairs {
		names[k] = applicantName(m, p)
	}
	return names
}

// describePairs writes pairs in one cell, as "ana: north, bo: south".
func describePairs(m *market.Market, pairs []market.Pair) string {
	described := make([]string, len(pairs))
	for k, p := range pairs {
		applicant, institute := m.Names(p)
		described[k] = applicant + ": " + institute
	}
	return strings.Join(described, ", ")
}
