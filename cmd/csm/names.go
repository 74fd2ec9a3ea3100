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
	return m.Parent(c) == market.NoClass
}

// classLabel names a class in a table.
func classLabel(m *market.Market, c market.Class) string {
	if isRoot(m, c) {
		return "(all)"
	}
	return m.ClassName(c)
}

// classNameOrNull names a class in JSON, where a root is null.
func classNameOrNull(m *market.Market, c market.Class) any {
	if isRoot(m, c) {
		return nil
	}
	return m.ClassName(c)
}

// ownerName is the name of the institute that has the class.
func ownerName(m *market.Market, c market.Class) string {
	return m.InstituteName(m.Owner(c))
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
