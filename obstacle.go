package csm

import (
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// An Obstacle is why an institute does not take an applicant who wants it. If
// both Full and Floors are empty there is none, and the pair blocks the matching.
type Obstacle struct {
	// Full are classes or groups of the pair that are at their max. Where classes
	// nest it is the lowest such class; where they cross there may be several, and no one leaver makes room in all.
	Full []market.Class
	// CutOff is the worst member of Full[0] who ranks above the applicant, or is
	// tied with them where ties are kept. It is NoPair if there is none.
	CutOff market.Pair
	// Floors are the classes whose min keeps someone in who ranks below the applicant.
	Floors []market.Class
}

// WhyNot explains why the feasible matching mu does not hold p.
//
// The applicant is kept out if a class of theirs is full, and nobody of a lower
// rank can make room: each such member either lies outside a full class, or is
// held in by a lower bound. It takes time linear in the market.
func WhyNot(m *market.Market, mu market.Matching, p market.Pair) Obstacle {
	return whyNot(m, newSeating(m, mu), p)
}

func whyNot(m *market.Market, mu *seating, p market.Pair) Obstacle {
	noObstacle := Obstacle{CutOff: market.NoPair}
	counts := mu.counts
	full := lowestFullClasses(m, counts, p)
	if len(full) == 0 {
		return noObstacle
	}

	// A class that is full of better applicants is reason enough by itself.
	worse := heldBelow(m, mu, p)
	for k, c := range full {
		if !holdsAny(m, c, worse) {
			full = full[k : k+1]
			break
		}
	}

	obstacle := Obstacle{Full: full, CutOff: cutOff(m, mu, full[0], p)}
	for _, rival := range worse {
		if !inAll(m, full, rival) {
			continue
		}
		protector := protectingClass(m, counts, rival, p)
		if protector == market.NoClass {
			return noObstacle
		}
		if !slices.Contains(obstacle.Floors, protector) {
			obstacle.Floors = append(obstacle.Floors, protector)
		}
	}
	return obstacle
}

// lowestFullClasses returns the full classes of p that have no other such class inside them.
func lowestFullClasses(m *market.Market, counts []int, p market.Pair) []market.Class {
	var full []market.Class
	tree := m.Tree(m.Class(p))
	// Descendants have larger numbers, and so come first.
	for c := m.End(tree) - 1; c >= tree; c-- {
		if counts[c] < m.Max(c) || !inClass(m, c, p) {
			continue
		}
		inside := func(lower market.Class) bool { return m.Within(lower, c) }
		if !slices.ContainsFunc(full, inside) {
			full = append(full, c)
		}
	}
	return full
}

// heldBelow returns the pairs that the institute of p, or its outermost group, holds and ranks below it.
func heldBelow(m *market.Market, mu *seating, p market.Pair) []market.Pair {
	var worse []market.Pair
	for _, q := range mu.heldIn(m, m.Tree(m.Class(p))) {
		if ranksBelow(m, q, p) {
			worse = append(worse, q)
		}
	}
	return worse
}

// ranksBelow reports whether p is strictly preferred to q, on the same list.
// Of two pairs of one applicant, a group prefers what the applicant does.
func ranksBelow(m *market.Market, q, p market.Pair) bool {
	if m.Applicant(q) == m.Applicant(p) {
		return m.ApplicantRank(q) > m.ApplicantRank(p)
	}
	return m.InstituteRank(q) > m.InstituteRank(p)
}

// cutOff returns the worst member held in c who does not rank below p, or NoPair.
func cutOff(m *market.Market, mu *seating, c market.Class, p market.Pair) market.Pair {
	worst := market.NoPair
	for _, q := range mu.heldIn(m, c) {
		if q != p && !ranksBelow(m, q, p) {
			worst = q
		}
	}
	return worst
}

// protectingClass returns a class that would fall below its min if newcomer replaced held, or NoClass.
func protectingClass(m *market.Market, counts []int, held, newcomer market.Pair) market.Class {
	tree := m.Tree(m.Class(held))
	for c := m.End(tree) - 1; c > tree; c-- {
		if counts[c] <= m.Min(c) && inClass(m, c, held) && !inClass(m, c, newcomer) {
			return c
		}
	}
	return market.NoClass
}

// inClass reports whether c holds p. Classes that cross form no tree to ask, so it then searches the members.
func inClass(m *market.Market, c market.Class, p market.Pair) bool {
	if m.Laminar() {
		return m.Within(m.Class(p), c)
	}
	if m.Owner(c) != m.Institute(p) {
		return false
	}
	byPosition := func(q, p market.Pair) int { return m.Position(q) - m.Position(p) }
	_, found := slices.BinarySearchFunc(m.Members(c), p, byPosition)
	return found
}

func holdsAny(m *market.Market, c market.Class, pairs []market.Pair) bool {
	return slices.ContainsFunc(pairs, func(p market.Pair) bool { return inClass(m, c, p) })
}

func inAll(m *market.Market, classes []market.Class, p market.Pair) bool {
	return !slices.ContainsFunc(classes, func(c market.Class) bool { return !inClass(m, c, p) })
}
