package csm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// A Lowering is a lower bound that could not be met, and what it became.
type Lowering struct {
	Class    market.Class
	From, To int
}

// Describe says in words why the bound was lowered.
func (l Lowering) Describe(m *market.Market) string {
	members := len(m.Members(l.Class))
	if members == l.To {
		return fmt.Sprintf("it has only %d possible member(s)", members)
	}
	return fmt.Sprintf("of its %d possible member(s), the rest have places that they prefer, or no seat within it",
		members)
}

// SoftenLowerBounds lowers the mins that cannot be met, so that a stable
// matching exists. It returns the new market, which has the same pairs and
// classes, and what was lowered. Ties are read as written for this.
//
// It runs deferred acceptance. Each class that falls short, and has no short
// class inside it, is lowered to what it holds, which frees the seats that were
// kept for it. That is repeated until nothing falls short, which takes a few rounds.
//
// In the applicant-optimal matching of the result, a class is below its written
// min only for lack of takers: no willing applicant could join it without
// breaking a max inside it. Other stable matchings do not always keep that promise.
//
// Mins that add up past a max above them contradict the rules themselves. Such
// a market is returned as it is, and has no stable matching.
func SoftenLowerBounds(ctx context.Context, m *market.Market) (*market.Market, []Lowering, error) {
	if m.RequireNoLowerBounds() == nil {
		return m, nil, nil
	}
	if err := support.Require(support.SoftLowerBounds, m); err != nil {
		return nil, nil, err
	}
	mins := map[market.Class]int{}
	soft := m
	for {
		_, err := combinatorial.ApplicantOptimal(ctx, soft.BreakTies())
		var none *combinatorial.NoStableError
		if err != nil && !errors.As(err, &none) {
			return nil, nil, err
		}
		if none == nil || none.Shortfalls[0].Overcommitted {
			break
		}
		for _, short := range innermost(m, none.Shortfalls) {
			mins[short.Class] = short.Have
		}
		soft, err = m.WithMins(mins)
		if err != nil {
			return nil, nil, err
		}
	}

	var lowered []Lowering
	for _, c := range slices.Sorted(maps.Keys(mins)) {
		lowered = append(lowered, Lowering{Class: c, From: m.Min(c), To: mins[c]})
	}
	return soft, lowered, nil
}

// innermost returns the shortfalls that have no other inside their class. They
// come in rising order of class, so one inside would be the very next.
func innermost(m *market.Market, shortfalls []combinatorial.Shortfall) []combinatorial.Shortfall {
	var inner []combinatorial.Shortfall
	for k, short := range shortfalls {
		if k+1 == len(shortfalls) || !m.Within(shortfalls[k+1].Class, short.Class) {
			inner = append(inner, short)
		}
	}
	return inner
}
