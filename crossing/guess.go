package crossing

// This file guesses a stable matching. The method is not in the paper.
//
// From the empty matching, each institute in turn takes its greedy set, and an
// applicant who then has too many places gives up the worst. If a whole round
// changes nothing, every institute holds its greedy set, so nothing blocks. But
// the rounds may also go in a circle, and they ignore lower bounds. The guess
// therefore counts only after the check.
//
// A round takes O(s) steps, where s is the total size of the classes, if
// applicants want few places.

import (
	"context"
	"encoding/binary"
	"hash/fnv"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// guessRounds ends a guess that neither settles nor repeats. Real markets settle within a few dozen.
const guessRounds = 2000

// guess plays rounds until one brings back a matching seen before, and returns
// the last matching. That is nil only if ctx ended before the first round.
func guess(ctx context.Context, m *market.Market, institutes []*institute) market.Matching {
	g := guesser{m: m, places: make([][]market.Pair, m.NumApplicants())}
	seen := map[uint64]bool{}
	var mu market.Matching
	for round := 0; round < guessRounds && ctx.Err() == nil; round++ {
		for _, inst := range institutes {
			g.takeGreedySet(inst)
		}
		mu = g.matching()
		key := fingerprint(mu)
		if seen[key] {
			break
		}
		seen[key] = true
	}
	return mu
}

type guesser struct {
	m      *market.Market
	places [][]market.Pair // by applicant, best first, which is in rising order
}

// willing reports whether p's applicant holds p, has room, or prefers p to a place held.
func (g *guesser) willing(p market.Pair) bool {
	a := g.m.Applicant(p)
	places := g.places[a]
	if len(places) < g.m.Capacity(a) {
		return true
	}
	return len(places) > 0 && p <= places[len(places)-1]
}

// takeGreedySet makes inst hold its greedy set and nobody else.
func (g *guesser) takeGreedySet(inst *institute) {
	// The set is in the order of the list, so one pass goes through both.
	wanted := inst.greedySet(g.willing)
	for _, p := range inst.list() {
		if len(wanted) > 0 && wanted[0] == p {
			wanted = wanted[1:]
			g.hold(p)
		} else {
			g.release(p)
		}
	}
}

// hold gives p to its applicant, who gives up the worst place if that is one too many.
func (g *guesser) hold(p market.Pair) {
	a := g.m.Applicant(p)
	k, holds := slices.BinarySearch(g.places[a], p)
	if holds {
		return
	}
	places := slices.Insert(g.places[a], k, p)
	kept := min(len(places), g.m.Capacity(a))
	g.places[a] = places[:kept]
}

// release takes p from its applicant, if it is held.
func (g *guesser) release(p market.Pair) {
	a := g.m.Applicant(p)
	k, holds := slices.BinarySearch(g.places[a], p)
	if holds {
		g.places[a] = slices.Delete(g.places[a], k, k+1)
	}
}

// matching returns a copy of all places. It is never nil, which a Result takes to mean no matching.
func (g *guesser) matching() market.Matching {
	return append(market.Matching{}, slices.Concat(g.places...)...)
}

// fingerprint stands in for a matching, to save memory. A collision would only end the guess early.
func fingerprint(mu market.Matching) uint64 {
	hash := fnv.New64a()
	_ = binary.Write(hash, binary.LittleEndian, mu) // writing integers to a hash cannot fail
	return hash.Sum64()
}
