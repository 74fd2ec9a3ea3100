package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/compare"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/market"
)

// showComparison adds who gains and who loses on each side, and the choices obtained.
func (r *report) showComparison(m *market.Market, before, after market.Matching) {
	c := compare.Matchings(m, before, after)
	moves := movesOf(c.Applicants.Changes)
	placed := countMissing(m.Unmatched(before), m.Unmatched(after))
	unplaced := countMissing(m.Unmatched(after), m.Unmatched(before))

	r.fields.Extend(outcomeFields(c.Applicants.Counts))
	r.add("newly_placed", placed)
	r.add("newly_unplaced", unplaced)
	r.add("moves", listOf(moves, func(mv move) object { return mv.fields(m) }))
	r.showUnlessEmpty(moveTable(m, moves), len(moves))
	r.setCSV(moveTable(m, moves))
	r.sayHowApplicantsFare(c.Applicants, placed, unplaced)

	intakes := intakeChanges{m: m, before: m.HeadCounts(before), after: m.HeadCounts(after)}
	r.showIntakeChanges(intakes, "institute", c.Institutes)
	if m.NumGroups() > 0 {
		r.showIntakeChanges(intakes, "group", c.Groups)
	}
	r.show(choicesTable(m, before, after))
	isUnranked := func(counts map[compare.Outcome]int) bool { return counts[compare.Incomparable] > 0 }
	if isUnranked(c.Applicants.Counts) || isUnranked(c.Institutes.Counts) || isUnranked(c.Groups.Counts) {
		r.say("Incomparable means better in one seat and worse in another, which a list alone cannot weigh.")
	}
}

// countMissing counts the applicants who are not among the others. Those are in rising order.
func countMissing(applicants, others []market.Applicant) int {
	missing := 0
	for _, a := range applicants {
		if _, found := slices.BinarySearch(others, a); !found {
			missing++
		}
	}
	return missing
}

func outcomeFields(counts map[compare.Outcome]int) object {
	var fields object
	for _, outcome := range []compare.Outcome{compare.Better, compare.Worse, compare.Same, compare.Incomparable} {
		fields.Add(string(outcome), counts[outcome])
	}
	return fields
}

func describeOutcomes(counts map[compare.Outcome]int) string {
	text := fmt.Sprintf("%d better off, %d worse off, %d the same",
		counts[compare.Better], counts[compare.Worse], counts[compare.Same])
	if counts[compare.Incomparable] > 0 {
		text += fmt.Sprintf(", %d incomparable", counts[compare.Incomparable])
	}
	return text
}

func (r *report) sayHowApplicantsFare(side compare.Side[market.Applicant], placed, unplaced int) {
	r.say("Applicants: %s.", describeOutcomes(side.Counts))
	if len(side.Changes) == 0 {
		r.say("The two matchings are identical.")
	}
	if placed+unplaced > 0 {
		r.say("%s newly placed, and %s left without a place.",
			count(placed, "applicant is", "applicants are"), count(unplaced, "is newly", "are newly"))
	}
	withinTies := 0
	for _, change := range side.Changes {
		if change.Outcome == compare.Same {
			withinTies++
		}
	}
	if withinTies > 0 {
		r.say("Of those who fare the same, %s between places that they tied.", count(withinTies, "moves", "move"))
	}
}

// A move is one seat of an applicant that changes. Either pair may be NoPair.
type move struct {
	applicant market.Applicant
	from, to  market.Pair
	outcome   compare.Outcome // for the applicant, over all their seats
}

// movesOf sets the best place lost beside the best place gained, and so on down.
func movesOf(changes []compare.Change[market.Applicant]) []move {
	seat := func(pairs []market.Pair, k int) market.Pair {
		if k >= len(pairs) {
			return market.NoPair
		}
		return pairs[k]
	}
	var moves []move
	for _, change := range changes {
		for k := range max(len(change.Lost), len(change.Gained)) {
			moves = append(moves, move{change.Agent, seat(change.Lost, k), seat(change.Gained, k), change.Outcome})
		}
	}
	return moves
}

// placeAndRank returns two nils for no place.
func placeAndRank(m *market.Market, p market.Pair) (institute, rank any) {
	if p == market.NoPair {
		return nil, nil
	}
	return instituteName(m, p), m.ApplicantRank(p)
}

func (mv move) fields(m *market.Market) object {
	from, fromRank := placeAndRank(m, mv.from)
	to, toRank := placeAndRank(m, mv.to)
	return object{
		field("applicant", m.ApplicantName(mv.applicant)),
		field("from", from),
		field("to", to),
		field("from_rank", fromRank),
		field("to_rank", toRank),
		field("outcome", string(mv.outcome)),
	}
}

func moveTable(m *market.Market, moves []move) table.Table {
	return table.Table{
		Name:   "moves",
		Title:  "Applicants who move",
		Header: []string{"applicant", "from", "to", "rank before", "rank after", "outcome"},
		Rows: mapped(moves, func(mv move) []any {
			from, fromRank := placeAndRank(m, mv.from)
			to, toRank := placeAndRank(m, mv.to)
			return []any{m.ApplicantName(mv.applicant), from, to, fromRank, toRank, string(mv.outcome)}
		}),
	}
}

// intakeChanges has the head counts of two matchings, by class.
type intakeChanges struct {
	m             *market.Market
	before, after []int
}

// showIntakeChanges adds how the institutes fare, or the groups. The kind is the word for one of them.
func (r *report) showIntakeChanges(in intakeChanges, kind string, side compare.Side[market.Class]) {
	m := in.m
	plural := kind + "s"
	title := strings.ToUpper(plural[:1]) + plural[1:]

	fields := outcomeFields(side.Counts)
	fields.Add("changes", listOf(side.Changes, func(change compare.Change[market.Class]) object {
		return object{
			field(kind, agentName(m, change.Agent)),
			field("before", in.before[change.Agent]),
			field("after", in.after[change.Agent]),
			field("lost", applicantNames(m, change.Lost)),
			field("gained", applicantNames(m, change.Gained)),
			field("outcome", string(change.Outcome)),
		}
	}))
	r.add(plural, fields)

	r.showUnlessEmpty(table.Table{
		Name:   plural,
		Title:  title + " whose applicants change",
		Header: []string{kind, "held before", "held after", "lost", "gained", "outcome"},
		Rows: mapped(side.Changes, func(change compare.Change[market.Class]) []any {
			c := change.Agent
			outcome := string(change.Outcome)
			return []any{agentName(m, c), in.before[c], in.after[c], len(change.Lost), len(change.Gained), outcome}
		}),
	}, len(side.Changes))
	r.say("%s: %s.", title, describeOutcomes(side.Counts))
}

// agentName names a group, or the institute of a root.
func agentName(m *market.Market, c market.Class) string {
	if m.IsGroup(c) {
		return m.ClassName(c)
	}
	return m.InstituteName(m.Owner(c))
}

// choicesTable says how often the applicants got each rank, and how many got no place.
func choicesTable(m *market.Market, before, after market.Matching) table.Table {
	first, _ := m.Profile(before)
	second, _ := m.Profile(after)
	row := func(choice any, was, is int) []any { return []any{choice, was, is, is - was} }
	var rows [][]any
	for position := range max(minRanksShown, len(first), len(second)) {
		rows = append(rows, row(position+1, countAt(first, position), countAt(second, position)))
	}
	rows = append(rows, row("no place", len(m.Unmatched(before)), len(m.Unmatched(after))))
	return table.New("ranks", "Choices obtained", []string{"choice", "before", "after", "change"}, rows)
}

// showCompared adds the size, the profile and the verdict of one of the two matchings.
func (r *report) showCompared(m, written *market.Market, side checkedMatching) {
	// The verdict gets a report of its own, so that its fields stand under the label and it sets no exit code.
	var checked report
	checked.add("file", side.path)
	if side.undecided == nil {
		checked.showVerdict(m, side.verdict)
	} else {
		// A search starts only once the quotas are known to be kept.
		checked.add("feasible", true)
		checked.add("stable", nil)
		checked.add("blocking", nil)
		checked.add("breaches", emptyList())
		r.exit = exitUndecided
	}
	matched := m.NumApplicants() - len(written.Unmatched(side.mu))
	applicants, institutes := written.Profile(side.mu)
	checked.add("matched", matched)
	checked.add("profile", object{field("applicants", applicants), field("institutes", institutes)})
	r.add(side.label, checked.fields)

	for _, witness := range checked.tables {
		witness.Name += "-" + side.label
		witness.Title += " " + side.label
		r.show(witness)
	}
	r.say("The matching %s (%s) places %d of %s%s.", side.label, side.path, matched,
		count(m.NumApplicants(), "applicant", "applicants"), side.describeVerdict(m))
}

// describeVerdict ends the sentence on a matching.
func (c checkedMatching) describeVerdict(m *market.Market) string {
	switch {
	case c.undecided != nil:
		return fmt.Sprintf(" and keeps every quota; whether it is stable is undecided: %v", c.undecided)
	case c.verdict.Stable():
		return ", keeps every quota and is " + stableWord(m)
	}
	return fmt.Sprintf(", and is %s: %s", judgement(m, c.verdict), c.verdict.Describe(m))
}
