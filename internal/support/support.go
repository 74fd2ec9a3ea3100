// Package support is the one table of what each engine, command and algorithm
// takes.
//
// The paper's basic market has nested classes with upper bounds, strict lists
// and applicants who want one place. Anything more is a feature. Every entry
// point calls [Require] before it works, and a feature that its row does not
// list is refused. So a new kind of constraint is added to [features] first,
// which makes everything refuse it, and then to the row of each method that
// has learnt it. No solver or checker can pass over it in silence.
package support

import (
	"github.com/csm-toolkit/csm/market"
)

// A Method is an engine, a command or an algorithm, named as messages name it.
type Method string

// The engines of solve.
const (
	CombinatorialEngine Method = "engine combinatorial"
	LPEngine            Method = "engine lp"
	CompactEngine       Method = "engine compact"
	SearchEngine        Method = "engine search"
	CellsEngine         Method = "engine cells"
)

// The commands that read a market. The function of package csm that does a
// command's work asks the same row.
const (
	Solve      Method = "solve"
	Verify     Method = "verify"
	Explain    Method = "explain"
	Compare    Method = "compare"
	Info       Method = "info"
	Rotations  Method = "rotations"
	Enumerate  Method = "enumerate"
	Median     Method = "median"
	Lottery    Method = "lottery"
	Relax      Method = "relax"
	Separate   Method = "separate"
	Decompose  Method = "decompose"
	Clone      Method = "clone"
	Assignment Method = "assignment"

	SoftLowerBounds Method = "--floors soft" // which any of them may be given
	Constraints     Method = "--constraints"
	Frontier        Method = "frontier"
)

// The algorithms that a Go program can call directly.
const (
	DeferredAcceptance Method = "deferred acceptance" // and the lattice, which starts from it
	NestedCheck        Method = "the check for nested classes"
	CrossingCheck      Method = "the check for crossing classes"
	CrossingSearch     Method = "the search for crossing classes"
	Packing            Method = "packing"
	PaperRows          Method = "the paper's rows" // after cloning, if need be
	Oracles            Method = "the oracles"
)

// A row says what one method takes.
type row struct {
	kind  kind
	takes feature // a set
}

type kind int

const (
	algorithm kind = iota
	engine
	command
)

// rowOf is the table. A method without a row takes no feature at all.
func rowOf(method Method) row {
	const (
		paper    = manyToMany | groups
		nested   = paper | lowerBounds
		tied     = nested | keptTies
		crossing = manyToMany | lowerBounds | crossingClasses
	)
	switch method {
	case LPEngine:
		return row{engine, paper}
	case CombinatorialEngine, CompactEngine:
		return row{engine, nested}
	case SearchEngine:
		return row{engine, crossing}
	case CellsEngine:
		return row{engine, tied}

	case Relax, Separate:
		return row{command, paper}
	case Rotations, Enumerate, Median, Lottery, Decompose, Frontier, Constraints:
		return row{command, nested}
	case SoftLowerBounds:
		return row{command, tied}
	case Assignment:
		return row{command, crossing}
	case Clone:
		return row{command, nested | crossing}
	case Solve, Verify, Explain, Compare:
		return row{command, tied | crossing}
	case Info:
		return row{command, tied | crossing | groupsWithCrossing}

	case Oracles:
		return row{algorithm, groups}
	case PaperRows:
		return row{algorithm, paper}
	case DeferredAcceptance, Packing:
		return row{algorithm, nested}
	case NestedCheck:
		return row{algorithm, tied}
	case CrossingCheck, CrossingSearch:
		return row{algorithm, crossing}
	}
	return row{}
}

// Takes reports whether the method takes every feature of m.
func Takes(method Method, m *market.Market) bool {
	return Require(method, m) == nil
}

// Require returns a [*market.UnsupportedError] if m has a feature that the
// method does not take. The message shows the feature in m. For an engine or
// a command it also names one that takes the feature.
func Require(method Method, m *market.Market) error {
	row := rowOf(method)
	for _, f := range features() {
		if row.takes&f.feature != 0 {
			continue
		}
		witness := f.witness(m)
		if witness == nil {
			continue
		}
		switch row.kind {
		case engine:
			return market.Unsupportedf("%s %s %v; %s", method, f.complaint, witness, f.otherEngines)
		case command:
			return market.Unsupportedf("%s %s %v; %s", method, f.complaint, witness, f.otherCommands)
		default:
			return witness
		}
	}
	return nil
}
