package market

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"
)

// A TieRule says what [New] does with tied lists.
type TieRule int

// The rules for ties.
const (
	TiesInOrder   TieRule = iota // they are broken as written
	TiesByLottery                // they are broken by one random order of each side, which every list shares
	TiesRefused                  // a tie is an error
	TiesKept                     // they stay, and ranks count tiers
)

// Options are the choices that [New] has. The zero value breaks ties as written.
type Options struct {
	Ties      TieRule
	Seed      uint64    // for TiesByLottery
	Stability Stability // for TiesKept; Weak by default
}

// drawLottery returns a copy of spec in which each tie stands in the order of the draw.
func drawLottery(spec *Spec, seed uint64) *Spec {
	rng := rand.New(rand.NewPCG(seed, 0))
	applicantDraw := rng.Perm(len(spec.Applicants))
	instituteDraw := rng.Perm(len(spec.Institutes))
	drawn := &Spec{
		Applicants: slices.Clone(spec.Applicants),
		Institutes: slices.Clone(spec.Institutes),
		Groups:     slices.Clone(spec.Groups),
		Weights:    spec.Weights,
	}
	for k, a := range drawn.Applicants {
		drawn.Applicants[k].Prefs = sortTies(a.Prefs, a.Tied, instituteDraw)
	}
	for k, i := range drawn.Institutes {
		drawn.Institutes[k].Prefs = sortTies(i.Prefs, i.Tied, applicantDraw)
	}
	for k, g := range drawn.Groups {
		drawn.Groups[k].Prefs = sortTies(g.Prefs, g.Tied, applicantDraw)
	}
	return drawn
}

// sortTies returns the list with each tie sorted by the numbers that its agents drew.
func sortTies[T ~int32](prefs []T, tied []bool, draw []int) []T {
	if tied == nil {
		return prefs
	}
	prefs = slices.Clone(prefs)
	for from, to := range ties(tied) {
		slices.SortFunc(prefs[from:to], func(x, y T) int { return cmp.Compare(draw[x], draw[y]) })
	}
	return prefs
}

// ties yields the bounds of each run of two or more tied entries.
func ties(tied []bool) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		from := 0
		for from < len(tied) {
			to := from + 1
			for to < len(tied) && tied[to] {
				to++
			}
			if to-from > 1 && !yield(from, to) {
				return
			}
			from = to
		}
	}
}

// countTies counts the ties of a list in which at least two entries are kept.
func countTies(tied []bool, kept func(entry int) bool) int {
	count := 0
	for from, to := range ties(tied) {
		size := 0
		for k := from; k < to; k++ {
			if kept(k) {
				size++
			}
		}
		if size > 1 {
			count++
		}
	}
	return count
}
