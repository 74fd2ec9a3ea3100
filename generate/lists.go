package generate

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// signal is the part of a score that is not noise.
const signal = 0.8

// doublingLists lets applicant a list a xor k for rising k, and institute i list i xor k for falling k.
func (g generator) doublingLists() {
	n := g.Applicants
	for agent := range n {
		applicant := &g.spec.Applicants[agent]
		institute := &g.spec.Institutes[agent]
		for k := range n {
			applicant.Prefs = append(applicant.Prefs, market.Institute(agent^k))
			institute.Prefs = append(institute.Prefs, market.Applicant(agent^(n-1-k)))
		}
	}
}

type scored[T any] struct {
	agent T
	score float64
}

func byFallingScore[T ~int32](list []scored[T]) []T {
	slices.SortFunc(list, func(x, y scored[T]) int {
		return cmp.Or(cmp.Compare(y.score, x.score), cmp.Compare(x.agent, y.agent))
	})
	agents := make([]T, len(list))
	for k, entry := range list {
		agents[k] = entry.agent
	}
	return agents
}

// scoredLists lets each applicant list a random subset of the institutes, and orders all lists by score.
func (g generator) scoredLists() {
	pool := make([]market.Institute, g.Institutes)
	quality := make([]float64, g.Institutes)
	for i := range pool {
		pool[i] = market.Institute(i)
		quality[i] = g.rng.Float64()
	}
	applied := make([][]scored[market.Applicant], g.Institutes)
	list := make([]scored[market.Institute], g.ListLength)
	for a := range market.Applicant(g.Applicants) {
		merit := g.rng.Float64()
		for k := range list {
			// The first steps of a shuffle draw the subset in time that follows its size.
			pick := k + g.rng.IntN(len(pool)-k)
			pool[k], pool[pick] = pool[pick], pool[k]
			i := pool[k]
			byApplicant, byInstitute := g.scores(merit, quality[i])
			list[k] = scored[market.Institute]{i, byApplicant}
			applied[i] = append(applied[i], scored[market.Applicant]{a, byInstitute})
		}
		g.spec.Applicants[a].Prefs = byFallingScore(list)
	}
	for i := range applied {
		g.spec.Institutes[i].Prefs = byFallingScore(applied[i])
	}
}

// scores draws how much the two sides of a pair like it.
func (g generator) scores(merit, quality float64) (byApplicant, byInstitute float64) {
	// The conversions forbid fused multiply-add, so that every processor draws the same market.
	noisy := func(v float64) float64 { return float64(signal*v) + float64((1-signal)*g.rng.Float64()) }
	switch g.Family {
	case Correlated:
		return noisy(quality), noisy(merit)
	case Opposed:
		s := g.rng.Float64()
		return s, -noisy(s)
	default:
		return g.rng.Float64(), g.rng.Float64()
	}
}

// addTies comes last, so that it leaves the rest of the market as the seed gives it.
func (g generator) addTies() {
	if g.TieRate == 0 {
		return
	}
	draw := func(entries int) []bool {
		tied := make([]bool, entries)
		for k := 1; k < entries; k++ {
			tied[k] = g.rng.Float64() < g.TieRate
		}
		return tied
	}
	for a := range g.spec.Applicants {
		g.spec.Applicants[a].Tied = draw(len(g.spec.Applicants[a].Prefs))
	}
	for i := range g.spec.Institutes {
		g.spec.Institutes[i].Tied = draw(len(g.spec.Institutes[i].Prefs))
	}
	for k := range g.spec.Groups {
		g.spec.Groups[k].Tied = draw(len(g.spec.Groups[k].Prefs))
	}
}
