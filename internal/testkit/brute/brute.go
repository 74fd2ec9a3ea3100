// Package brute finds stable matchings by the paper's definition and nothing
// else: it tries every matching, and against each, every group. It uses no
// class tree, no matroid and no lemma, so it can judge the code that does. It
// serves markets of the size of the paper's figures.
package brute

import (
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// Stable returns every stable matching of m.
func Stable(m *market.Market) []market.Matching {
	var stable []market.Matching
	Matchings(m, func(mu market.Matching) {
		if IsStable(m, mu) {
			stable = append(stable, slices.Clone(mu))
		}
	})
	return stable
}

// Matchings visits every matching that keeps the upper bounds. The slice is reused.
func Matchings(m *market.Market, visit func(market.Matching)) {
	var extend func(mu market.Matching, from market.Pair)
	extend = func(mu market.Matching, from market.Pair) {
		visit(mu)
		for p := from; int(p) < m.NumPairs(); p++ {
			next := append(slices.Clip(mu), p)
			a := m.Applicant(p)
			if len(m.Places(next, a)) <= m.Capacity(a) && withinMax(m, m.Tree(m.Class(p)), next) {
				extend(next, p+1)
			}
		}
	}
	extend(market.Matching{}, 0)
}

// Count returns how many of the pairs are members of c.
func Count(m *market.Market, c market.Class, pairs []market.Pair) int {
	count := 0
	for _, p := range pairs {
		if slices.Contains(m.Members(c), p) {
			count++
		}
	}
	return count
}

func withinMax(m *market.Market, tree market.Class, pairs []market.Pair) bool {
	for c := tree; c < m.End(tree); c++ {
		if Count(m, c, pairs) > m.Max(c) {
			return false
		}
	}
	return true
}

// FeasibleTuple reports whether the pairs keep every bound of i.
func FeasibleTuple(m *market.Market, i market.Institute, pairs []market.Pair) bool {
	return withinBounds(m, m.Root(i), pairs)
}

// withinBounds reports whether the pairs keep the bounds of a class and of all below it.
func withinBounds(m *market.Market, tree market.Class, pairs []market.Pair) bool {
	for c := tree; c < m.End(tree); c++ {
		if Count(m, c, pairs) < m.Min(c) {
			return false
		}
	}
	return withinMax(m, tree, pairs)
}

// Feasible reports whether mu keeps every bound.
func Feasible(m *market.Market, mu market.Matching) bool {
	for a := range m.Applicants() {
		if len(m.Places(mu, a)) > m.Capacity(a) {
			return false
		}
	}
	for _, tree := range m.Trees() {
		if !withinBounds(m, tree, mu) {
			return false
		}
	}
	return true
}

// IsStable reports whether mu is feasible and no group blocks it.
func IsStable(m *market.Market, mu market.Matching) bool {
	if !Feasible(m, mu) {
		return false
	}
	if m.KeepsTies() {
		return !anyPairBlocks(m, mu)
	}
	for _, tree := range m.Trees() {
		pool := slices.DeleteFunc(slices.Clone(m.Members(tree)), func(p market.Pair) bool { return !Willing(m, mu, p) })
		for group := range Subsets(pool, m.Max(tree)) {
			if blocksAt(m, mu, tree, group) {
				return false
			}
		}
	}
	return true
}

// Subsets yields every subset of at most limit items, each in the order of items.
func Subsets[T any](items []T, limit int) func(yield func([]T) bool) {
	return func(yield func([]T) bool) {
		var extend func(chosen, rest []T) bool
		extend = func(chosen, rest []T) bool {
			if !yield(chosen) {
				return false
			}
			if len(chosen) >= limit {
				return true
			}
			for k, item := range rest {
				if !extend(append(slices.Clip(chosen), item), rest[k+1:]) {
					return false
				}
			}
			return true
		}
		extend(nil, items)
	}
}

// Willing reports whether the applicant of p holds it, has room, or prefers it to a place held.
func Willing(m *market.Market, mu market.Matching, p market.Pair) bool {
	places := m.Places(mu, m.Applicant(p))
	worse := func(held market.Pair) bool { return m.ApplicantRank(p) < m.ApplicantRank(held) }
	return mu.Holds(p) || len(places) < m.Capacity(m.Applicant(p)) || slices.ContainsFunc(places, worse)
}

// Blocks reports whether group, in the order of i's list, blocks mu: it is
// feasible, all of it is willing, and seat by seat it is as good as the set held without being that set.
func Blocks(m *market.Market, mu market.Matching, i market.Institute, group []market.Pair) bool {
	return blocksAt(m, mu, m.Root(i), group)
}

// blocksAt is Blocks for an institute's root, or for an outermost group of institutes.
func blocksAt(m *market.Market, mu market.Matching, tree market.Class, group []market.Pair) bool {
	seat := 0
	better := false
	for _, held := range m.Members(tree) {
		if !mu.Holds(held) {
			continue
		}
		if seat == len(group) || m.Position(group[seat]) > m.Position(held) {
			return false
		}
		better = better || group[seat] != held
		seat++
	}
	unwilling := func(p market.Pair) bool { return !slices.Contains(m.Members(tree), p) || !Willing(m, mu, p) }
	return (better || len(group) > seat) && withinBounds(m, tree, group) && !slices.ContainsFunc(group, unwilling)
}
