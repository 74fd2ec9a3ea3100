package combinatorial

import (
	"fmt"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/market"
)

// A Shortfall is a class that gets Have where its lower bounds Need more.
type Shortfall struct {
	Class      market.Class
	Need, Have int
	// Overcommitted means that the lower bounds inside the class need more than
	// its max, which is Have. Otherwise Need is its min, and Have is how many it
	// holds when every applicant has proposed.
	Overcommitted bool
}

// Describe gives the shortfall in words.
func (s Shortfall) Describe(m *market.Market) string {
	if s.Overcommitted {
		return fmt.Sprintf("%s is %d seat(s) short: the lower bounds inside it need %d, and its max is %d",
			m.Describe(s.Class), s.Need-s.Have, s.Need, s.Have)
	}
	return fmt.Sprintf("%s is %d short: it gets %d, and its min is %d",
		m.Describe(s.Class), s.Need-s.Have, s.Have, s.Need)
}

// A NoStableError says that a market has no stable matching, and which classes fall short.
type NoStableError struct {
	Shortfalls []Shortfall
	m          *market.Market
}

func (e *NoStableError) Error() string {
	text := "no stable matching exists"
	if len(e.Shortfalls) > 0 {
		text += ": " + e.Shortfalls[0].Describe(e.m)
	}
	if more := len(e.Shortfalls) - 1; more > 0 {
		text += fmt.Sprintf(" (and %d more)", more)
	}
	return text
}

// overcommitted finds the classes in which not even the empty set is independent.
func overcommitted(m *market.Market, empty matroid.Needs) (short []Shortfall) {
	for c := range market.Class(m.NumClasses()) {
		if empty.Need(c) > m.Max(c) {
			short = append(short, Shortfall{Class: c, Need: empty.Need(c), Have: m.Max(c), Overcommitted: true})
		}
	}
	return short
}

// unfilled finds the classes that deferred acceptance has left below their min.
func unfilled(m *market.Market, top market.Matching) (short []Shortfall) {
	for c, held := range m.HeadCounts(top) {
		if need := m.Min(market.Class(c)); held < need {
			short = append(short, Shortfall{Class: market.Class(c), Need: need, Have: held})
		}
	}
	return short
}
