package combinatorial

import (
	"context"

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
// Each pair is proposed at most once, at the cost of one step of [seats].

// ApplicantOptimal runs deferred acceptance. It returns the stable matching
// that is best for every applicant, or a [*NoStableError]. Each pair is
// proposed at most once, at a cost that follows the depth of the class tree.
func ApplicantOptimal(ctx context.Context, m *market.Market) (market.Matching, error) {
	_, top, err := deferredAcceptance(ctx, m)
	return top, err
}

// deferredAcceptance returns the top, and the seats that hold it.
func deferredAcceptance(ctx context.Context, m *market.Market) (*seats, market.Matching, error) {
	if err := support.Require(support.DeferredAcceptance, m); err != nil {
		return nil, nil, err
	}
	s := newSeats(m)
	if short := overcommitted(m, s.needs); short != nil {
		return nil, nil, &NoStableError{Shortfalls: short, m: m}
	}
	if err := s.proposeAll(ctx); err != nil {
		return nil, nil, err
	}
	top := s.matching()
	if short := unfilled(m, top); short != nil {
		return nil, nil, &NoStableError{Shortfalls: short, m: m}
	}
	return s, top, nil
}

// A proposer is an applicant's progress down the list.
type proposer struct {
	next, end market.Pair // the pairs not yet proposed
	wanted    int32       // how many more places the applicant can hold
}

func newProposers(m *market.Market) []proposer {
	proposers := large.Make[proposer](m.NumApplicants())
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		wanted := min(m.Capacity(a), int(end-first))
		proposers[a] = proposer{next: first, end: end, wanted: int32(wanted)}
	}
	return proposers
}

// proposeAll goes in rounds: those who lose a place in one round propose in the
// next. The order does not change the result, and this one lets the processor
// overlap the cache misses of different applicants.
func (s *seats) proposeAll(ctx context.Context) error {
	proposers := newProposers(s.m)
	round := make([]market.Applicant, len(proposers))
	for a := range round {
		round[a] = market.Applicant(a)
	}
	var nextRound []market.Applicant
	steps := 0
	for len(round) > 0 {
		for _, a := range round {
			steps++
			if steps%pollEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			nextRound = s.propose(proposers, a, nextRound)
		}
		round, nextRound = nextRound, round
		nextRound = nextRound[:0]
	}
	return ctx.Err()
}

// propose lets a go down the list until they are full or it ends. It appends
// the applicants who lose a place to losers.
func (s *seats) propose(proposers []proposer, a market.Applicant, losers []market.Applicant) []market.Applicant {
	proposer := &proposers[a]
	for proposer.wanted > 0 && proposer.next < proposer.end {
		p := proposer.next
		proposer.next++
		displaced := s.displaced(p)
		if displaced == p {
			continue
		}
		if displaced != market.NoPair {
			loser := s.m.Applicant(displaced)
			s.remove(displaced)
			proposers[loser].wanted++
			losers = append(losers, loser)
		}
		s.add(p)
		proposer.wanted--
	}
	return losers
}
