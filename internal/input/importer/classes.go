package importer

import (
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// A classMaker applies the rules to one institute after another.
type classMaker struct {
	im       *importer
	quotas   *sheet.Sheet
	numbers  *numberReader
	rules    []rule
	classes  [][]string // by rule and applicant
	distinct [][]string // by rule: its classes, once each
	warned   map[sheet.Cell]bool
	reported map[sheet.Cell]bool // a rule for every institute is at fault once
}

func (im *importer) newClassMaker(quotas *sheet.Sheet, rules []rule) classMaker {
	c := classMaker{im, quotas, im.newNumberReader(quotas), rules, make([][]string, len(rules)), make([][]string, len(rules)), map[sheet.Cell]bool{}, map[sheet.Cell]bool{}}
	for k, r := range rules {
		seen := map[string]bool{}
		for a := range im.applicants.list {
			name := r.name(func(t term) int { return t.of[a] })
			if c.classes[k] = append(c.classes[k], name); !seen[name] {
				seen[name], c.distinct[k] = true, append(c.distinct[k], name)
			}
		}
	}
	return c
}

func (c classMaker) failf(at sheet.Cell, message string, args ...any) {
	if !c.reported[at] {
		c.reported[at] = true
		c.im.failf(c.quotas, at, message, args...)
	}
}

// winners names the classes of institute i, and finds the rule that counts for each.
func (c classMaker) winners(i int, pool []market.Applicant) (names []string, winner map[string]int) {
	winner = map[string]int{}
	for k, r := range c.rules {
		if r.institute != every && r.institute != i {
			continue
		}
		for _, name := range c.namesMade(k, pool) {
			switch earlier, known := winner[name]; {
			case !known:
				winner[name], names = k, append(names, name)
			case earlier != k && c.rules[earlier].rank() == r.rank():
				c.failf(r.class, "class %q has a rule in row %d already; put its min and max in one row", name, c.rules[earlier].class.Row)
			case c.rules[earlier].rank() < r.rank():
				winner[name] = k
				c.noteOverride(r, c.rules[earlier])
			case earlier != k:
				c.noteOverride(c.rules[earlier], r)
			}
		}
	}
	return names, winner
}

// classesOf makes the classes of institute i over the applicants whom it can hold.
func (c classMaker) classesOf(i int, pool []market.Applicant) (classes []market.ClassSpec) {
	names, winner := c.winners(i, pool)
	members := map[string][]market.Applicant{}
	for k := range c.rules {
		for _, a := range pool {
			if name := c.classes[k][a]; name != "" && winner[name] == k && (c.rules[k].institute == every || c.rules[k].institute == i) {
				members[name] = append(members[name], a)
			}
		}
	}
	for _, name := range names {
		if class := c.bounded(name, c.rules[winner[name]], &c.im.spec.Institutes[i]); len(members[name]) > 0 || class.Min > 0 {
			class.Members = members[name]
			classes = append(classes, class)
		}
	}
	return classes
}

// noteOverride warns once where a blank lifts a bound, as the author may have meant to keep it.
func (c classMaker) noteOverride(winner, loser rule) {
	if (isBlank(winner.lower) && !isBlank(loser.lower) || isBlank(winner.upper) && !isBlank(loser.upper)) && !c.warned[winner.class] {
		c.warned[winner.class] = true
		c.im.warnf(c.quotas, "row %d replaces row %d whole, so its blank lifts that row's bound", winner.class.Row, loser.class.Row)
	}
}

// namesMade lists, with repeats, the classes that rule k makes. A lower bound
// holds for a class that nobody in the pool is in too, so then all applicants count.
func (c classMaker) namesMade(k int, pool []market.Applicant) (names []string) {
	r := c.rules[k]
	if name := r.name(func(t term) int { return t.value }); name != "" {
		return []string{name}
	}
	candidates := c.distinct[k]
	if isBlank(r.lower) && r.institute == every {
		candidates = nil
		for _, a := range pool {
			candidates = append(candidates, c.classes[k][a])
		}
	}
	for _, name := range candidates {
		if name != "" {
			names = append(names, name)
		}
	}
	return names
}

func (c classMaker) bounded(name string, r rule, institute *market.InstituteSpec) market.ClassSpec {
	class := market.ClassSpec{Name: name, Max: institute.Capacity}
	var lowerErr, upperErr error
	if !isBlank(r.lower) {
		class.Min, lowerErr = c.numbers.bound(r.lower.Text, institute.Capacity, false)
	}
	if !isBlank(r.upper) {
		class.Max, upperErr = c.numbers.bound(r.upper.Text, institute.Capacity, true)
	}
	switch {
	case lowerErr != nil:
		c.failf(r.lower, "the min: %w", lowerErr)
	case upperErr != nil:
		c.failf(r.upper, "the max: %w", upperErr)
	case class.Min > class.Max:
		c.failf(r.lower, "at institute %q, class %q would have min %d above max %d; give that institute a row of its own", institute.Name, name, class.Min, class.Max)
	}
	return class
}
