package importer

// Lists may come without a header, and then each row is a name and its choices.
// They may also be the export of a form, where the choices stand in any order
// among timestamps, addresses and comments.
//
// Columns that are headed as choices, or whose headings count up, are choices
// for sure. Any other column that holds known names may be one more, or last
// year's result. Where names are numbers, it may also be a year or a score.
// Unless its heading or its cells settle that, there is a plan for each.

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// A listPlanner plans a table as lists under one header.
type listPlanner struct {
	*plan
	im *importer
	t  *prefsTable
}

// planLists returns the ways to read a table as lists.
func (im *importer) planLists(t *prefsTable) []*plan {
	var plans []*plan
	for _, header := range im.listHeaders(t) {
		l := listPlanner{plan: im.newPlan(t.Sheet, Lists, header), im: im, t: t}
		if header < 0 {
			l.takeLoneTitles()
			l.warnOfCountingRow()
		}
		plans = append(plans, l.plans()...)
	}
	return plans
}

func (l listPlanner) plans() []*plan {
	if len(l.tiers) > 0 {
		l.findName(l.free())
		return []*plan{l.withChoices(nil)}
	}
	headed := l.headedChoices()
	others := l.freeWhere(func(k int) bool { return !slices.Contains(headed, k) })
	var sure, doubtful []int
	if len(headed) > 0 {
		l.findName(others)
		sure, doubtful = l.besideHeaded(headed)
	} else {
		l.findName(where(others, l.mayBeName))
		sure, doubtful = l.byCells()
	}

	doubtful = where(doubtful, func(k int) bool { return !l.onlyRepeats(k, sure) })
	if len(doubtful) == 0 {
		return []*plan{l.withChoices(sure)}
	}
	var plans []*plan
	for _, some := range likelySubsets(doubtful) {
		if columns := slices.Sorted(slices.Values(slices.Concat(sure, some))); len(columns) > 0 {
			plans = append(plans, l.withChoices(columns))
		}
	}
	return plans
}

// likelySubsets returns none of some columns, all of them, and all but one at either end, where a stray one most
// often stands. For one or two columns, those are all the subsets.
func likelySubsets(columns []int) [][]int {
	if len(columns) == 1 {
		return [][]int{nil, columns}
	}
	return [][]int{nil, columns, columns[1:], columns[:len(columns)-1]}
}

// onlyRepeats reports whether each row has in a column just what it has further left, among some choices.
// A repeated choice keeps its first place, so the market is the same whether the column is read or not.
func (l listPlanner) onlyRepeats(column int, choices []int) bool {
	earlier := where(choices, func(k int) bool { return k < column })
	return len(earlier) == len(choices) && !slices.ContainsFunc(l.body, func(row sheet.Row) bool {
		c := row.At(column)
		return !isBlank(c) && !slices.ContainsFunc(earlier, func(k int) bool { return row.At(k).Text == c.Text })
	})
}

func (l listPlanner) findName(candidates []int) {
	// Without a header, only the order of the columns says which is the name. A form's timestamp may come before it.
	if l.header == nil {
		if len(candidates) > 1 && l.mostly(candidates[0], looksLikeTime) {
			candidates = candidates[1:]
		}
		candidates = candidates[:min(1, len(candidates))]
	}
	l.pickName(candidates, l.im.ownerTest(l.t))
}

// mayBeName keeps a column of choices from being taken for the names, in a table whose headings are no guide.
func (l listPlanner) mayBeName(column int) bool {
	isFirst := column == l.free()[0] || column == 1 && l.mostly(0, looksLikeTime)
	if isFirst || !l.holdsChoices(column) {
		return true
	}
	// Numbered people run past the numbers of the institutes.
	return l.isNumeric(column) && l.share(column, l.t.holdsChoice) < 1 && l.distinct(column) == len(l.body)
}

func (l listPlanner) holdsChoices(column int) bool { return l.mostly(column, l.t.holdsChoice) }

func (l listPlanner) isNumeric(column int) bool { return l.mostly(column, l.t.numbers.looksNumeric) }

// withChoices returns a copy of the plan that has some further choices, and checks it.
func (l listPlanner) withChoices(columns []int) *plan {
	p := l.clone()
	p.assign(Choice, columns...)
	p.tiers = slices.Concat(p.tiers, singly(l.inOrderOfHeadings(columns)))
	if p.objection != "" {
		return p
	}
	if len(p.tiers) == 0 && len(p.roles) > 1 {
		p.objectf("no column holds known %ss; if the choices are misspelt, --choice-columns shows how", l.t.other.kind)
	}
	for _, k := range p.freeWhere(func(k int) bool { return l.isNumeric(k) && !isDigits(p.heading(k).Text) }) {
		if len(columns) > 0 && l.t.other.knows(p.heading(k)) {
			p.objectf("column %s is headed as in a matrix, and would be lost", p.label(k))
		}
	}
	for _, k := range columns {
		// A single unknown name is better shown as a fault of its cell.
		if p.header == nil && !p.Headerless && len(p.sample(k)) > 2 && p.share(k, l.t.other.isNear) == 0 &&
			p.share(k, l.t.holdsChoice) == 0 {
			p.objectf("column %s holds no known %s; if it is no choice, say %s",
				p.label(k), l.t.other.kind, p.flagFor(Unused, k))
		}
	}
	return p
}

// headedChoices returns the columns that the header marks as choices.
func (l listPlanner) headedChoices() []int {
	if l.header == nil {
		return nil
	}
	headed := l.freeWhere(l.isHeadedAsChoice)
	isNumbered := func(k int) bool { return ordinal(l.heading(k).Text) > 0 }
	numbered := where(headed, isNumbered)
	series := l.firstSeriesOfChoices()
	switch {
	case len(numbered) > 0:
		series = l.firstRound(numbered)
	case slices.ContainsFunc(headed, l.holdsChoices) && len(series) == 0:
		return prefer(headed, func(k int) bool { return !l.isStanding(k) })
	case len(series) == 0:
		// All the choices are misspelt, unless other columns hold them.
		if slices.ContainsFunc(l.free()[min(1, len(l.free())):], l.holdsChoices) {
			return nil
		}
		return headed
	}
	unnumbered := where(headed, func(k int) bool { return !isNumbered(k) && l.completes(k, series) })
	all := slices.Concat(series, unnumbered)
	slices.Sort(all)
	return slices.Compact(all)
}

// completes reports whether a column whose heading has no number belongs with some numbered choices.
// "Top choice" does before "Choice 2", and "Last choice" after it. "Last year's choice" before "Choice 1" does not.
func (l listPlanner) completes(column int, numbered []int) bool {
	heading := l.heading(column)
	isFirst := func(k int) bool { return ordinal(l.heading(k).Text) == 1 }
	switch {
	case l.isStanding(column), column < numbered[0] && slices.ContainsFunc(numbered, isFirst):
		return false
	case l.isNumeric(column) && l.echoes(column, numbered, l.t.choicesInCell):
		return false
	}
	// "Preferred pronouns" holds nothing like a choice, where a misspelt choice would.
	isPlain := saysOnly(heading, choiceWords, backupWords, l.t.other.vocabulary, "top last other")
	return isPlain || l.share(column, l.t.holdsChoice) > 0 || l.startsNearNames(column)
}

// isHeadedAsChoice reports whether a column's heading asks for a choice, and
// neither for one to avoid nor for the reason behind one.
func (l listPlanner) isHeadedAsChoice(column int) bool {
	heading := l.heading(column)
	if !l.t.headsChoice(heading) || mentions(heading, avoidWords, resultWords) {
		return false
	}
	if l.holdsChoices(column) {
		return true
	}
	return column > 0 && !mentions(heading, remarkWords)
}

// isStanding reports whether a column that is headed as a choice holds a person's own number, as "Rank" may.
func (l listPlanner) isStanding(column int) bool {
	return l.describesStanding(column) || l.isNumeric(column) && !l.holdsChoices(column)
}

func (l listPlanner) describesStanding(column int) bool {
	return l.isNumeric(column) && saysOnly(l.heading(column), "rank ranking priority", applicantWords)
}

// firstSeriesOfChoices returns the first series of headings that stands over choices, or nil.
func (l listPlanner) firstSeriesOfChoices() []int {
	for _, series := range seriesIn(l.header) {
		series = where(series, func(k int) bool { return l.roles[k] == "" })
		if len(series) < 2 || !slices.ContainsFunc(series, l.holdsChoices) {
			continue
		}
		if l.t.own.knows(l.heading(series[0])) && !isDigits(l.heading(series[0]).Text) {
			continue
		}
		rest, _ := stem(l.heading(series[0]).Text)
		if !l.im.describesPeople(sheet.Cell{Text: rest}) && !mentions(sheet.Cell{Text: rest}, avoidWords) {
			return series
		}
	}
	return nil
}

// firstRound drops the columns whose numbers start afresh under other words, as "Spring choice 1"
// does after "Autumn choice 1". They answer another question, as "2025 choice" does after "2026 choice".
func (l listPlanner) firstRound(columns []int) []int {
	const earliestYear = 1900
	first := ordinal(l.heading(columns[0]).Text)
	if first >= earliestYear {
		return columns[:1]
	}
	// The number in "Your top 3: A" and "Your top 3: B" counts nothing.
	if first > 1 && !slices.ContainsFunc(columns, func(k int) bool { return ordinal(l.heading(k).Text) != first }) {
		return columns
	}
	stemOfNumber := map[int]string{}
	dropped := map[string]bool{}
	return where(columns, func(k int) bool {
		number := ordinal(l.heading(k).Text)
		rest, _ := stem(l.heading(k).Text)
		earlier, taken := stemOfNumber[number]
		if !taken {
			stemOfNumber[number] = rest
		} else if earlier != rest {
			dropped[rest] = true
		}
		return !dropped[rest]
	})
}

// besideHeaded sorts the other columns of a table in which some are headed as choices.
func (l listPlanner) besideHeaded(headed []int) (sure, doubtful []int) {
	for _, k := range l.free() {
		heading := l.heading(k)
		switch {
		case slices.Contains(headed, k), heading.Text == "" && k > headed[0] && !l.standsApart(k):
			sure = append(sure, k)
		case !l.holdsChoices(k), l.isNumeric(k) && l.isOtherNumber(k, headed):
		case mentions(heading, backupWords) && k > headed[0]:
			sure = append(sure, k)
		default:
			doubtful = append(doubtful, k)
		}
	}
	return sure, doubtful
}

// standsApart reports whether a column of names follows a gap, as notes beside a table do.
func (l listPlanner) standsApart(column int) bool {
	return l.heading(column-1).Text == "" && l.isEmpty(column-1) && l.holdsChoices(column)
}

// isOtherNumber reports whether the numbers in a column cannot be choices, although some are names.
func (l listPlanner) isOtherNumber(column int, choices []int) bool {
	heading := l.heading(column)
	isRoutine := l.t.isLabel(heading) && !mentions(heading, l.t.other.vocabulary)
	if isRoutine || l.im.describesPeople(heading) {
		return true
	}
	known := l.share(column, l.t.holdsChoice)
	// A last choice may have some slips in it. A choice before the first is hard to believe even without those.
	return column < choices[0] && (known < 1 || l.echoes(column, choices, l.t.choicesInCell))
}

// byCells sorts the columns of a table in which none is headed as a choice.
func (l listPlanner) byCells() (sure, doubtful []int) {
	var columns []int
	for _, k := range l.free() {
		isClock := l.mostly(k, looksLikeTime) && !l.holdsChoices(k)
		if l.header == nil && !isClock || l.header != nil && l.mayHoldChoices(k, len(columns) > 0) {
			columns = append(columns, k)
		}
	}
	for _, k := range columns {
		if len(columns) > 1 && !l.Headerless && l.standsOut(k, columns) {
			doubtful = append(doubtful, k)
		} else {
			sure = append(sure, k)
		}
	}
	return sure, doubtful
}

// mayHoldChoices leaves out the columns that hold no known name, and numbers about people.
// After the first choice it keeps those that are empty or may be misspelt, so that nothing is lost.
func (l listPlanner) mayHoldChoices(column int, afterFirst bool) bool {
	heading := l.heading(column)
	switch {
	case l.isNumeric(column) && l.im.describesPeople(heading):
		return false
	case l.t.isLabel(heading):
		isRoutine := l.isNumeric(column) && !mentions(heading, l.t.other.vocabulary)
		return l.holdsChoices(column) && !isRoutine
	case l.share(column, l.t.holdsChoice) > 0:
		return true
	}
	return afterFirst && (heading.Text == "" || l.startsNearNames(column))
}

// startsNearNames reports whether one of a column's first cells is a known name, or might be one misspelt.
func (l listPlanner) startsNearNames(column int) bool {
	const checked = 5 // finding a near name is costly
	first := l.sample(column)[:min(checked, len(l.sample(column)))]
	return slices.ContainsFunc(first, l.t.other.isNear)
}

// standsOut reports whether a column is unlike the other columns of choices.
func (l listPlanner) standsOut(column int, columns []int) bool {
	if mentions(l.heading(column), resultWords, avoidWords) {
		return true
	}
	isCounted := func(k int) bool { return foreignOrdinal(l.heading(k).Text) > 0 }
	// Two columns echo each other, and a stray one is at an end.
	atEnd := column == columns[0] || column == columns[len(columns)-1]
	isSingle := !l.mostly(column, l.t.holdsSeveralChoices)
	if atEnd && isSingle && !isCounted(column) && l.echoes(column, columns, l.t.choicesInCell) {
		return true
	}
	if l.header == nil {
		return false
	}
	switch {
	case isCounted(column) || l.hasWholeLists(column) && !l.isNumeric(column):
		return false
	case l.hasWholeLists(column) != slices.ContainsFunc(columns, l.hasWholeLists), len(where(columns, isCounted)) > 1:
		return true
	}
	return l.isNumeric(column) && l.numbersStandOut(column, columns)
}

func (l listPlanner) hasWholeLists(column int) bool {
	return l.share(column, l.t.holdsSeveralChoices) > 0
}

// numbersStandOut is standsOut for a column of numbers that no heading explains.
func (l listPlanner) numbersStandOut(column int, columns []int) bool {
	varied := 0
	for _, k := range columns {
		varied = max(varied, l.variety(k))
	}
	// A mark such as "2,3" is no list of two, if the other columns have single names.
	if l.hasWholeLists(column) && len(where(columns, l.hasWholeLists)) < len(columns) {
		return true
	}
	// A year takes a few values in every row, where choices take many.
	isFull := len(l.sample(column)) >= min(len(l.body), sampleCells)
	return !l.holdsChoices(column) && !l.isEmpty(column) || isFull && 4*l.variety(column) <= varied
}

// inOrderOfHeadings sorts columns by the numbers in their headings, for "choice
// 10" may stand before "choice 2". Those without a number stay where they are, and all do if a number repeats.
func (l listPlanner) inOrderOfHeadings(columns []int) []int {
	number := func(k int) int { return cmp.Or(ordinal(l.heading(k).Text), foreignOrdinal(l.heading(k).Text)) }
	isNumbered := func(k int) bool {
		_, numbered := stem(l.heading(k).Text)
		return numbered || number(k) > 0
	}
	numbered := where(columns, isNumbered)
	slices.SortStableFunc(numbered, func(j, k int) int { return cmp.Compare(number(j), number(k)) })
	for position := 1; position < len(numbered); position++ {
		if number(numbered[position]) == number(numbered[position-1]) {
			return columns
		}
	}
	ordered := slices.Clone(columns)
	for position, k := range columns {
		if isNumbered(k) {
			ordered[position] = numbered[0]
			numbered = numbered[1:]
		}
	}
	return ordered
}
