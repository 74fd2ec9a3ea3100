package csm

import (
	"context"
	"errors"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/market"
)

// An Obstacle is why an institute does not take an applicant who wants it. If
// both Full and Floors are empty there is none, and the pair blocks the matching.
type Obstacle struct {
	// Full are classes of the applicant that are at their max. Where classes
	// nest it is the lowest such class; where they cross there may be several, and no one leaver makes room in all.
	Full []market.Class
	// CutOff is the worst member of Full[0] who ranks above the applicant, or NoPair.
	CutOff market.Pair
	// Floors are the classes whose min keeps someone in who ranks below the applicant.
	Floors []market.Class
}

// WhyNot explains why the feasible matching mu does not hold p.
func WhyNot(m *market.Market, mu market.Matching, p market.Pair) Obstacle {
	counts, o := m.HeadCounts(mu), Obstacle{CutOff: market.NoPair}
	root, end := m.Classes(m.Institute(p))
	for c := end - 1; c >= root; c-- {
		if counts[c] >= m.Max(c) && inClass(m, c, p) && !slices.ContainsFunc(o.Full, func(d market.Class) bool { return m.Within(d, c) }) {
			o.Full = append(o.Full, c)
		}
	}
	if len(o.Full) == 0 {
		return o
	}
	worse := slices.DeleteFunc(slices.Clone(m.Members(root)[m.InstituteRank(p):]), func(q market.Pair) bool { return !mu.Holds(q) })
	if k := slices.IndexFunc(o.Full, func(c market.Class) bool {
		return !slices.ContainsFunc(worse, func(q market.Pair) bool { return inClass(m, c, q) })
	}); k >= 0 {
		o.Full = o.Full[k : k+1] // full of better applicants, which is reason enough
	}
	for _, q := range worse {
		if slices.ContainsFunc(o.Full, func(c market.Class) bool { return !inClass(m, c, q) }) {
			continue
		}
		floor := protector(m, counts, q, p)
		if floor == market.NoClass {
			return Obstacle{CutOff: market.NoPair}
		}
		if !slices.Contains(o.Floors, floor) {
			o.Floors = append(o.Floors, floor)
		}
	}
	for _, q := range m.Members(o.Full[0]) {
		if mu.Holds(q) && m.InstituteRank(q) < m.InstituteRank(p) {
			o.CutOff = q
		}
	}
	return o
}

// protector returns a class that would fall below its min if newcomer replaced held.
func protector(m *market.Market, counts []int, held, newcomer market.Pair) market.Class {
	root, end := m.Classes(m.Institute(held))
	for c := end - 1; c > root; c-- {
		if counts[c] <= m.Min(c) && inClass(m, c, held) && !inClass(m, c, newcomer) {
			return c
		}
	}
	return market.NoClass
}

func inClass(m *market.Market, c market.Class, p market.Pair) bool {
	_, found := slices.BinarySearchFunc(m.Members(c), p, func(q, p market.Pair) int { return m.InstituteRank(q) - m.InstituteRank(p) })
	return found
}

// Attainable reports, for each of the pairs, whether some stable matching holds
// it. With crossing classes that takes a search for each. On an error it returns the answers so far.
func Attainable(ctx context.Context, m *market.Market, pairs []market.Pair) (answers []bool, err error) {
	if m.Laminar() {
		lattice, err := combinatorial.NewLattice(ctx, m)
		if errors.As(err, new(*combinatorial.NoStableError)) {
			return make([]bool, len(pairs)), nil
		}
		for k := 0; k < len(pairs) && err == nil; k++ {
			_, _, stable := lattice.Life(pairs[k])
			answers = append(answers, stable)
		}
		return answers, err
	}
	for _, p := range pairs {
		found, err := crossing.Solve(ctx, m, func(q market.Pair) float64 {
			if q == p {
				return 1
			}
			return 0
		}, nil)
		if err != nil && !found.Matching.Holds(p) {
			return answers, err
		}
		answers = append(answers, found.Matching.Holds(p))
	}
	return answers, nil
}
