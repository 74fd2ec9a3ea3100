package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
)

// showMatching adds a matching to the report: who goes where, who goes nowhere, the ranks, and each quota's use.
func (r *report) showMatching(m *market.Market, mu market.Matching) {
	unmatched := m.Unmatched(mu)
	applicants, institutes := m.Profile(mu)
	r.fields = append(r.fields,
		field{"matching", pairList(m, mu)},
		field{"unmatched", listOf(unmatched, m.ApplicantName)},
		field{"profile", object{{"applicants", applicants}, {"institutes", institutes}}})

	withUnmatched := assignmentTable(m, mu, unmatched)
	r.asCSV = &withUnmatched
	r.show(assignmentTable(m, mu, nil))
	left := table.Table{Name: "unmatched", Title: "Unmatched", Header: []string{"applicant", "places listed"}}
	left.Rows = mapped(unmatched, func(a market.Applicant) []any {
		first, end := m.Choices(a)
		return []any{m.ApplicantName(a), int(end - first)}
	})
	if len(unmatched) > 0 {
		r.show(left)
	} else {
		r.extras = append(r.extras, left)
	}
	r.show(profileTable(applicants, institutes))
	r.extras = append(r.extras, quotaTable(m, mu))
	r.say("%d of %s matched.", m.NumApplicants()-len(unmatched), count(m.NumApplicants(), "applicant is", "applicants are"))
}

func assignmentTable(m *market.Market, mu market.Matching, unmatched []market.Applicant) table.Table {
	header := []string{"applicant", "institute", "rank", "institute's rank"}
	if m.HasWeights() {
		header = append(header, "weight")
	}
	return table.Table{Name: "assignments", Title: "Assignments", Header: header, Rows: func(yield func([]any) bool) {
		for _, p := range mu {
			applicant, institute := m.Names(p)
			row := []any{applicant, institute, m.ApplicantRank(p), m.InstituteRank(p)}
			if m.HasWeights() {
				row = append(row, table.Number(textio.AppendNumber(nil, m.Weight(p))))
			}
			if !yield(row) {
				return
			}
		}
		mapped(unmatched, func(a market.Applicant) []any {
			return append([]any{m.ApplicantName(a)}, make([]any, len(header)-1)...)
		})(yield)
	}}
}

// profileTable lists every rank that an applicant got. Institutes' lists can be far longer, and the rest of their ranks share a row.
func profileTable(applicants, institutes []int) table.Table {
	shown := max(len(applicants), min(len(institutes), 10), 3)
	padded := func(counts []int) []int { return append(slices.Clone(counts), make([]int, shown)...) }
	applicants, institutes = padded(applicants), padded(institutes)
	var rows [][]any
	for k := range shown {
		rows = append(rows, []any{k + 1, applicants[k], institutes[k]})
	}
	rest := 0
	for _, n := range institutes[shown:] {
		rest += n
	}
	if rest > 0 {
		rows = append(rows, []any{fmt.Sprintf("%d or worse", shown+1), 0, rest})
	}
	return table.New("ranks", "Choices obtained", []string{"choice", "applicants", "institutes"}, rows)
}

func quotaTable(m *market.Market, mu market.Matching) table.Table {
	header := []string{"institute", "class", "min", "max", "held", "members", "full"}
	return table.Table{Name: "quotas", Title: "Use of each quota", Header: header, Rows: func(yield func([]any) bool) {
		for k, held := range m.HeadCounts(mu) {
			c := market.Class(k)
			if !yield([]any{m.InstituteName(m.Owner(c)), className(m, c), m.Min(c), m.Max(c), held, len(m.Members(c)), held >= m.Max(c)}) {
				return
			}
		}
	}}
}

// className is a class's name in a table, where the root needs one too.
func className(m *market.Market, c market.Class) string {
	if m.Parent(c) == market.NoClass {
		return "(all)"
	}
	return m.ClassName(c)
}

// classFields name a class in JSON. The class of a root is null.
func classFields(m *market.Market, c market.Class, more ...field) object {
	var name any
	if m.Parent(c) != market.NoClass {
		name = m.ClassName(c)
	}
	return append(object{{"institute", m.InstituteName(m.Owner(c))}, {"class", name}}, more...)
}

// showNone reports that there is no stable matching, and which classes fall short.
func (r *report) showNone(m *market.Market, shortfalls []combinatorial.Shortfall) {
	r.exit = exitNo
	r.fields = append(r.fields, field{"shortfalls", listOf(shortfalls, func(s combinatorial.Shortfall) object {
		return classFields(m, s.Class, field{"need", s.Need}, field{"have", s.Have}, field{"short", s.Need - s.Have}, field{"overcommitted", s.Overcommitted})
	})})
	if len(shortfalls) == 0 {
		r.say("There is no stable matching: the search has ruled out every feasible one.")
		return
	}
	t := table.Table{Name: "shortfalls", Title: "Classes that fall short", Header: []string{"institute", "class", "needs", "can have", "short by"}}
	t.Rows = mapped(shortfalls, func(s combinatorial.Shortfall) []any {
		return []any{m.InstituteName(m.Owner(s.Class)), className(m, s.Class), s.Need, s.Have, s.Need - s.Have}
	})
	r.show(t)
	r.say("There is no stable matching: %s short. For instance, %s.", count(len(shortfalls), "class falls", "classes fall"), shortfalls[0].Describe(m))
}

// orNone turns the error that there is no stable matching into a report with the given fields. Other errors pass.
func orNone(m *market.Market, err error, fields ...field) (*report, error) {
	var none *combinatorial.NoStableError
	if !errors.As(err, &none) {
		return nil, err
	}
	r := &report{fields: append(object{{"status", "none"}}, fields...)}
	r.showNone(m, none.Shortfalls)
	return r, nil
}

func applicantNames(m *market.Market, pairs []market.Pair) []string {
	names := []string{}
	for _, p := range pairs {
		names = append(names, m.ApplicantName(m.Applicant(p)))
	}
	return names
}

// describePairs writes pairs in one cell, as "ana: north, bo: south".
func describePairs(m *market.Market, pairs []market.Pair) string {
	return strings.Join(slices.Collect(mapped(pairs, func(p market.Pair) string {
		applicant, institute := m.Names(p)
		return applicant + ": " + institute
	})), ", ")
}
