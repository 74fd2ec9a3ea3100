package importer

// A table of pairs has a column of applicants, one of institutes, and one of
// values: ranks, scores or weights. A matching is such a table without the values.
// The columns are found by their headings, or failing that by their cells.

import (
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// planPairsByHeadings looks for a header with a column for each side and, unless isValue is nil,
// some for their value. It returns nil if there is none. Which is the value is left to the caller.
func (im *importer) planPairsByHeadings(g *grid, isValue func(sheet.Cell) bool) *plan {
	for _, header := range im.possibleHeaders(g.Sheet) {
		// A row that names an agent is a list, a pair, or the header of a matrix.
		row := g.Rows[header]
		if slices.ContainsFunc(row, g.institutes.knows) || slices.ContainsFunc(row[1:], im.applicants.knows) {
			continue
		}
		p := im.newPlan(g.Sheet, Pairs, header)
		if im.findSides(g, p, isValue) {
			return p
		}
	}
	return nil
}

// findSides gives their roles to the columns of the two sides, and reports whether it could.
func (im *importer) findSides(g *grid, p *plan, isValue func(sheet.Cell) bool) bool {
	needsValue := isValue != nil
	values := p.freeWhere(func(k int) bool { return needsValue && isValue(p.heading(k)) })
	if needsValue && len(values) == 0 && p.column(Value) < 0 {
		return false
	}
	candidates := func() []int {
		return p.freeWhere(func(k int) bool {
			// In a matching the result is just what is sought, but beside a rank it is an earlier one.
			isResult := needsValue && mentions(p.heading(k), resultWords)
			return k < len(p.header) && !slices.Contains(values, k) && !isResult
		})
	}

	if p.column(Institute) < 0 {
		// Institutes under a heading such as "Preference" are choices and not values.
		// The table may then be lists, so what a column holds is no evidence of pairs.
		valuesAreChoices := slices.ContainsFunc(values, func(k int) bool { return p.share(k, g.institutes.knows) > 0.5 })
		byContent := g.shape == Pairs || !valuesAreChoices
		institute := p.sideColumn(candidates(), g.institutes.vocabulary, g.institutes.knows, byContent)
		if institute < 0 {
			return false
		}
		p.assign(Institute, institute)
	}

	if len(p.name) == 0 {
		applicant := p.sideColumn(candidates(), applicantWords+" "+nameWords, im.applicantTest(), true)
		if applicant < 0 && needsValue && len(candidates()) == 1 {
			applicant = candidates()[0]
		}
		if applicant < 0 {
			return false
		}
		p.assign(Name, p.widenName(applicant, candidates(), im.applicantTest())...)
	}

	// Without the heading of a value, only a label tells a header from a first row that is misspelt.
	return needsValue || g.isLabel(p.heading(p.name[0])) || g.isLabel(p.heading(p.column(Institute)))
}

// sideColumn returns the candidate that best holds one side, or -1. Its heading
// must say so, unless byContent allows going by the names in it alone.
//
// A column scores the fraction of its cells that are known names, and a bonus
// for its heading. The bonus for csm's own word, the first of the vocabulary,
// outweighs all else. That for a synonym does not, since a column "School" may
// say where the applicants come from.
func (p *plan) sideColumn(candidates []int, vocabulary string, known func(sheet.Cell) bool, byContent bool) int {
	const (
		ownWordBonus = 2
		synonymBonus = 0.5
	)
	ownWord, _, _ := strings.Cut(vocabulary, " ")
	best := -1
	bestScore := 0.0
	for _, k := range candidates {
		score := columnFraction(p.body, k, known)
		switch {
		case means(p.heading(k), ownWord):
			score += ownWordBonus
		case means(p.heading(k), vocabulary) && (score > 0 || byContent):
			score += synonymBonus
		case score < 0.5 || !byContent:
			continue
		}
		if score > bestScore {
			best = k
			bestScore = score
		}
	}
	return best
}

// planPairs returns the ways to read preferences as pairs by their headings: one for each column that may be the value.
func (im *importer) planPairs(t *prefsTable) []*plan {
	p := im.planPairsByHeadings(&t.grid, headsValue)
	if p == nil {
		return nil
	}
	if t.shape != Pairs {
		t.objectToHiddenLists(p)
	}
	// A wrong column for one side shows in pairs that come again and again, while another column would do.
	isOtherSide := func(k int) bool { return !p.mostly(k, t.numbers.looksNumeric) && p.mostly(k, t.holdsChoice) }
	if !p.hasOneRowEach(p.sides()...) && slices.ContainsFunc(p.free(), isOtherSide) {
		p.objectf("many pairs come twice")
	}
	plans := t.withValues(p)
	if k := im.rivalToRowNumbers(t, p); k >= 0 {
		rival := p.clone()
		rival.assign("", p.name...)
		rival.assign(Name, k)
		plans = append(plans, t.withValues(rival)...)
	}
	return plans
}

// rivalToRowNumbers returns a column such as "Student" whose names recur, if that chosen
// for the names, such as "ID", differs in every row and so may only number them. Otherwise it returns -1.
func (im *importer) rivalToRowNumbers(t *prefsTable, p *plan) int {
	if !t.definesApplicants || im.gives(t.Sheet, Name) || p.distinct(p.name...) < len(p.body) {
		return -1
	}
	for _, k := range p.free() {
		recurs := !p.isEmpty(k) && p.distinct(k) < len(p.body) && p.distinct(k, p.column(Institute)) == len(p.body)
		if recurs && means(p.heading(k), applicantWords+" name") {
			return k
		}
	}
	return -1
}

// withValues returns a plan for each column that may be the value of some pairs.
func (t *prefsTable) withValues(p *plan) []*plan {
	if p.column(Value) >= 0 {
		return []*plan{p}
	}
	candidates := valueCandidates(t, p)
	if len(candidates) == 1 && t.cells != Scores && cellsUnder(p.heading(candidates[0])) == Scores {
		candidates = append(candidates, p.freeWhere(func(k int) bool { return t.ranksAgainst(p, k, candidates[0]) })...)
	}
	var plans []*plan
	for _, k := range candidates {
		withValue := p.clone()
		withValue.assign(Value, k)
		plans = append(plans, withValue)
	}
	return plans
}

// objectToHiddenLists objects to pairs that would use just one of each person's choices,
// as in "Student, Score, Choice 1, Choice 2". People then have one row each.
func (t *prefsTable) objectToHiddenLists(p *plan) {
	ranked := p.column(Institute)
	owner := p.name
	if !t.definesApplicants {
		ranked = p.name[0]
		owner = p.columnsOf(Institute)
	}
	heading := p.heading(ranked)
	if _, numbered := stem(heading.Text); numbered || t.headsChoice(heading) && p.distinct(owner...) == len(p.body) {
		p.objectf("column %s is headed as one of a list of choices", p.label(ranked))
	}
	holdsList := func(c sheet.Cell) bool { return t.isText(c) && t.holdsSeveralChoices(c) }
	for _, k := range p.freeWhere(func(k int) bool { return headsValue(p.heading(k)) && p.mostly(k, holdsList) }) {
		p.objectf("column %s holds whole lists", p.label(k))
	}
	if p.distinct(owner...) < len(p.body) {
		return
	}
	for _, k := range p.free() {
		// Numbers may be names by chance, unless no heading is known to be the value's.
		isValue := p.mostly(k, t.numbers.looksNumeric) && (headsValue(p.heading(k)) || mentions(p.heading(k), "weight"))
		if p.mostly(k, t.holdsChoice) && !isValue {
			p.objectf("column %s holds %ss too, which would be lost", p.label(k), t.other.kind)
		}
	}
}

// valueCandidates returns the columns that best fit as this side's rank or
// score. One table may serve both sides, with a column for each.
func valueCandidates(t *prefsTable, p *plan) []int {
	ownWords := applicantWords
	otherWords := t.institutes.vocabulary
	if !t.definesApplicants {
		ownWords, otherWords = otherWords, ownWords
	}
	candidates := p.freeWhere(func(k int) bool { return headsValue(p.heading(k)) })
	candidates = prefer(candidates, func(k int) bool { return !givenBy(p.heading(k), otherWords, ownWords) })
	candidates = prefer(candidates, func(k int) bool { return givenBy(p.heading(k), ownWords, otherWords) })
	return prefer(candidates, func(k int) bool { return cellsUnder(p.heading(k)) == t.cells })
}

// ranksAgainst reports whether a column numbers each applicant's rows from 1, in another order than some scores do.
// It may then hold their ranks, whatever its heading, and the scores be their marks.
func (t *prefsTable) ranksAgainst(p *plan, column, scores int) bool {
	if !t.definesApplicants || column == scores || p.share(column, t.isText) > 0 {
		return false
	}
	type position struct {
		applicant string
		rank      int
	}
	scoreAt := map[position]float64{}
	for _, row := range p.body {
		rank, err := strconv.Atoi(row.At(column).Text)
		at := position{p.nameIn(row).Text, rank}
		if _, taken := scoreAt[at]; taken || err != nil {
			return false
		}
		// A score that cannot be read is a fault of its cell, which the reading finds.
		scoreAt[at], _ = t.numbers.number(row.At(scores).Text)
	}
	disagrees := false
	for at, score := range scoreAt {
		better, found := scoreAt[position{at.applicant, at.rank - 1}]
		if !found && at.rank != 1 {
			return false
		}
		disagrees = disagrees || found && better <= score
	}
	return disagrees
}

// mostPairColumns bounds the columns among which pairs are sought by their cells, as that tries every three of them.
const mostPairColumns = 8

// planPairsByCells returns the ways to read a table as pairs whatever its headings: one column
// has institutes, one has numbers, and with a third no pair comes twice.
func (im *importer) planPairsByCells(g *grid) []*plan {
	header, given := im.givenHeader(g.Sheet)
	first := findHeader(g.Sheet, hasSeveralCells)
	if !given && first >= 0 && !slices.ContainsFunc(g.Rows[first], g.numbers.looksNumeric) {
		header = first
	}
	start := im.newPlan(g.Sheet, Pairs, header)
	if !given && header < 0 {
		start.takeTitles(max(first, 0))
	}
	if len(start.free()) > mostPairColumns && (start.column(Institute) < 0 || start.column(Value) < 0) {
		return nil
	}
	isName := func(k int) bool { return len(start.sample(k)) > 0 && !start.mostly(k, looksLikeTime) }
	if !g.definesApplicants {
		isName = func(k int) bool { return start.share(k, im.applicants.knows) > knownFraction }
	}
	plans := []*plan{start}
	plans = branch(plans, Institute, func(k int) bool { return start.share(k, g.institutes.knows) > knownFraction })
	plans = branch(plans, Value, func(k int) bool { return start.share(k, g.numbers.looksNumeric) > knownFraction })
	plans = branch(plans, Name, isName)
	if len(plans) == 1 {
		return plans
	}
	return slices.DeleteFunc(plans, func(p *plan) bool {
		isStray := func(k int) bool { return mentions(p.heading(k), resultWords) || im.describesPeople(p.heading(k)) }
		return p.distinct(p.sides()...) < len(p.body) || slices.ContainsFunc(p.sides(), isStray)
	})
}

// sides returns the columns that say which pair a row is.
func (p *plan) sides() []int { return slices.Concat(p.name, p.columnsOf(Institute)) }

// branch returns a plan for each way to give a role to a free column that passes a test.
// A plan in which a flag has given the role stays as it is.
func branch(plans []*plan, role Role, test func(column int) bool) []*plan {
	var branches []*plan
	for _, p := range plans {
		if p.column(role) >= 0 {
			branches = append(branches, p)
			continue
		}
		for _, k := range p.freeWhere(test) {
			next := p.clone()
			next.assign(role, k)
			branches = append(branches, next)
		}
	}
	return branches
}

// headsValue reports whether a heading is that of a rank or a score, and not of a numbered choice.
func headsValue(c sheet.Cell) bool {
	return mentions(c, "rank ranking score rating preference choice priority") && ordinal(c.Text) == 0
}

// givenBy reports whether a heading names a side as the one that ranks:
// "student rank" and "rank of project" are both the applicant's.
func givenBy(c sheet.Cell, ownWords, otherWords string) bool {
	if mentions(c, "of for") {
		return mentions(c, otherWords)
	}
	return mentions(c, ownWords)
}

// cellsUnder returns what a heading says its numbers are, or "" if it could be either, as "Priority" could.
func cellsUnder(heading sheet.Cell) Cells {
	switch {
	case mentions(heading, "score rating"):
		return Scores
	case mentions(heading, "rank ranking choice"):
		return Ranks
	}
	return ""
}
