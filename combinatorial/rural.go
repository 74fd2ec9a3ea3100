package combinatorial

import "github.com/csm-toolkit/csm/market"

// ClassFacts says what all stable matchings have in common in one class. These
// are the facts of the paper's generalised rural hospitals theorem, computed
// from the rotations. The unmatched applicants are the same in all, too: those of the top.
type ClassFacts struct {
	HeadCount  int  // in the top
	SameCount  bool // every stable matching has that head count; true of every root
	SamePeople bool // every stable matching holds the same members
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
	change := make([]int, len(facts))
	var touched []market.Class
	move := func(p market.Pair, by int) {
		for c := m.Class(p); c != market.NoClass; c = m.Parent(c) {
			change[c], touched = change[c]+by, append(touched, c)
		}
	}
	for r := range Rotation(l.NumRotations()) {
		touched = touched[:0]
		for _, swap := range l.Swaps(r) {
			move(swap.Enter, 1)
			move(swap.Leave, -1)
		}
		for _, c := range touched {
			facts[c].SamePeople, facts[c].SameCount, change[c] = false, facts[c].SameCount && change[c] == 0, 0
		}
	}
	for c, f := range facts {
		facts[c].Bottleneck = f.SameCount && f.HeadCount == m.Max(market.Class(c))
	}
	return facts
}
