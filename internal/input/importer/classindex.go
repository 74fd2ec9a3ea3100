package importer

// A table of quotas may have thousands of rules, but they follow few patterns.
// A pattern is what is left of a rule without its named values: "Gender=* &
// Major=ME" and "Gender=* & Major=EE" have the same. So the applicants are sorted
// into classes once for each pattern, and a rule only selects some of those
// classes by its named values. For R rules, K patterns and A applicants, that
// takes O(R + K·A) time and memory.

import (
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/market"
)

// A classIndex knows which classes each rule makes. A class's id is its index in names.
type classIndex struct {
	names []string
	ids   map[string]int
	rules []indexedRule
}

// An indexedRule is what the index knows of one rule.
type indexedRule struct {
	pattern   *pattern
	selection int   // within the pattern; -1 if no applicant has the rule's named values
	classes   []int // all that it can make
	hasLower  bool

	// needsMembers says that at an institute the rule makes only the classes that have members there.
	needsMembers bool
}

// A pattern sorts the applicants into classes. A selection is those of its classes that agree in the named values.
type pattern struct {
	classOf     []int          // by applicant; -1 for one who lacks a value
	selectionOf map[int]int    // by class
	selections  map[string]int // by selectionKey
	classesIn   [][]int        // by selection, in the order of their first applicants
}

func newClassIndex(rules []rule, applicants int) *classIndex {
	index := &classIndex{ids: map[string]int{}, rules: make([]indexedRule, len(rules))}
	patterns := map[string]*pattern{}
	for k, r := range rules {
		key := r.patternKey()
		if patterns[key] == nil {
			patterns[key] = index.newPattern(r, applicants)
		}
		index.rules[k] = index.indexRule(r, patterns[key])
	}
	return index
}

// idOf returns the id of a class, which may be new.
func (x *classIndex) idOf(name string) int {
	id, known := x.ids[name]
	if !known {
		id = len(x.names)
		x.ids[name] = id
		x.names = append(x.names, name)
	}
	return id
}

// newPattern sorts the applicants by the pattern of a rule.
func (x *classIndex) newPattern(r rule, applicants int) *pattern {
	p := &pattern{classOf: make([]int, applicants), selectionOf: map[int]int{}, selections: map[string]int{}}
	for a := range applicants {
		valueOf := func(t term) int { return t.attribute.valueOf[a] }
		name := r.className(valueOf)
		if name == "" {
			p.classOf[a] = -1
			continue
		}
		id := x.idOf(name)
		p.classOf[a] = id
		if _, known := p.selectionOf[id]; !known {
			p.add(id, r.selectionKey(valueOf))
		}
	}
	return p
}

// add puts a class in the selection with the given key, which may be new.
func (p *pattern) add(class int, key string) {
	selection, known := p.selections[key]
	if !known {
		selection = len(p.classesIn)
		p.selections[key] = selection
		p.classesIn = append(p.classesIn, nil)
	}
	p.selectionOf[class] = selection
	p.classesIn[selection] = append(p.classesIn[selection], class)
}

func (x *classIndex) indexRule(r rule, p *pattern) indexedRule {
	indexed := indexedRule{pattern: p, selection: -1, hasLower: !isBlank(r.lower)}
	named := func(t term) int { return t.value }

	// A rule that names all its values makes its one class, even if nobody is in it.
	if name := r.className(named); name != "" {
		indexed.classes = []int{x.idOf(name)}
		return indexed
	}
	if selection, known := p.selections[r.selectionKey(named)]; known {
		indexed.selection = selection
		indexed.classes = p.classesIn[selection]
	}
	// A class without members at an institute still matters if the rule gives it a
	// lower bound, or is for that institute alone and so may replace a rule that does.
	indexed.needsMembers = !indexed.hasLower && r.institute == every
	return indexed
}

// patternKey is the same for two rules just if they have the same pattern.
func (r rule) patternKey() string {
	var key []byte
	for _, t := range r.terms {
		key = strconv.AppendInt(key, int64(t.column), 10)
		if t.value == every {
			key = append(key, '*')
		}
		key = append(key, ' ')
	}
	return string(key)
}

// selectionKey lists the given values of the terms that do not have "*".
func (r rule) selectionKey(valueOf func(term) int) string {
	var key []byte
	for _, t := range r.terms {
		if t.value != every {
			key = strconv.AppendInt(key, int64(valueOf(t)), 10)
			key = append(key, ' ')
		}
	}
	return string(key)
}

// className returns the class whose terms have the given values, or "" if one of them is a blank or "*".
func (r rule) className(valueOf func(term) int) string {
	parts := make([]string, len(r.terms))
	for k, t := range r.terms {
		value := valueOf(t)
		if value < 0 {
			return ""
		}
		parts[k] = t.attribute.name + "=" + t.attribute.values.list[value]
	}
	return strings.Join(parts, " & ")
}

// presentClasses finds the classes that have members at one institute.
type presentClasses struct {
	paired    []market.Applicant
	byPattern map[*pattern]map[int][]int // and then by selection; filled on first use
}

// of lists the class of each paired applicant whom a rule selects, so with repeats.
func (c presentClasses) of(r *indexedRule) []int {
	p := r.pattern
	bySelection := c.byPattern[p]
	if bySelection == nil {
		bySelection = map[int][]int{}
		for _, a := range c.paired {
			if id := p.classOf[a]; id >= 0 {
				selection := p.selectionOf[id]
				bySelection[selection] = append(bySelection[selection], id)
			}
		}
		c.byPattern[p] = bySelection
	}
	return bySelection[r.selection]
}
