package experiments

// This file finds the facts about a market that decide whether a relaxation can
// have a gap on it. docs/experiments.md has the proofs.

import (
	"math"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
)

// The facts of a market, in the order in which they follow a trial's gaps.
const (
	mostSeatsFact     = iota // the seats of the largest institute
	unfillableFact           // how many institutes no set of their applicants can fill
	bindingLevelsFact        // the longest chain of binding quotas, each inside the last, at any institute
	rotationsFact
)

func factNames() []string {
	return []string{
		mostSeatsFact:     "most-seats",
		unfillableFact:    "unfillable-institutes",
		bindingLevelsFact: "binding-levels",
		rotationsFact:     "rotations",
	}
}

// factColumn returns where a trial's values have a fact.
func factColumn(fact int) int { return gapColumn(len(relaxations())) + fact }

// factsOf returns one number for each of factNames.
func factsOf(lattice *combinatorial.Lattice) []float64 {
	m := lattice.Market()
	facts := make([]float64, len(factNames()))
	for _, root := range m.Trees() {
		facts[mostSeatsFact] = max(facts[mostSeatsFact], float64(m.Max(root)))
		facts[bindingLevelsFact] = max(facts[bindingLevelsFact], float64(roomIn(m, root, math.MaxInt).levels))
		if !fillable(m, root) {
			facts[unfillableFact]++
		}
	}
	facts[rotationsFact] = float64(lattice.NumRotations())
	return facts
}

// fillable reports whether some set of applicants keeps every quota of a tree and takes all its seats.
func fillable(m *market.Market, root market.Class) bool {
	return roomIn(m, root, math.MaxInt).seats == m.Max(root)
}

// room describes a class under its binding quotas alone.
type room struct {
	seats  int // the most members that it can hold
	levels int // the longest chain of binding quotas, from the class down
}

// roomIn measures the class c, given the least max among the classes around it.
//
// A quota binds if it is below that ceiling, and below what the class could hold
// without it. Dropping all the others changes no set that the institute may hold.
// With 6 seats and two large halves, quotas of 3 leave the capacity idle and
// quotas of 6 are idle themselves, so either way one level binds. Under quotas
// of 4, two do.
func roomIn(m *market.Market, c market.Class, ceiling int) room {
	inside := room{seats: len(m.Members(c))}
	for child := c + 1; child < m.End(c); child = m.End(child) {
		ofChild := roomIn(m, child, min(ceiling, m.Max(c)))
		inside.seats -= len(m.Members(child)) - ofChild.seats
		inside.levels = max(inside.levels, ofChild.levels)
	}
	if m.Max(c) < min(ceiling, inside.seats) {
		return room{seats: m.Max(c), levels: inside.levels + 1}
	}
	return inside
}

// A condition is a property of a market that some relaxations are thought to need for a gap.
type condition struct {
	name        string
	relaxations []string
	holds       func(trial) bool
}

func conditions() []condition {
	fact := func(t trial, which int) float64 { return t.values[factColumn(which)] }
	nested := func(t trial) bool { return fact(t, bindingLevelsFact) > 1 }
	several := func(t trial) bool { return fact(t, rotationsFact) > 0 }
	combs := []string{combsName, huntedCombsName}
	return []condition{
		{
			name:        "an institute has several seats",
			relaxations: []string{pairRowsName},
			holds:       func(t trial) bool { return fact(t, mostSeatsFact) > 1 },
		},
		{name: "binding quotas are nested", relaxations: combs, holds: nested},
		{name: "several matchings are stable", relaxations: combs, holds: several},
		{
			name:        "nested quotas and several matchings",
			relaxations: combs,
			holds:       func(t trial) bool { return nested(t) && several(t) },
		},
		{
			name:        "an institute cannot be filled",
			relaxations: []string{fullCombsName, huntedFullCombsName},
			holds:       func(t trial) bool { return fact(t, unfillableFact) > 0 },
		},
	}
}
