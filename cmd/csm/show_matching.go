package main

import (
	"fmt"

	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// showMatching adds a matching to the report: who goes where, who goes nowhere, the ranks, and each quota's use.
func (r *report) showMatching(m *market.Market, mu market.Matching) {
	unmatched := m.Unmatched(mu)
	applicantProfile, instituteProfile := m.Profile(mu)

	r.add("matching", pairList(m, mu))
	r.add("unmatched", listOf(unmatched, m.ApplicantName))
	r.add("profile", object{
		field("applicants", applicantProfile),
		field("institutes", instituteProfile),
	})

	r.show(matchingTable(m, mu, nil))
	// CSV has only one table, so that one lists the unmatched too.
	r.setCSV(matchingTable(m, mu, unmatched))
	r.showUnlessEmpty(unmatchedTable(m, unmatched), len(unmatched))
	r.show(profileTable(applicantProfile, instituteProfile))
	r.addExtra(quotaTable(m, mu))

	matched := m.NumApplicants() - len(unmatched)
	r.say("%d of %s matched.", matched, count(m.NumApplicants(), "applicant is", "applicants are"))
	r.tellAllocation(m, mu, matched)
}

// matchingTable has a row for each pair, and then a row with only a name for each of the unmatched.
func matchingTable(m *market.Market, mu market.Matching, unmatched []market.Applicant) table.Table {
	header := []string{"applicant", "institute", "rank", "institute's rank"}
	if m.HasWeights() {
		header = append(header, "weight")
	}
	if m.NumGroups() > 0 {
		header = append(header, "group")
	}
	rows := func(yield func([]any) bool) {
		for _, p := range mu {
			applicant, institute := m.Names(p)
			row := []any{applicant, institute, m.ApplicantRank(p), m.InstituteRank(p)}
			if m.HasWeights() {
				row = append(row, table.Number(textio.AppendNumber(nil, m.Weight(p))))
			}
			if m.NumGroups() > 0 {
				row = append(row, groupOf(m, m.Class(p)))
			}
			if !yield(row) {
				return
			}
		}
		for _, a := range unmatched {
			row := make([]any, len(header))
			row[0] = m.ApplicantName(a)
			if !yield(row) {
				return
			}
		}
	}
	return table.Table{Name: "assignments", Title: "Assignments", Header: header, Rows: rows}
}

func unmatchedTable(m *market.Market, unmatched []market.Applicant) table.Table {
	return table.Table{
		Name:   "unmatched",
		Title:  "Unmatched",
		Header: []string{"applicant", "places listed"},
		Rows: mapped(unmatched, func(a market.Applicant) []any {
			first, end := m.Choices(a)
			return []any{m.ApplicantName(a), int(end - first)}
		}),
	}
}

const (
	// minRanksShown gives the first, second and third choices a row even if nobody got them, as readers look for those.
	minRanksShown = 3
	// maxInstituteRanksShown keeps the table short, although an institute may list thousands.
	maxInstituteRanksShown = 10
)

// profileTable says how often each side got each rank. In both profiles, the
// count of rank k is at position k-1. Every rank that an applicant got has a
// row. Institutes' lists can be far longer, and the rest of their ranks share one.
func profileTable(applicants, institutes []int) table.Table {
	shown := max(minRanksShown, len(applicants), min(len(institutes), maxInstituteRanksShown))
	var rows [][]any
	for position := range shown {
		rows = append(rows, []any{position + 1, countAt(applicants, position), countAt(institutes, position)})
	}

	rest := 0
	for position := shown; position < len(institutes); position++ {
		rest += institutes[position]
	}
	if rest > 0 {
		rows = append(rows, []any{fmt.Sprintf("%d or worse", shown+1), 0, rest})
	}
	return table.New("ranks", "Choices obtained", []string{"choice", "applicants", "institutes"}, rows)
}

// countAt reads a profile as if it went on with zeros.
func countAt(profile []int, position int) int {
	if position >= len(profile) {
		return 0
	}
	return profile[position]
}

func quotaTable(m *market.Market, mu market.Matching) table.Table {
	rows := func(yield func([]any) bool) {
		for k, held := range m.HeadCounts(mu) {
			c := market.Class(k)
			full := held >= m.Max(c)
			row := append(classCells(m, c), m.Min(c), m.Max(c), held, countMembers(m, c), full)
			if !yield(row) {
				return
			}
		}
	}
	return table.Table{
		Name:   "quotas",
		Title:  "Use of each quota",
		Header: append(classHeadings(m), "min", "max", "held", "members", "full"),
		Rows:   rows,
	}
}

// countMembers counts the applicants in a class. One may have several pairs in a group, which stand side by side.
func countMembers(m *market.Market, c market.Class) int {
	pairs := m.Members(c)
	members := 0
	for k, p := range pairs {
		if k == 0 || m.Applicant(p) != m.Applicant(pairs[k-1]) {
			members++
		}
	}
	return members
}
