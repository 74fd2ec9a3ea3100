package combinatorial

import (
	"context"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// Deferred acceptance, as the paper extends that of Gale and Shapley.
//
// Applicants propose down their lists. An institute holds on to a proposer as
// long as what it holds can still be completed to meet all its quotas. If not,
// it turns away the worst of those whose leaving would mend that, who may be
// the proposer. No stable matching holds a pair that was turned away. So when
// the proposals end, either every lower bound is met and the result is the
// applicants' best stable matching, or there is no stable matching at all.
//
// Each pair is proposed at most once, at the cost of one step of [matroid.Seats].

// ApplicantOptimal runs deferred acceptance. It returns the stable matching
// that is best for every applicant, or a [*NoStableError]. Each pair is
// proposed at most once, at a cost that follows the depth of the class tree.
func ApplicantOptimal(ctx context.Context, m *market.Market) (market.Matching, error) {
	_, top, err := deferredAcceptance(ctx, m)
	return top, err
}

// deferredAcceptance returns the top, and the seats that hold it.
func deferredAcceptance(ctx context.Context, m *market.Market) (*matroid.Seats, market.Matching, error) {
	if err := support.Require(support.DeferredAcceptance, m); err != nil {
		return nil, nil, err
	}
	s := matroid.NewSeats(m)
	if short := overcommitted(m, s.Needs()); short != nil {
		return nil, nil, &NoStableError{Shortfalls: short, m: m}
	}
	if err := proposeAll(ctx, m, s); err != nil {
		return nil, nil, err
	}
	top := s.Matching()
	if short := unfilled(m, top); short != nil {
		return nil, nil, &NoStableError{Shortfalls: short, m: m}
	}
	return s, top, nil
}

// entryOf returns p with its standing on the institute's list.
func entryOf(m *market.Market, p market.Pair) matroid.Entry {
	return matroid.NewEntry(p, m.Position(p))
}

// proposals is the state of deferred acceptance.
type proposals struct {
	m         *market.Market
	seats     *matroid.Seats
	proposers []proposer         // by applicant
	losers    []market.Applicant // those who have lost a place in this round
}

// A proposer is an applicant's progress down the list.
type proposer struct {
	next, end market.Pair // the pairs not yet proposed
	wanted    int32       // how many more places the applicant can hold
}

// proposeAll goes in rounds: those who lose a place in one round propose in the
// next. The order does not change the result, and this one lets the processor
// overlap the cache misses of different applicants.
func proposeAll(ctx context.Context, m *market.Market, seats *matroid.Seats) error {
	s := &proposals{m: m, seats: seats, proposers: large.Make[proposer](m.NumApplicants())}
	round := make([]market.Applicant, m.NumApplicants())
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		wanted := min(m.Capacity(a), int(end-first))
		s.proposers[a] = proposer{next: first, end: end, wanted: int32(wanted)}
		round[a] = a
	}
	steps := 0
	for len(round) > 0 {
		for _, a := range round {
			steps++
			if steps%pollEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			s.propose(&s.proposers[a])
		}
		round, s.losers = s.losers, round
		s.losers = s.losers[:0]
	}
	return ctx.Err()
}

// propose lets an applicant go down the list until they are full or it ends.
func (s *proposals) propose(proposer *proposer) {
	for proposer.wanted > 0 && proposer.next < proposer.end {
		entry := entryOf(s.m, proposer.next)
		proposer.next++
		displaced := s.seats.Offer(entry)
		if displaced == entry {
			continue
		}
		proposer.wanted--
		if displaced != matroid.Nobody {
			loser := s.m.Applicant(displaced.Pair())
			s.proposers[loser].wanted++
			s.losers = append(s.losers, loser)
		}
	}
}
