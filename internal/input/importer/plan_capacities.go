package importer

// A table of capacities has a column of names and one of whole numbers, and
// perhaps a min and a group. Where the headings do not say which numbers are
// the capacity, there is a plan for each column that could be.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// A capacityPlanner plans a table of capacities.
type capacityPlanner struct {
	*plan
	t *capacityTable
}

// planCapacities returns the plan of a table of capacities, or records a fault and returns nil.
func (im *importer) planCapacities(t *capacityTable) *plan {
	header, given := im.givenHeader(t.Sheet)
	if !given {
		header = im.capacitiesHeader(t)
	}
	if !given && header < 0 && t.mayStartWithHeading() {
		withHeader := capacityPlanner{plan: im.newPlan(t.Sheet, "", 0), t: t}
		withHeader.findName()
		without := capacityPlanner{plan: im.newPlan(t.Sheet, "", -1), t: t}
		without.planByOrder()
		return im.choose([]*plan{withHeader.plan, without.plan})
	}
	c := capacityPlanner{plan: im.newPlan(t.Sheet, "", header), t: t}
	if !given && header < 0 && !t.namesOnly {
		c.takeTitles(min(max(0, findHeader(t.Sheet, hasSeveralCells)), len(c.body)))
	}
	if !im.findGroupColumn(c) {
		return nil
	}
	if k := columnHeaded(c.header, t.nameHeading); k >= 0 && len(c.name) == 0 && c.roles[k] == "" {
		c.assign(Name, k)
	}
	if c.header == nil {
		c.planByOrder()
		return im.choose([]*plan{c.plan})
	}
	return im.choose(c.planByHeadings())
}

// capacitiesHeader returns the index of a row of words that speaks of a capacity.
// Failing that it returns the first row with several cells, if that has only words, or else -1.
func (im *importer) capacitiesHeader(t *capacityTable) int {
	index := findHeader(t.Sheet, func(row sheet.Row) bool {
		return holdsOnlyWords(row, t.numbers) && slices.ContainsFunc(row, headsCapacity)
	})
	if index >= 0 || len(t.Rows) == 0 {
		return index
	}
	first := findHeader(t.Sheet, hasSeveralCells)
	if t.namesOnly {
		// No numbers set the body apart, so a header must be a label, or at least no name that is used.
		row := t.Rows[max(first, 0)]
		if !t.Headerless && !slices.ContainsFunc(row, t.known) && slices.ContainsFunc(row, isLabel) {
			return max(first, 0)
		}
		return -1
	}
	if first >= 0 && holdsOnlyWords(t.Rows[first], t.numbers) {
		return first
	}
	return -1
}

// mayStartWithHeading reports whether a mere list of names starts with one that no other table has, and that is
// not numbered like the next. It may be a heading in any language, or an institute that nobody chose.
func (t *capacityTable) mayStartWithHeading() bool {
	if !t.namesOnly || t.Headerless || len(t.Rows) < 2 || t.group.value != "" {
		return false
	}
	first := t.Rows[0][0]
	return !t.known(first) && !haveOneStem(first.Text, t.Rows[1][0].Text)
}

// findGroupColumn gives its role to the column that the table's flag for groups names.
// If there is no such column, it records a fault and reports false.
func (im *importer) findGroupColumn(c capacityPlanner) bool {
	flag := c.t.group
	if flag.value == "" {
		return true
	}
	column := c.atPosition(flag.value)
	if column < 0 {
		column = columnHeaded(c.header, flag.value)
	}
	switch {
	case column >= 0:
		c.assign(group, column)
		return true
	case isDigits(strings.TrimPrefix(flag.value, "@")):
		im.refusef(c.Sheet, "%s: there is nothing in column %s", flag.name, flag.value)
	default:
		var texts []string
		for _, heading := range c.header {
			texts = append(texts, heading.Text)
		}
		im.refusef(c.Sheet, "%s: no column is headed %q%s; without a header, give the column's number",
			flag.name, flag.value, suggest.Hint(flag.value, slices.Values(texts)))
	}
	return false
}

// planByOrder serves a table without a header. Its free columns are the name, the capacity and the min.
func (c capacityPlanner) planByOrder() {
	next := func(role Role) int {
		k := c.column("")
		if c.column(role) >= 0 || k < 0 {
			return -1
		}
		c.assign(role, k)
		return k
	}
	next(Name)
	if c.t.namesOnly {
		return
	}
	byOrder := next(Capacity) >= 0
	if c.column(Capacity) < 0 && len(c.body) > 0 {
		c.objectf("no column holds the capacity; --capacity gives all the same")
	}
	if k := c.column(""); k >= 0 && byOrder && c.column(Min) < 0 && c.share(k, c.isBound) == 1 {
		c.assign(Min, k)
		c.warnf("there is no header, so took column %d for the min%s; %s skips it",
			c.number(k), c.groupHint(k), c.flagFor(Unused, k))
	}
	for _, k := range c.freeWhere(func(k int) bool { return byOrder && !c.isEmpty(k) }) {
		c.objectf("column %d has no heading to say what it is; is a comma part of a name? If not, say %s%s",
			c.number(k), c.flagFor(Unused, k), c.groupHint(k))
	}
}

func (c capacityPlanner) isBound(cell sheet.Cell) bool { return c.t.numbers.looksNumeric(cell) }

func (c capacityPlanner) groupHint(column int) string {
	if c.t.group.value != "" {
		return ""
	}
	return "; if it names groups, such as supervisors, say " + c.t.group.name + " " + c.positions([]int{column}, "")[1:]
}

func (c capacityPlanner) planByHeadings() []*plan {
	if c.t.namesOnly {
		c.findName()
		return []*plan{c.plan}
	}
	candidates := c.capacityCandidates()
	if len(candidates) == 0 {
		mayBeCapacity := func(k int) bool { return c.holdsSeats(k) && !mentionsMin(c.heading(k)) }
		// The names may be numbers too, and are then found first. Capacities are known names by chance.
		numbers := c.freeWhere(mayBeCapacity)
		isInUsualOrder := len(c.roles) == 2 && len(numbers) == 2 && c.distinct(0) == len(c.body)
		if isInUsualOrder {
			c.assign(Name, 0)
		} else if len(numbers) != 1 || numbers[0] == 0 {
			c.findName()
		}
		candidates = c.freeWhere(mayBeCapacity)
	}
	if len(candidates) == 0 {
		c.objectf(`no column is headed "capacity", or holds whole numbers; ` +
			"say --capacity-column, or --capacity to give all the same")
		return []*plan{c.plan}
	}

	var plans []*plan
	for _, k := range candidates {
		option := capacityPlanner{plan: c.clone(), t: c.t}
		option.assign(Capacity, k)
		option.findMin()
		option.findName()
		plans = append(plans, option.checkRest()...)
	}
	return plans
}

// capacityCandidates returns the columns that are headed as the capacity. The
// plain heading "capacity" wins over synonyms, and numbers win over text.
func (c capacityPlanner) capacityCandidates() []int {
	if k := c.column(Capacity); k >= 0 {
		return []int{k}
	}
	candidates := c.freeWhere(func(k int) bool { return means(c.heading(k), "capacity") })
	if len(candidates) != 1 {
		candidates = c.freeWhere(func(k int) bool { return headsCapacity(c.heading(k)) })
	}
	// "Position" and "Place" may as well head the names.
	if len(candidates) > 1 || len(c.freeWhere(c.holdsSeats)) > 0 && slices.Equal(candidates, []int{0}) {
		candidates = where(candidates, func(k int) bool { return c.share(k, c.t.numbers.looksNumeric) > 0 })
	}
	if len(candidates) == 1 && boundsSomethingElse(c.heading(candidates[0])) {
		return c.freeWhere(func(k int) bool {
			return k == candidates[0] || k > 0 && c.holdsSeats(k) && !mentionsMin(c.heading(k))
		})
	}
	return candidates
}

// boundsSomethingElse reports whether a heading is one such as "Max age", "Room size" or "Time slot".
func boundsSomethingElse(heading sheet.Cell) bool {
	return mentions(heading, attributeWords, clockWords, "room hour price cost") &&
		!mentions(heading, "capacity seat place total", applicantWords)
}

func (c capacityPlanner) holdsSeats(column int) bool {
	return c.mostly(column, func(cell sheet.Cell) bool {
		_, err := c.t.numbers.seats(cell.Text)
		return err == nil
	})
}

// findName passes over the columns of an institute's own choices, whose names other tables know too.
func (c capacityPlanner) findName() {
	inSeries := slices.Concat(seriesIn(c.header)...)
	candidates := c.freeWhere(func(k int) bool { return k < len(c.header) })
	candidates = prefer(candidates, func(k int) bool {
		return !slices.Contains(inSeries, k) && (k == 0 || !mentions(c.heading(k), choiceWords))
	})
	if len(c.name) == 0 && len(candidates) == 0 && c.column(group) >= 0 {
		c.objectf("%s names the column of the %ss themselves", c.t.group.name, c.t.side.kind)
	}
	c.pickName(candidates, c.t.known)
}

// findMin takes the column that is headed as a least number of people, or as the capacity is but for "min".
func (c capacityPlanner) findMin() {
	const lowerBoundWords = minWords + " " + capacityWords + " " + applicantWords + " bound limit of team group"
	subject := func(k int) []string {
		return slices.DeleteFunc(boundWords(c.heading(k)), func(word string) bool { return among(word, minWords, maxWords) })
	}
	mins := c.freeWhere(func(k int) bool {
		heading := sheet.Cell{Text: strings.Join(boundWords(c.heading(k)), " ")}
		isTwin := slices.Equal(subject(k), subject(c.column(Capacity)))
		if among(looseKey(heading.Text), "minimo mínimo minimal") {
			return true
		}
		return mentions(heading, minWords) && (means(heading, lowerBoundWords) || isTwin)
	})
	if c.column(Min) < 0 && len(mins) > 0 {
		c.assign(Min, mins[0])
	}
}

// checkRest returns the plan, and a second one if a column without a role may be the min.
func (c capacityPlanner) checkRest() []*plan {
	plans := []*plan{c.plan}
	for _, k := range c.free() {
		heading := c.heading(k)
		if c.t.group.value == "" && mentions(heading, groupWords, "parent") && !mentions(heading, capacityWords, minWords) {
			c.warnf("if column %s names groups that share a capacity, say %s %[1]s", c.label(k), c.t.group.name)
		}
		mayBeMin := mentionsMin(heading) && !mentions(heading, attributeWords) && c.holdsSeats(k)
		if mayBeMin && c.column(Min) < 0 {
			withMin := c.clone()
			withMin.assign(Min, k)
			plans = append(plans, withMin)
		}
	}
	return plans
}

// holdsOnlyWords reports whether a row has cells after its first, and none of those is a number.
func holdsOnlyWords(row sheet.Row, numbers *numberReader) bool {
	// "1st_choice" is a word, but "1st" would pass for a number.
	return len(row) > 1 && !slices.ContainsFunc(row[1:], func(c sheet.Cell) bool {
		return numbers.looksNumeric(c) && !mentions(c, choiceWords)
	})
}

// boundWords is like words, but also splits "maxsize" and "minstudents", and has "min" for "at least".
func boundWords(heading sheet.Cell) []string {
	var all []string
	text := strings.Join(words(heading.Text), " ")
	text = strings.Replace(text, "at least", "min", 1)
	text = strings.Replace(text, "at most", "max", 1)
	for word := range strings.FieldsSeq(text) {
		const cut = len("max")
		if len(word) > cut && among(word[:cut], "max min") && among(word[cut:], capacityWords, applicantWords) {
			all = append(all, word[:cut])
			word = word[cut:]
		}
		all = append(all, word)
	}
	return all
}

func headsCapacity(c sheet.Cell) bool {
	heading := sheet.Cell{Text: strings.Join(boundWords(c), " ")}
	return mentions(heading, capacityWords) && !mentions(heading, minWords)
}

// mentionsMin also knows "Mindestzahl", "mínimo" and their like, but not "minutes" or "minor".
func mentionsMin(c sheet.Cell) bool {
	return slices.ContainsFunc(boundWords(c), func(word string) bool {
		startsSo := func(prefix string) bool { return strings.HasPrefix(word, prefix) }
		return among(word, minWords) || slices.ContainsFunc([]string{"minim", "mínim", "mindest"}, startsSo)
	})
}
