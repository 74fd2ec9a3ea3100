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
// For R rules, A applicants, I institutes and P pairs, naming the classes takes
// O(R·A) time and memory. Applying the rules takes O(R·(P + I·C)) time, where
// no rule makes more than C classes.

import (
	"maps"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

func (r rule) appliesTo(institute int) bool { return r.institute == every || r.institute == institute }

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

// className returns the class whose terms have the given values, or "" if the rule makes no such class.
func (r rule) className(valueOf func(term) int) string {
	parts := make([]string, len(r.terms))
	for k, t := range r.terms {
		value := valueOf(t)
		if value < 0 || (t.value != every && t.value != value) {
			return ""
		}
		parts[k] = t.attribute.name + "=" + t.attribute.values.list[value]
	}
	return strings.Join(parts, " & ")
}

// classOf returns the class in which the rule puts an applicant, or "" if there is none.
func (r rule) classOf(applicant int) string {
	return r.className(func(t term) int { return t.attribute.valueOf[applicant] })
}

// onlyClass returns the one class of a rule that names all its values, or "" if a term has "*".
func (r rule) onlyClass() string {
	return r.className(func(t term) int { return t.value })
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

	classOf    [][]string // by rule and applicant; "" for none
	allClasses [][]string // by rule: the classes that some applicant is in, once each

	// A rule for every institute would have the same thing said of it at each.
	// These hold the cells that have had their warning or their fault.
	warned, failed map[sheet.Cell]bool
}

func (im *importer) newClassMaker(quotas *sheet.Sheet, rules []rule) *classMaker {
	c := &classMaker{
		im:         im,
		quotas:     quotas,
		numbers:    im.newNumberReader(quotas),
		rules:      rules,
		classOf:    make([][]string, len(rules)),
		allClasses: make([][]string, len(rules)),
		warned:     map[sheet.Cell]bool{},
		failed:     map[sheet.Cell]bool{},
	}
	for k, r := range rules {
		seen := map[string]bool{}
		for a := range im.applicants.list {
			name := r.classOf(a)
			c.classOf[k] = append(c.classOf[k], name)
			if name != "" && !seen[name] {
				seen[name] = true
				c.allClasses[k] = append(c.allClasses[k], name)
			}
		}
	}
	return c
}

// classesAt makes the classes of institute i over the applicants who are paired with it.
func (c *classMaker) classesAt(i int, paired []market.Applicant) []market.ClassSpec {
	names, ruleOf := c.chooseRules(i, paired)

	// Only the rule that counts for a class fills it, so that nobody is a member twice.
	members := map[string][]market.Applicant{}
	for k, r := range c.rules {
		if !r.appliesTo(i) {
			continue
		}
		for _, a := range paired {
			name := c.classOf[k][a]
			if name != "" && ruleOf[name] == k {
				members[name] = append(members[name], a)
			}
		}
	}

	var classes []market.ClassSpec
	for _, name := range names {
		class := c.boundedClass(name, c.rules[ruleOf[name]], &c.im.spec.Institutes[i])
		class.Members = members[name]
		if len(class.Members) > 0 || class.Min > 0 {
			classes = append(classes, class)
		}
	}
	return classes
}

// chooseRules names the classes of institute i in the order in which the rules
// first make them, and finds the index of the rule that counts for each.
func (c *classMaker) chooseRules(i int, paired []market.Applicant) (names []string, ruleOf map[string]int) {
	ruleOf = map[string]int{}
	for k, r := range c.rules {
		if !r.appliesTo(i) {
			continue
		}
		for _, name := range c.classesMade(k, paired) {
			earlier, known := ruleOf[name]
			if !known {
				names = append(names, name)
				ruleOf[name] = k
			} else if earlier != k {
				ruleOf[name] = c.moreSpecific(name, earlier, k)
			}
		}
	}
	return names, ruleOf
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

// classesMade lists, perhaps with repeats, the classes that rule k makes at an institute.
func (c *classMaker) classesMade(k int, paired []market.Applicant) []string {
	r := c.rules[k]
	if name := r.onlyClass(); name != "" {
		return []string{name}
	}
	// A class without members here still matters if the rule gives it a lower
	// bound, or is for this institute alone and so may replace a rule that does.
	if !isBlank(r.lower) || r.institute != every {
		return c.allClasses[k]
	}
	var names []string
	for _, a := range paired {
		if name := c.classOf[k][a]; name != "" {
			names = append(names, name)
		}
	}
	return names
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
