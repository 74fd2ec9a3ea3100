package main

import (
	"cmp"
	"strings"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// showExplanation adds the verdict on a matching, an applicant's places, and why they have no better one.
func (r *report) showExplanation(m *market.Market, a market.Applicant, e *csm.Explanation) {
	r.showJudged(m, e.Verdict)
	if e.Undecided != nil {
		r.exit = exitUndecided
		r.say("Whether other stable matchings give some of these places is undecided: %v.", e.Undecided)
	}

	places := make([]string, len(e.Places))
	for k, p := range e.Places {
		places[k] = m.InstituteName(m.Institute(p))
	}
	r.add("places", places)
	r.add("preferred", listOf(e.Refusals, func(refusal csm.Refusal) object { return refusalFields(m, refusal) }))
	if len(e.Refusals) > 0 {
		r.showFirst(refusalTable(m, e.Refusals))
	} else {
		r.addExtra(refusalTable(m, nil))
	}
	r.say("%s holds %s, and %s.",
		m.ApplicantName(a), cmp.Or(strings.Join(places, ", "), "no place"), describeWishes(m, e.Refusals, places))
}

// showJudged adds the verdict on the matching that is explained, and mentions it only if that is not stable.
func (r *report) showJudged(m *market.Market, verdict market.Verdict) {
	r.showVerdict(m, verdict)
	if !verdict.Stable() {
		r.say("It is %s: %s.", judgement(m, verdict), verdict.Describe(m))
	}
}

// describeWishes tells the institutes that an applicant prefers from those that they tied with their last place.
func describeWishes(m *market.Market, refusals []csm.Refusal, places []string) string {
	var tied []string
	for _, refusal := range refusals {
		if refusal.ApplicantTied {
			tied = append(tied, m.InstituteName(refusal.Institute))
		}
	}
	preferred := "prefers " + count(len(refusals)-len(tied), "other institute", "other institutes")
	if len(tied) == 0 {
		return preferred
	}
	ties := "had tied " + strings.Join(tied, ", ") + " with " + places[len(places)-1]
	if len(tied) == len(refusals) {
		return ties
	}
	return preferred + "; they " + ties
}

func refusalFields(m *market.Market, refusal csm.Refusal) object {
	fields := object{field("institute", m.InstituteName(refusal.Institute))}
	fields.Extend(reasonFields(m, refusal, refusal.Describe(m)))
	return fields
}

// reasonFields say why a pair is not held, whichever side asks.
func reasonFields(m *market.Market, refusal csm.Refusal, why string) object {
	fields := object{
		field("reason", string(refusal.Reason)),
		field("applicant_tied", refusal.ApplicantTied),
	}
	if refusal.Pair != market.NoPair {
		name := func(c market.Class) any {
			if m.IsGroup(c) {
				return m.ClassName(c)
			}
			return classNameOrNull(m, c)
		}
		fields.Add("rank", m.InstituteRank(refusal.Pair))
		fields.Add("full", listOf(refusal.Full, name))
		fields.Add("cut_off", cutOffFields(m, refusal))
		fields.Add("lower_bounds", listOf(refusal.Floors, name))
		if len(refusal.Full) > 0 && m.IsGroup(refusal.Full[0]) {
			fields.Add("group", m.ClassName(refusal.Full[0]))
		}
	}
	fields.Add("why", why)
	fields.Add("in_some_stable_matching", answerOr(refusal.Attainable, nil))
	return fields
}

// cutOffFields returns nil if the refusal has no cut-off.
func cutOffFields(m *market.Market, refusal csm.Refusal) any {
	if refusal.CutOff == market.NoPair {
		return nil
	}
	return object{
		field("applicant", applicantName(m, refusal.CutOff)),
		field("rank", m.InstituteRank(refusal.CutOff)),
		field("tied", refusal.Tied),
	}
}

// answerOr returns true or false, or the given value if the answer is undecided.
func answerOr(answer csm.Answer, undecided any) any {
	if answer == csm.Undecided {
		return undecided
	}
	return answer == csm.Yes
}

func refusalTable(m *market.Market, refusals []csm.Refusal) table.Table {
	return table.Table{
		Name:   "reasons",
		Title:  "Why not",
		Header: []string{"institute", "reason", "in some stable matching"},
		Rows: mapped(refusals, func(refusal csm.Refusal) []any {
			return []any{
				m.InstituteName(refusal.Institute),
				refusal.Describe(m),
				answerOr(refusal.Attainable, "undecided"),
			}
		}),
	}
}
