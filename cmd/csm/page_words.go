package main

// This file has the sentences with which a page opens. Their reader knows
// neither the program nor the theory, so a matching is an allocation here.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/report/page"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// meaningOfStable completes a sentence that calls an allocation stable.
const meaningOfStable = "every quota is kept, and no institute that an applicant preferred could, " +
	"within its quotas, have added them or taken them instead of someone it ranks lower"

// tellAllocation makes a checked stable matching, which places so many applicants, the subject of the page.
func (s *story) tellAllocation(m *market.Market, mu market.Matching, placed int) {
	s.allocation = &allocationView{m: m, mu: mu}
	all := m.NumApplicants()
	switch {
	case placed == all && all > 1:
		s.title = fmt.Sprintf("All %s applicants have a place", page.Number(all))
	case placed == 1:
		s.title = fmt.Sprintf("1 of %s has a place", amount(all, "applicant", "applicants"))
	default:
		s.title = fmt.Sprintf("%s of %s have a place", page.Number(placed), amount(all, "applicant", "applicants"))
	}
}

// describeOutcome says what the applicants got.
func (v allocationView) describeOutcome(spec *market.Spec) string {
	var sentences []string
	if len(v.mu) > 0 {
		sentences = append(sentences, v.describeChoices())
		if listsWereShortened(v.m, spec) {
			sentences = append(sentences, "Only the places that would accept an applicant count among their choices.")
		}
	}
	unplaced := len(v.m.Unmatched(v.mu))
	if unplaced > 0 {
		sentences = append(sentences, amount(unplaced, "applicant has", "applicants have")+" no place.")
	}
	return strings.Join(sentences, " ")
}

func (v allocationView) describeChoices() string {
	profile, _ := v.m.Profile(v.mu)
	first := countAt(profile, 0)
	topThree := first + countAt(profile, 1) + countAt(profile, 2)
	if !v.m.ManyToOne() {
		return fmt.Sprintf("Applicants may hold different numbers of places. Of the %s given, %s a first choice "+
			"and %s among the first three.", amount(len(v.mu), "place", "places"),
			amount(first, "is", "are"), amount(topThree, "is", "are"))
	}
	sentence := amount(first, "applicant", "applicants") + " got their first choice"
	switch {
	case topThree == first:
	case countAt(profile, 2) == 0:
		sentence += ", and " + page.Number(topThree) + " got one of their first two"
	default:
		sentence += ", and " + page.Number(topThree) + " got one of their first three"
	}
	return sentence + "."
}

// listsWereShortened reports whether an applicant listed an institute that does not list them.
func listsWereShortened(m *market.Market, spec *market.Spec) bool {
	if spec == nil {
		return m.Dropped() > 0
	}
	listed := 0
	for _, applicant := range spec.Applicants {
		listed += len(applicant.Prefs)
	}
	return listed > m.NumPairs()
}

// tellResult says how solve ended.
func (c *solveCmd) tellResult(r *report, result *csm.Result) {
	switch {
	case result.Unmet != nil:
		r.title = "No allocation was made"
		r.tell("Some allocations are stable, but none of them meets all the extra conditions. " +
			"The list below shows how far each condition could go on its own.")
	case result.Status == csm.None:
		r.title = "No allocation was made"
		r.tell("An allocation has to be stable. That requires that %s.", meaningOfStable)
		if len(result.Shortfalls) > 0 {
			r.tell("Here that cannot be done, because of the minimums in the list below.")
		}
	case result.Matching == nil:
		r.caution = "Undecided: the search ended before it had an answer."
		r.title = "No allocation was found"
		r.tell("A stable allocation may still exist. A longer search may find one, or show that there is none.")
	default:
		c.tellChoice(r, result)
	}
}

// tellChoice says why this matching was chosen among the stable ones, and how sure that is.
func (c *solveCmd) tellChoice(r *report, result *csm.Result) {
	among := "Of all stable allocations"
	if c.constraints.given() {
		r.allocation.constrained = true
		among = "Of all stable allocations that meet the extra conditions listed below"
	}
	aim := describeAim(result.Objective, c.opts.Minimize)
	switch {
	case result.Status == csm.Limit:
		r.caution = "The search did not finish, as " + c.app.whyStopped() + ". This allocation may not be the best."
		r.tell("%s, the search was for one with %s.", among, aim)
	case result.Objective == csm.Any:
		r.tell("%s, it is the first that was found.", among)
	case result.Status == csm.Unproved:
		r.caution = "This is the best allocation that the search found. A better one may exist."
		r.tell("%s, the search was for one with %s.", among, aim)
	default:
		r.tell("%s, it is one with %s.", among, aim)
	}
}

// describeAim puts an objective, or a list of them, in words that follow "one with".
func describeAim(objective csm.Objective, minimize bool) string {
	aims := map[csm.Objective]string{
		csm.Weight:           "the highest total of the scores given to the placements",
		csm.ApplicantOptimal: "the best result for every applicant",
		csm.InstituteOptimal: "the best result for every institute",
		csm.Egalitarian:      "the best ranks in total, counting both sides",
		csm.MinRegret:        "the best rank for whoever fares worst, on either side",
		csm.RankMaximal:      "the most first choices on both sides, then the most second choices, and so on",
		csm.Generous:         "the fewest of the worst choices on both sides",
		csm.SexEqual:         "the most even result between applicants and institutes",
		csm.Any:              "no further aim",
		csm.MaxSize:          "the most places filled",
		csm.ApplicantRanks:   "the best choices for the applicants in total",
		csm.Fairest:          "the best prospects for whoever fares worst among those whom the draw affects",
	}
	if minimize {
		aims[csm.Weight] = strings.Replace(aims[csm.Weight], "highest", "lowest", 1)
	}
	var phrases []string
	for _, part := range objective.Parts() {
		phrases = append(phrases, aims[part])
	}
	return strings.Join(phrases, " and, after that, ")
}

// tellLottery makes a lottery the subject of the page.
func (s *story) tellLottery(m *market.Market, d *packing.Decomposition) {
	if len(d.Lottery) == 1 {
		s.title = "A lottery with only one outcome"
		s.tell("Every draw gives the same allocation. It is stable: %s.", meaningOfStable)
		return
	}
	s.title = fmt.Sprintf("A lottery among %s allocations", page.Number(len(d.Lottery)))
	s.tell("The lottery decides the result for %s of the %s.",
		page.Number(countAffected(m, d)), amount(m.NumApplicants(), "applicant", "applicants"))
	s.tell("Whichever allocation is drawn is stable: %s.", meaningOfStable)
}

// countAffected counts the applicants whose places differ between the matchings of a lottery.
func countAffected(m *market.Market, d *packing.Decomposition) int {
	// An applicant's places only get better as alpha rises, so the two ends show every change.
	lowest := d.Lottery[0].Matching
	highest := d.Lottery[len(d.Lottery)-1].Matching
	affected := 0
	for a := range m.Applicants() {
		if !slices.Equal(m.Places(lowest, a), m.Places(highest, a)) {
			affected++
		}
	}
	return affected
}

func (c *lotteryCmd) tellAim(r *report) {
	aim := describeAim(c.opts.Objective, c.opts.Minimize)
	if c.opts.Objective != csm.Fairest {
		aim += ", on average"
	}
	if !c.constraints.given() {
		r.tell("Of all such lotteries, this is one with %s.", aim)
		return
	}
	r.tell("Of all such lotteries that meet the extra conditions listed below, this is one with %s. "+
		"The conditions hold on average, so a single draw may miss them.", aim)
}

// tellChanges is noteChanges for a page.
func (a *app) tellChanges(r *report, m *market.Market, lowered []csm.Lowering) {
	if len(lowered) > 0 {
		r.tell("%s lowered for lack of takers, as listed below. All that this page says holds for the lowered quotas.",
			amount(len(lowered), "minimum was", "minimums were"))
	}
	const counting = "Choices are counted, and stability is judged, in the order that resulted."
	switch {
	case m.KeepsTies() && m.Stability() == market.Weak:
		r.tell("Equal rankings were kept equal, so several places can share the rank of first choice.")
	case m.KeepsTies():
		r.tell("Equal rankings were kept equal, under a stricter rule (%s stability) "+
			"by which even an equal claim can count against an allocation.", m.Stability())
	case m.TiesBroken() == 0:
	case a.input.tieRule() == market.TiesByLottery:
		r.tell("Equal rankings were put in order by lot, with seed %d. %s", a.input.seed, counting)
	default:
		r.tell("Equal rankings were put in the order in which they were written. %s", counting)
	}
}
