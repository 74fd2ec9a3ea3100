package lp

// Rows and weights are stated in terms of x, which has a value for each pair.
// The solver's own variables are called columns here, and their values y. A
// space translates between the two. Every x is the difference of two entries of
// y, once y is extended by the constants 0 and 1.
//
// In the space of pairs, x is simply y - 0. In the space of rotations, y says
// how far each rotation is applied, and
//
//	x(p) = y(rotation that brings p in) - y(rotation that takes p out).
//
// The first term is 1 for a pair of the top, and the second is 0 for a pair of
// the bottom. Both are 0 for a pair that no stable matching holds.
//
// The examples of this package use the market
//
//	ana: north, south      north: bo, ana
//	bo:  south, north      south: ana, bo
//
// in which each institute has one seat. Its one rotation moves both applicants
// from their first choice to their second, so
//
//	x(ana,north) = x(bo,south) = 1 - y
//	x(ana,south) = x(bo,north) = y - 0.
//
// Making a space, a point or an objective takes O(pairs + columns) time.

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
)

// A space says how the x of every pair follows from the columns.
type space struct {
	columns int
	links   []link // by pair
}

// A link writes the x of one pair as y[plus] - y[minus].
type link struct {
	plus, minus int32
}

// zero returns the index of the constant 0 in the extended y.
func (s space) zero() int32 { return int32(s.columns) }

// one returns the index of the constant 1 in the extended y.
func (s space) one() int32 { return int32(s.columns + 1) }

// extendedLen returns the length of the extended y.
func (s space) extendedLen() int { return s.columns + 2 }

// pairSpace returns the space with a column for each pair, followed by some spare
// columns on which no x depends.
func pairSpace(m *market.Market, spare int) space {
	s := space{columns: m.NumPairs() + spare, links: make([]link, m.NumPairs())}
	for p := range s.links {
		s.links[p] = link{plus: int32(p), minus: s.zero()}
	}
	return s
}

// rotationSpace returns the space with a column for each rotation, followed by
// some spare columns on which no x depends.
func rotationSpace(l *combinatorial.Lattice, spare int) space {
	m := l.Market()
	s := space{columns: l.NumRotations() + spare, links: make([]link, m.NumPairs())}
	for p := range m.Pairs() {
		enters, leaves, stable := l.Life(p)
		if !stable {
			s.links[p] = link{plus: s.zero(), minus: s.zero()}
			continue
		}
		k := link{plus: s.one(), minus: s.zero()}
		if enters != combinatorial.NoRotation {
			k.plus = int32(enters)
		}
		if leaves != combinatorial.NoRotation {
			k.minus = int32(leaves)
		}
		s.links[p] = k
	}
	return s
}

// point returns x, given the value of each column.
func (s space) point(y []float64) []float64 {
	extended := slices.Concat(y, []float64{0, 1})
	x := make([]float64, len(s.links))
	for p, k := range s.links {
		x[p] = extended[k.plus] - extended[k.minus]
	}
	return x
}

// costs turns a weight for each pair into a cost for each column. The two
// objectives have the same optima but not the same value, as the costs lack
// the constant term.
func (s space) costs(weights []float64) []float64 {
	extended := make([]float64, s.extendedLen())
	for p, k := range s.links {
		extended[k.plus] += weights[p]
		extended[k.minus] -= weights[p]
	}
	return extended[:s.columns]
}

// largestSize returns the largest absolute value in v, or 0 if v is empty.
func largestSize(v []float64) float64 {
	return floats.Norm(v, math.Inf(1))
}
