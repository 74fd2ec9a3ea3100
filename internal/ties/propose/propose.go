// Package propose has the forms of deferred acceptance for lists with ties.
//
// Each returns what the institutes hold at the end. That keeps every upper
// bound, and leaves room for every lower bound, but may not meet them. If it
// does, it is stable as the function says. None takes a market whose lower
// bounds add up past a max.
package propose

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/market"
)

// pollEvery is how many applicants propose between looks at the context.
const pollEvery = 1 << 12

// A script says what each applicant proposes, in order. An offer is a pair
// with the standing that its institute gives it, and a pair may be offered
// several times with different standings.
type script struct {
	offers []matroid.Entry
	first  []int32 // by applicant, with one more to end the last run
}

func newScript(m *market.Market, offers int) *script {
	return &script{
		offers: make([]matroid.Entry, 0, offers),
		first:  make([]int32, 1, m.NumApplicants()+1),
	}
}

// endApplicant closes the run of offers of one applicant.
func (s *script) endApplicant() { s.first = append(s.first, int32(len(s.offers))) }

// A run is deferred acceptance on a script.
type run struct {
	*script
	m       *market.Market
	seats   *matroid.Seats
	next    []int32 // by applicant: no earlier offer can be made
	wanted  []int   // by applicant: how many more places they can hold
	refused []bool  // by offer
	heldAs  []int32 // by pair: the offer under which it is held, or notHeld
	waiting []market.Applicant
}

const notHeld = -1

// play lets every applicant make their best offers that have not been refused,
// until each is full or has none left.
func (s *script) play(ctx context.Context, m *market.Market) (market.Matching, error) {
	r := &run{
		script:  s,
		m:       m,
		seats:   matroid.NewSeats(m),
		next:    slices.Clone(s.first),
		wanted:  make([]int, m.NumApplicants()),
		refused: make([]bool, len(s.offers)),
		heldAs:  slices.Repeat([]int32{notHeld}, m.NumPairs()),
		waiting: slices.Collect(m.Applicants()),
	}
	for a := range m.Applicants() {
		r.wanted[a] = m.Capacity(a)
	}
	for steps := 0; len(r.waiting) > 0; steps++ {
		if steps%pollEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		last := len(r.waiting) - 1
		a := r.waiting[last]
		r.waiting = r.waiting[:last]
		r.propose(a)
	}
	return r.seats.Matching(), nil
}

func (r *run) propose(a market.Applicant) {
	for r.wanted[a] > 0 && r.next[a] < r.first[a+1] {
		k := r.next[a]
		r.next[a]++
		offer := r.offers[k]
		if r.refused[k] || r.heldAs[offer.Pair()] != notHeld {
			continue
		}
		r.heldAs[offer.Pair()] = k
		r.wanted[a]--
		if displaced := r.seats.Offer(offer); displaced != matroid.Nobody {
			r.refuse(displaced.Pair())
		}
	}
}

func (r *run) refuse(p market.Pair) {
	a := r.m.Applicant(p)
	k := r.heldAs[p]
	r.heldAs[p] = notHeld
	r.refused[k] = true
	r.wanted[a]++
	// An applicant with several places may have passed over a later offer of this pair while it was held.
	r.next[a] = min(r.next[a], k+1)
	r.waiting = append(r.waiting, a)
}
