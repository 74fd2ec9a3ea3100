package propose

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// Super-stability needs no search. This is the method of Irving, Manlove and
// Scott for hospitals and residents, carried over to classes.
//
// An applicant proposes to a whole tier at once, and goes on to the next while
// fewer proposals stand than they want places. An institute refuses a pair that
// does not fit beside the other proposals ever made to it, of that tier or
// better. Refused proposals count too: their applicants still want the institute
// at least as much as what they get, and would block. So no super-stable matching
// holds a refused pair. If there is a super-stable matching at all, the
// proposals that stand at the end are the applicants' best.
//
// For example, an institute of one seat has tied a and b, and both propose. Both
// are refused, since either would block the other. The seat can now go only to
// someone better.
//
// The institute keeps a best independent set of all proposals, in which the
// refused ones stay as ghosts. Within a tier, ghosts stand first. When someone
// is displaced, everyone of their tier in the same circuit must be refused too.
// Offering the displaced pair again, as a ghost, finds them one after another:
// it displaces the next of its tier that still stands, or else a ghost. Each
// pair is thus offered twice at most, and the cost is that of deferred acceptance.

// Super returns the proposals that stand at the end. The caller must check
// them: if they are not a super-stable matching, there is none.
func Super(ctx context.Context, m *market.Market) (market.Matching, error) {
	r := &superRun{
		m:         m,
		seats:     matroid.NewSeats(m),
		proposers: make([]tierProposer, m.NumApplicants()),
		stands:    make([]bool, m.NumPairs()),
	}
	round := slices.Collect(m.Applicants())
	for _, a := range round {
		first, end := m.Choices(a)
		wanted := min(m.Capacity(a), int(end-first))
		r.proposers[a] = tierProposer{next: first, end: end, wanted: int32(wanted)}
	}
	for len(round) > 0 {
		for k, a := range round {
			if k%pollEvery == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			r.propose(&r.proposers[a])
		}
		round, r.losers = r.losers, round
		r.losers = r.losers[:0]
	}
	return market.MatchingOf(r.stands), nil
}

type superRun struct {
	m         *market.Market
	seats     *matroid.Seats
	proposers []tierProposer     // by applicant
	stands    []bool             // by pair: it is proposed, and not refused
	losers    []market.Applicant // those who have fallen short in this round
}

type tierProposer struct {
	next, end market.Pair // the pairs not yet proposed
	wanted    int32       // the places wanted, less the proposals that stand; it may be negative
}

func (r *superRun) propose(proposer *tierProposer) {
	for proposer.wanted > 0 && proposer.next < proposer.end {
		first := proposer.next
		end := tier.End(r.m, first, proposer.end)
		proposer.next = end
		proposer.wanted -= int32(end - first)
		for p := first; p < end; p++ {
			r.stands[p] = true
			r.offer(p)
		}
	}
}

// offer lets an institute take in a new proposal, and refuse all that it must.
func (r *superRun) offer(p market.Pair) {
	for {
		displaced := r.seats.Offer(r.entry(p))
		if displaced == matroid.Nobody || !r.stands[displaced.Pair()] {
			return
		}
		p = displaced.Pair()
		r.stands[p] = false
		loser := r.m.Applicant(p)
		r.proposers[loser].wanted++
		if r.proposers[loser].wanted > 0 {
			r.losers = append(r.losers, loser)
		}
	}
}

func (r *superRun) entry(p market.Pair) matroid.Entry {
	standing := 2 * r.m.InstituteRank(p)
	if r.stands[p] {
		standing++
	}
	return matroid.NewEntry(p, standing)
}
