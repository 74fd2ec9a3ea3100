package combinatorial

import (
	"context"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// ApplicantOptimal runs deferred acceptance. It returns the stable matching
// that is best for every applicant, or a [*NoStableError]. Each pair is
// proposed at most once, at a cost that follows the depth of the class tree.
func ApplicantOptimal(ctx context.Context, m *market.Market) (market.Matching, error) {
	_, top, err := deferredAcceptance(ctx, m)
	return top, err
}

// A suitor is an applicant's progress down the list.
type suitor struct {
	next, end market.Pair
	free      int32 // places still wanted
}

func deferredAcceptance(ctx context.Context, m *market.Market) (*seats, market.Matching, error) {
	if err := support.Require(support.DeferredAcceptance, m); err != nil {
		return nil, nil, err
	}
	s := newSeats(m)
	if short := overcommitted(m, s.needs); short != nil {
		return nil, nil, &NoStableError{short, m}
	}
	if err := s.proposeAll(ctx); err != nil {
		return nil, nil, err
	}
	top := s.matching()
	if short := unfilled(m, top); short != nil {
		return nil, nil, &NoStableError{short, m}
	}
	return s, top, nil
}

// proposeAll goes in rounds, which lets the processor overlap the cache misses of different applicants.
func (s *seats) proposeAll(ctx context.Context) error {
	m := s.m
	suitors, round := large.Make[suitor](m.NumApplicants()), make([]market.Applicant, m.NumApplicants())
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		suitors[a], round[a] = suitor{first, end, int32(min(m.Capacity(a), int(end-first)))}, a
	}
	var rejected []market.Applicant
	for steps := 0; len(round) > 0; round, rejected = rejected, round[:0] {
		for _, a := range round {
			if steps++; steps%pollEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			for u := &suitors[a]; u.free > 0 && u.next < u.end; u.next++ {
				loser := s.displaced(u.next)
				if loser == u.next {
					continue
				}
				if loser != market.NoPair {
					s.remove(loser)
					suitors[m.Applicant(loser)].free++
					rejected = append(rejected, m.Applicant(loser))
				}
				s.add(u.next)
				u.free--
			}
		}
	}
	return ctx.Err()
}
