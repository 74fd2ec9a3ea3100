package main

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// stableWord is "stable", with the kind of stability where ties are kept.
func stableWord(m *market.Market) string {
	switch {
	case !m.KeepsTies():
		return "stable"
	case m.Stability() == market.Super:
		return "super-stable"
	default:
		return string(m.Stability()) + "ly stable"
	}
}

// judgement completes the sentence "The matching is ...".
func judgement(m *market.Market, verdict market.Verdict) string {
	switch {
	case verdict.Stable():
		return stableWord(m)
	case verdict.Feasible():
		return "feasible but not " + stableWord(m)
	}
	return "not feasible"
}

// showVerdict adds a verdict and its witnesses to the report. Any verdict but "stable" makes the answer no.
func (r *report) showVerdict(m *market.Market, verdict market.Verdict) {
	r.add("feasible", verdict.Feasible())
	r.add("stable", verdict.Stable())
	if verdict.Blocking == nil {
		r.add("blocking", nil)
	} else {
		r.add("blocking", blockingGroupFields(m, verdict.Blocking))
		r.show(blockingGroupTable(m, verdict.Blocking))
	}
	r.add("breaches", listOf(verdict.Breaches, func(b market.Breach) string { return b.Describe(m) }))
	if !verdict.Feasible() {
		r.show(breachTable(m, verdict.Breaches))
	}
	if !verdict.Stable() {
		r.exit = exitNo
	}
}

func blockingGroupFields(m *market.Market, blocking *market.Group) object {
	fields := object{
		field("institute", m.InstituteName(blocking.Institute)),
		field("group", applicantNames(m, blocking.Members)),
		field("enter", applicantNames(m, blocking.Enter)),
		field("leave", applicantNames(m, blocking.Leave)),
	}
	if m.NumGroups() > 0 {
		fields.Add("leaving", pairList(m, blocking.Leave))
	}
	if m.KeepsTies() {
		fields.Add("applicant_indifferent", blocking.ApplicantIndifferent)
		fields.Add("institute_indifferent", blocking.InstituteIndifferent)
	}
	return fields
}

// blockingGroupTable lists the members of a blocking group, and then those whom they replace.
func blockingGroupTable(m *market.Market, blocking *market.Group) table.Table {
	return table.Table{
		Name:   "blocking",
		Title:  "Blocking group",
		Header: []string{"institute", "applicant", "institute's rank", "role"},
		Rows: mapped(slices.Concat(blocking.Members, blocking.Leave), func(p market.Pair) []any {
			applicant, institute := m.Names(p)
			return []any{institute, applicant, m.InstituteRank(p), roleIn(m, blocking, p)}
		}),
	}
}

func roleIn(m *market.Market, blocking *market.Group, p market.Pair) string {
	sameApplicant := func(q market.Pair) bool { return m.Applicant(q) == m.Applicant(p) }
	switch {
	case slices.Contains(blocking.Enter, p):
		return "enters"
	case slices.Contains(blocking.Leave, p) && slices.ContainsFunc(blocking.Enter, sameApplicant):
		return "moves out"
	case slices.Contains(blocking.Leave, p):
		return "is replaced"
	}
	return "stays"
}

func breachTable(m *market.Market, breaches []market.Breach) table.Table {
	return table.Table{
		Name:   "breaches",
		Title:  "Broken quotas",
		Header: []string{"breach"},
		Rows:   mapped(breaches, func(b market.Breach) []any { return []any{b.Describe(m)} }),
	}
}
