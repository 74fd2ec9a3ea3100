package exact

import (
	"math"
	"slices"
	"sort"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
)

// A ladder is a family of flags of the form "... nothing below tier t", each of
// which implies the next. It has a rung only where the flag can change.
type ladder struct {
	ranks []int // rising
	flags []cpsat.Var
}

// addRung puts a flag at the end of a ladder.
func (md *Model) addRung(l *ladder, rank int, flag cpsat.Var) {
	if len(l.flags) > 0 {
		md.require(l.flags[len(l.flags)-1].Not(), flag)
	}
	l.ranks = append(l.ranks, rank)
	l.flags = append(l.flags, flag)
}

// flagAt returns the flag of a ladder for any tier. Above the first rung it is never true.
func (md *Model) flagAt(l ladder, rank int) cpsat.Var {
	rungs := sort.SearchInts(l.ranks, rank+1)
	if rungs == 0 {
		return md.never
	}
	return l.flags[rungs-1]
}

// A prefix is the sum of x over the start of a list.
type prefix struct {
	terms []cpsat.Var
	pairs int // how many x it covers
}

// longestSum is how many terms a prefix may have before a variable takes their
// place. Each rung repeats its prefix, so a long strict list would otherwise
// cost its length squared. Short sums are better left as they are, for the LP.
const longestSum = 32

func (md *Model) extend(sum *prefix, more []cpsat.Var) {
	if len(sum.terms) > longestSum {
		terms := sum.terms
		total := md.newInt(sum.pairs, func(f *facts) int { return f.sum(terms) })
		md.equate(terms, total)
		sum.terms = []cpsat.Var{total}
	}
	sum.terms = slices.Concat(sum.terms, more)
	sum.pairs += len(more)
}

// equate requires the terms to add up to total.
func (md *Model) equate(terms []cpsat.Var, total cpsat.Var) {
	coefs := append(slices.Repeat([]int64{1}, len(terms)), -1)
	md.Linear(append(slices.Clip(terms), total), coefs, 0, 0)
}

// atLeastIf requires the terms to add up to least or more if the flag is set.
// It is one linear row, which the LP can use as it stands.
func (md *Model) atLeastIf(flag cpsat.Var, terms []cpsat.Var, least int) {
	if least <= 0 {
		return
	}
	coefs := append(slices.Repeat([]int64{1}, len(terms)), -int64(least))
	md.Linear(append(slices.Clip(terms), flag), coefs, 0, math.MaxInt32)
}
