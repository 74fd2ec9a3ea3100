package combinatorial

import (
	"iter"

	"github.com/csm-toolkit/csm/market"
)

// ClassFacts says what all stable matchings have in common in one class. These
// are the facts of the paper's generalised rural hospitals theorem, computed
// from the rotations. The unmatched applicants are the same in all, too: those of the top.
type ClassFacts struct {
	HeadCount  int  // in the top
	SameCount  bool // every stable matching has that head count; true of every class without a parent
	SamePeople bool // every stable matching holds the same applicants, in a group perhaps on other pairs
	Bottleneck bool // the class is full in every stable matching
}

// Facts returns the facts of each class.
func (l *Lattice) Facts() []ClassFacts {
	m := l.m
	facts := make([]ClassFacts, m.NumClasses())
	for c, count := range m.HeadCounts(l.top) {
		facts[c] = ClassFacts{HeadCount: count, SameCount: true, SamePeople: true}
	}
	// All rotations lie on one chain of stable matchings, so any that changes a count shows it.
	change := countChange{m: m, by: make([]int, len(facts))}
	for r := range Rotation(l.NumRotations()) {
		for _, swap := range l.Swaps(r) {
			change.move(swap.Enter, +1)
			change.move(swap.Leave, -1)
		}
		for _, c := range change.touched {
			if !m.IsGroup(c) {
				facts[c].SamePeople = false
			}
			if change.by[c] != 0 {
				facts[c].SameCount = false
			}
		}
		change.reset()
	}
	l.markGroupsThatChangePeople(facts)
	for c, f := range facts {
		facts[c].Bottleneck = f.SameCount && f.HeadCount == m.Max(market.Class(c))
	}
	return facts
}

// markGroupsThatChangePeople clears SamePeople for each group in which some
// applicant gains a first place, or loses their last. The rotations that move one
// applicant come in the same order on every chain, so one chain shows all that they can hold.
func (l *Lattice) markGroupsThatChangePeople(facts []ClassFacts) {
	m := l.m
	if m.NumGroups() == 0 {
		return
	}
	type member struct {
		applicant market.Applicant
		group     market.Class
	}
	places := map[member]int{}
	for _, p := range l.top {
		for group := range groupsAbove(m, p) {
			places[member{m.Applicant(p), group}]++
		}
	}
	move := func(p market.Pair, by int) {
		for group := range groupsAbove(m, p) {
			who := member{m.Applicant(p), group}
			before := places[who]
			places[who] += by
			if before == 0 || places[who] == 0 {
				facts[group].SamePeople = false
			}
		}
	}
	for r := range Rotation(l.NumRotations()) {
		// All enter before any leave, so that a move within a group does not pass through 0.
		for _, swap := range l.Swaps(r) {
			move(swap.Enter, +1)
		}
		for _, swap := range l.Swaps(r) {
			move(swap.Leave, -1)
		}
	}
}

// groupsAbove yields the groups that hold p, the lowest first.
func groupsAbove(m *market.Market, p market.Pair) iter.Seq[market.Class] {
	return func(yield func(market.Class) bool) {
		for c := m.Parent(m.Root(m.Institute(p))); c != market.NoClass; c = m.Parent(c) {
			if !yield(c) {
				return
			}
		}
	}
}

// A countChange is what one rotation does to the head counts.
type countChange struct {
	m       *market.Market
	by      []int          // by class
	touched []market.Class // those that someone entered or left, perhaps repeated
}

func (change *countChange) move(p market.Pair, by int) {
	for c := change.m.Class(p); c != market.NoClass; c = change.m.Parent(c) {
		change.by[c] += by
		change.touched = append(change.touched, c)
	}
}

func (change *countChange) reset() {
	for _, c := range change.touched {
		change.by[c] = 0
	}
	change.touched = change.touched[:0]
}
