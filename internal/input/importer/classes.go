package importer

// A rule puts each applicant in at most one class, whose name spells out the
// applicant's values: the rule "Gender=* & Major=ME" makes "Gender=F & Major=ME"
// and "Gender=M & Major=ME". Two rules make the same class when they make the
// same name, and then the more specific one sets both its bounds. Take:
//
//	institute,class,min,max
//	*,Gender=*,,25%
//	A,Gender=F,1,5
//
// At an institute A with 10 seats, Gender=M gets the bounds 0 and 2 from the
// first rule, and Gender=F gets 1 and 5 from the second.
//
// The members of a class are the applicants who form a pair with the institute.
// A class without members is left out, unless it has a lower bound: that bound
// cannot be met, and to drop it would hide that there is no stable matching.
//
// An institute looks only at its own rules and at those for every institute, and
// the rules share their work through the patterns of classindex.go. For R rules,
// K patterns, A applicants and P pairs, that takes O(R + K·(A + P)) time, and one
// step more for each class that a rule makes at an institute. K is rarely above
// the number of attributes, however many rows the table has.

import (
	"maps"
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// specificity orders the rules that make the same class. One for a single
// institute is above all for every institute, and then each named value counts.
func (r rule) specificity() int {
	specificity := 0
	if r.institute != every {
		specificity = len(r.terms) + 1
	}
	for _, t := range r.terms {
		if t.value != every {
			specificity++
		}
	}
	return specificity
}

// makeClasses applies the rules to every institute.
func (im *importer) makeClasses(quotas *sheet.Sheet, rules []rule) {
	listedBy := make([]map[market.Applicant]bool, len(im.spec.Institutes))
	for i := range listedBy {
		listedBy[i] = map[market.Applicant]bool{}
	}
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			listedBy[i][market.Applicant(a)] = true
		}
	}

	maker := im.newClassMaker(quotas, rules)
	groupsAccept := im.groupAcceptance()
	for i := range im.spec.Institutes {
		if im.ctx.Err() != nil {
			return
		}
		institute := &im.spec.Institutes[i]
		paired := slices.Clone(institute.Prefs)
		if paired == nil && im.groupOf[i] >= 0 {
			paired = slices.Sorted(maps.Keys(listedBy[i]))
		}
		paired = slices.DeleteFunc(paired, func(a market.Applicant) bool { return !listedBy[i][a] || !groupsAccept(i, a) })
		institute.Classes = maker.classesAt(i, paired)
	}
}

// A classMaker applies the rules to one institute after another.
type classMaker struct {
	im      *importer
	quotas  *sheet.Sheet
	numbers *numberReader
	rules   []rule

	index   *classIndex
	rulesOf map[int][]int // by institute, or every: the indices of its rules, rising
	checked []bool        // by rule: whether its bounds have been read, and so any fault in them recorded

	// These are by class, for the institute at hand, and are cleared after it.
	ruleOf  []int // the index of the rule that counts, or -1
	members [][]market.Applicant

	// A rule for every institute would have the same thing said of it at each.
	// These hold the cells that have had their warning or their fault.
	warned, failed map[sheet.Cell]bool
}

func (im *importer) newClassMaker(quotas *sheet.Sheet, rules []rule) *classMaker {
	index := newClassIndex(rules, len(im.applicants.list))
	rulesOf := map[int][]int{}
	for k, r := range rules {
		rulesOf[r.institute] = append(rulesOf[r.institute], k)
	}
	return &classMaker{
		im:      im,
		quotas:  quotas,
		numbers: im.newNumberReader(quotas),
		rules:   rules,
		index:   index,
		rulesOf: rulesOf,
		checked: make([]bool, len(rules)),
		ruleOf:  slices.Repeat([]int{-1}, len(index.names)),
		members: make([][]market.Applicant, len(index.names)),
		warned:  map[sheet.Cell]bool{},
		failed:  map[sheet.Cell]bool{},
	}
}

// classesAt makes the classes of institute i over the applicants who are paired with it.
func (c *classMaker) classesAt(i int, paired []market.Applicant) []market.ClassSpec {
	made := c.chooseRules(i, paired)
	c.findMembers(made, paired)

	var classes []market.ClassSpec
	for _, id := range made {
		k := c.ruleOf[id]
		members := c.members[id]
		c.ruleOf[id] = -1
		c.members[id] = nil
		if len(members) == 0 && !c.index.rules[k].hasLower && c.checked[k] {
			continue
		}
		c.checked[k] = true
		class := c.boundedClass(c.index.names[id], c.rules[k], &c.im.spec.Institutes[i])
		class.Members = members
		if len(class.Members) > 0 || class.Min > 0 {
			classes = append(classes, class)
		}
	}
	return classes
}

// chooseRules lists the classes of institute i in the order in which the rules
// first make them, and records the rule that counts for each.
func (c *classMaker) chooseRules(i int, paired []market.Applicant) (made []int) {
	applying := slices.Concat(c.rulesOf[every], c.rulesOf[i])
	slices.Sort(applying)
	present := presentClasses{paired: paired, byPattern: map[*pattern]map[int][]int{}}
	for _, k := range applying {
		r := &c.index.rules[k]
		classes := r.classes
		if r.needsMembers {
			classes = present.of(r)
		}
		for _, id := range classes {
			earlier := c.ruleOf[id]
			if earlier < 0 {
				made = append(made, id)
				c.ruleOf[id] = k
			} else if earlier != k {
				c.ruleOf[id] = c.moreSpecific(c.index.names[id], earlier, k)
			}
		}
	}
	return made
}

// findMembers fills the classes that were made, in one pass over the applicants for each pattern.
// Only the pattern of the rule that counts fills a class, so that nobody is a member twice.
func (c *classMaker) findMembers(made []int, paired []market.Applicant) {
	patternOf := func(id int) *pattern { return c.index.rules[c.ruleOf[id]].pattern }
	done := map[*pattern]bool{}
	for _, class := range made {
		p := patternOf(class)
		if done[p] {
			continue
		}
		done[p] = true
		for _, a := range paired {
			id := p.classOf[a]
			if id >= 0 && c.ruleOf[id] >= 0 && patternOf(id) == p {
				c.members[id] = append(c.members[id], a)
			}
		}
	}
}

// moreSpecific returns which of two rules counts for a class that both make. It is a fault if they are level.
func (c *classMaker) moreSpecific(name string, earlier, later int) int {
	first := c.rules[earlier]
	second := c.rules[later]
	switch {
	case second.specificity() > first.specificity():
		c.warnOfLiftedBound(second, first)
		return later
	case second.specificity() < first.specificity():
		c.warnOfLiftedBound(first, second)
	default:
		c.failOncef(second.class, "class %q has a rule in row %d already; put its min and max in one row",
			name, first.class.Row)
	}
	return earlier
}

// boundedClass returns a class with the bounds that a rule gives it at an institute. A blank is no bound.
func (c *classMaker) boundedClass(name string, r rule, institute *market.InstituteSpec) market.ClassSpec {
	class := market.ClassSpec{Name: name, Max: institute.Capacity}
	var err error
	if !isBlank(r.lower) {
		class.Min, err = c.numbers.lowerBound(r.lower.Text, institute.Capacity)
		if err != nil {
			c.failOncef(r.lower, "the min: %w", err)
			return class
		}
	}
	if !isBlank(r.upper) {
		class.Max, err = c.numbers.upperBound(r.upper.Text, institute.Capacity)
		if err != nil {
			c.failOncef(r.upper, "the max: %w", err)
			return class
		}
	}
	if class.Min > class.Max {
		c.failOncef(r.lower, "at institute %q, class %q would have min %d above max %d; "+
			"give that institute a row of its own", institute.Name, name, class.Min, class.Max)
	}
	return class
}

// warnOfLiftedBound warns once where a blank lifts a bound, as the author may have meant to keep it.
func (c *classMaker) warnOfLiftedBound(winner, loser rule) {
	liftsLower := isBlank(winner.lower) && !isBlank(loser.lower)
	liftsUpper := isBlank(winner.upper) && !isBlank(loser.upper)
	if (liftsLower || liftsUpper) && !c.warned[winner.class] {
		c.warned[winner.class] = true
		c.im.warnf(c.quotas, "row %d replaces row %d whole, so its blank lifts that row's bound",
			winner.class.Row, loser.class.Row)
	}
}

// failOncef records a fault in a cell, unless that has one already.
func (c *classMaker) failOncef(at sheet.Cell, message string, args ...any) {
	if !c.failed[at] {
		c.failed[at] = true
		c.im.failf(c.quotas, at, message, args...)
	}
}
