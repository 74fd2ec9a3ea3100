package main

import (
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// showIntake adds whom an institute or a group holds, whom it wanted and did not get, and why.
func (r *report) showIntake(m *market.Market, e *csm.Explanation) {
	in := e.Intake
	causes, missed := countCauses(in.Misses)
	empty := max(0, m.Max(in.Class)-len(in.Held))

	r.add("capacity", m.Max(in.Class))
	r.add("empty_seats", empty)
	r.add("fuller_in_some_stable_matching", answerOr(in.Fuller, nil))
	r.add("below_min", listOf(in.Short, func(short combinatorial.Shortfall) object {
		fields := classFields(m, short.Class)
		fields.Add("min", short.Need)
		fields.Add("held", short.Have)
		return fields
	}))
	r.add("causes", causeList(m, causes))
	r.add("held", pairList(m, in.Held))
	r.add("wanted", listOf(in.Misses, func(miss csm.Miss) object { return missFields(m, miss) }))
	r.add("unlisted", listOf(in.Unlisted, m.ApplicantName))

	r.showUnlessEmpty(missTable(m, in), len(in.Misses))
	r.setCSV(missTable(m, in))
	r.showUnlessEmpty(causeTable(m, causes), len(causes))
	held := matchingTable(m, in.Held, nil)
	held.Name = "held"
	held.Title = "Held"
	r.addExtra(held)
	r.addExtra(unlistedTable(m, in.Unlisted))

	name := agentName(m, in.Class)
	if empty > 0 {
		r.say("%s holds %d of %d, so %s empty.",
			name, len(in.Held), m.Max(in.Class), count(empty, "seat is", "seats are"))
		r.sayWhySeatsAreEmpty(m, e, causes, missed)
	} else {
		r.say("%s holds %d of %d, and has no empty seat.", name, len(in.Held), m.Max(in.Class))
		r.sayWhomItPreferred(m, causes, missed)
	}
	for _, short := range in.Short {
		r.sayWhyShort(m, in, short)
	}
	if e.Undecided != nil {
		r.exit = exitUndecided
		r.say("Some of what other stable matchings give it is undecided: %v.", e.Undecided)
	}
}

func (r *report) sayWhySeatsAreEmpty(m *market.Market, e *csm.Explanation, causes []causeCount, missed int) {
	in := e.Intake
	switch {
	case missed > 0:
		r.say("It did not get %s on its list: %s.", count(missed, "applicant", "applicants"), describeCauses(m, causes))
	case len(in.Held) > 0:
		r.say("It holds everybody on its list.")
	default:
		r.say("Its list is empty.")
	}
	if len(in.Unlisted) > 0 {
		r.say("It does not list %s who would rather be there; --table unlisted has the names.",
			count(len(in.Unlisted), "applicant", "applicants"))
	}
	counts := m.HeadCounts(e.Matching)
	for group := m.Parent(in.Class); group != market.NoClass; group = m.Parent(group) {
		if counts[group] >= m.Max(group) {
			r.say("It belongs to %s, which is full at %d.", m.Describe(group), m.Max(group))
		}
	}
	switch in.Fuller {
	case csm.Yes:
		r.say("Some stable matching fills more of its seats.")
	case csm.No:
		r.say("No stable matching fills more of its seats.")
	case csm.Undecided:
		r.say("Whether some stable matching fills more of its seats is undecided.")
	}
}

func (r *report) sayWhomItPreferred(m *market.Market, causes []causeCount, missed int) {
	if missed == 0 {
		r.say("It missed nobody whom it ranks above an applicant that it holds.")
		return
	}
	r.say("It wanted %s that it did not get: %s.", count(missed, "applicant", "applicants"), describeCauses(m, causes))
}

// sayWhyShort says what became of those who could have counted towards a min.
func (r *report) sayWhyShort(m *market.Market, in *csm.Intake, short combinatorial.Shortfall) {
	members := map[market.Pair]bool{}
	for _, p := range m.Members(short.Class) {
		members[p] = true
	}
	isMember := func(p market.Pair) bool { return members[p] }
	addsNobody := func(miss csm.Miss) bool { return !isMember(miss.Pair) || slices.ContainsFunc(miss.Places, isMember) }
	causes, others := countCauses(slices.DeleteFunc(slices.Clone(in.Misses), addsNobody))
	why := "Nobody else who is listed and could count for it applied"
	if others > 0 {
		why = fmt.Sprintf("Of the %d more who applied and could count for it, %s", others, describeCauses(m, causes))
	}
	r.say("The min of %s is %d, and it holds %d. %s.", m.Describe(short.Class), short.Need, short.Have, why)
}

// missFields are those of a refusal, where the applicant would come.
func missFields(m *market.Market, miss csm.Miss) object {
	fields := object{
		field("applicant", m.ApplicantName(miss.Applicant)),
		field("places", listOf(miss.Places, func(p market.Pair) string { return instituteName(m, p) })),
		field("institute", missedInstitute(m, miss)),
	}
	fields.Extend(reasonFields(m, miss.Refusal, miss.Describe(m)))
	return fields
}

// missedInstitute returns nil for an applicant who lists no institute of a group.
func missedInstitute(m *market.Market, miss csm.Miss) any {
	if miss.Institute == market.NoInstitute {
		return nil
	}
	return m.InstituteName(miss.Institute)
}

func missTable(m *market.Market, in *csm.Intake) table.Table {
	header := []string{"applicant", "institute's rank", "reason", "in some stable matching"}
	if m.IsGroup(in.Class) {
		header = slices.Insert(header, 1, "institute")
	}
	row := func(miss csm.Miss) []any {
		var rank any
		if miss.Pair != market.NoPair {
			rank = m.InstituteRank(miss.Pair)
		}
		cells := []any{m.ApplicantName(miss.Applicant), rank, miss.Describe(m), answerOr(miss.Attainable, "undecided")}
		if m.IsGroup(in.Class) {
			cells = slices.Insert(cells, 1, missedInstitute(m, miss))
		}
		return cells
	}
	return table.Table{Name: "wanted", Title: "Wanted and not got", Header: header, Rows: mapped(in.Misses, row)}
}

func unlistedTable(m *market.Market, unlisted []market.Applicant) table.Table {
	return table.Table{
		Name:   "unlisted",
		Title:  "Would come, but not on its list",
		Header: []string{"applicant"},
		Rows:   mapped(unlisted, func(a market.Applicant) []any { return []any{m.ApplicantName(a)} }),
	}
}
