package csm

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// A Lowering is a lower bound that could not be met, and what it became.
type Lowering struct {
	Class    market.Class
	From, To int

	atFirst int    // what the class got when it first fell short, which may be more than To
	members census // in the applicant-optimal matching of the lowered market
}

// A census sorts the applicants of a class by what became of them.
type census struct {
	held      int // they have a place in it
	elsewhere int // they are full, with places that they prefer
	keptOut   int // they want a place in it
}

// Describe says in words why the bound was lowered.
func (l Lowering) Describe(*market.Market) string {
	c := l.members
	var reasons []string
	if c.elsewhere > 0 {
		reasons = append(reasons, fmt.Sprintf("%d got places that they prefer", c.elsewhere))
	}
	if c.keptOut > 0 {
		reasons = append(reasons, fmt.Sprintf("%d would break a max inside it", c.keptOut))
	}
	text := fmt.Sprintf("it has only %d possible member(s)", c.held)
	if len(reasons) > 0 {
		text = fmt.Sprintf("of its %d possible member(s), %s",
			c.held+c.elsewhere+c.keptOut, strings.Join(reasons, ", and "))
	}
	if l.atFirst > l.To {
		text += fmt.Sprintf("; it got %d at first, but lowering freed seats elsewhere that had been kept for a min",
			l.atFirst)
	}
	return text
}

// takeCensus counts each applicant of c once, although a group may have several
// pairs of theirs. It leaves out those of capacity 0, and reads ties as written.
func takeCensus(m *market.Market, mu market.Matching, c market.Class) census {
	var counts census
	pairs := m.Members(c)
	for k, p := range pairs {
		a := m.Applicant(p)
		// An applicant's pairs stand side by side, and the first is their best.
		if m.Capacity(a) == 0 || k > 0 && m.Applicant(pairs[k-1]) == a {
			continue
		}
		places := m.Places(mu, a)
		inside := func(place market.Pair) bool { return m.Within(m.Class(place), c) }
		switch {
		case slices.ContainsFunc(places, inside):
			counts.held++
		case len(places) == m.Capacity(a) && slices.Max(places) < p:
			counts.elsewhere++
		default:
			counts.keptOut++
		}
	}
	return counts
}

// SoftenLowerBounds lowers the mins that cannot be met, so that a stable
// matching exists. It returns the new market, which has the same pairs and
// classes, and what was lowered. Ties are read as written for this.
//
// It runs deferred acceptance. Each class that falls short, and has no short
// class inside it, is lowered to what it holds, which frees the seats that were
// kept for it. That is repeated until nothing falls short, which takes a few rounds.
// A freed seat can draw a taker away, so a min may end below what its class got at first.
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
	atFirst := map[market.Class]int{}
	soft := m
	var top market.Matching
	for {
		var err error
		top, err = combinatorial.ApplicantOptimal(ctx, soft.BreakTies())
		var none *combinatorial.NoStableError
		if err != nil && !errors.As(err, &none) {
			return nil, nil, err
		}
		if none == nil || none.Shortfalls[0].Overcommitted {
			break
		}
		for _, short := range none.Shortfalls {
			if _, seen := atFirst[short.Class]; !seen {
				atFirst[short.Class] = short.Have
			}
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
		lowered = append(lowered, Lowering{
			Class:   c,
			From:    m.Min(c),
			To:      mins[c],
			atFirst: atFirst[c],
			members: takeCensus(m, top, c),
		})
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
