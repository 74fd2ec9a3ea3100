package crossing

import (
	"context"
	"encoding/binary"
	"hash/fnv"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// guessRounds ends a guess that neither settles nor repeats. Real markets settle within a few dozen.
const guessRounds = 2000

// guess lets each institute in turn take its greedy set, until a round brings
// back a matching seen before. The result is often stable, but counts only after the check. It ignores lower bounds.
func guess(ctx context.Context, m *market.Market, rolls []*roll) market.Matching {
	places := make([][]market.Pair, m.NumApplicants()) // in rising order
	willing := func(p market.Pair) bool {
		held := places[m.Applicant(p)]
		return len(held) < m.Capacity(m.Applicant(p)) || len(held) > 0 && p <= held[len(held)-1]
	}
	var mu market.Matching
	for seen := map[uint64]bool{}; len(seen) < guessRounds && ctx.Err() == nil; {
		for _, r := range rolls {
			set := r.greedy(willing)
			for _, p := range r.list() {
				a := m.Applicant(p)
				k, holds := slices.BinarySearch(places[a], p)
				wanted := len(set) > 0 && set[0] == p
				if wanted {
					set = set[1:]
				}
				if holds && !wanted {
					places[a] = slices.Delete(places[a], k, k+1)
				} else if wanted && !holds {
					places[a] = slices.Insert(places[a], k, p)[:min(len(places[a])+1, m.Capacity(a))]
				}
			}
		}
		mu = append(market.Matching{}, slices.Concat(places...)...)
		if seen[fingerprint(mu)] {
			break
		}
		seen[fingerprint(mu)] = true
	}
	return mu
}

func fingerprint(mu market.Matching) uint64 {
	hash := fnv.New64a()
	_ = binary.Write(hash, binary.LittleEndian, mu) // a hash takes any bytes
	return hash.Sum64()
}
