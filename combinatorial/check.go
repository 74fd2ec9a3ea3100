package combinatorial

import (
	"errors"
	"iter"
	"math"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// Check judges a matching of a laminar market, in time linear in the pairs.
// It shares no state or structure with the solvers whose answers it checks.
func Check(m *market.Market, mu market.Matching) (market.Verdict, error) {
	if err := errors.Join(support.Require(support.NestedCheck, m), m.Validate(mu)); err != nil {
		return market.Verdict{}, err
	}
	verdict := market.Verdict{Breaches: m.Breaches(mu)}
	if verdict.Feasible() {
		for group := range BlockingGroups(m, mu) {
			verdict.Blocking = group
			break
		}
	}
	return verdict, nil
}

// BlockingGroups yields one group for each institute with nested classes at
// which the feasible matching mu is blocked. There one swap or addition always
// suffices. Institutes whose classes cross are passed over.
func BlockingGroups(m *market.Market, mu market.Matching) iter.Seq[*market.Group] {
	return func(yield func(*market.Group) bool) {
		bars, held := newBars(m, mu), m.Held(mu)
		best := make([]ticket, m.NumInstitutes()) // each institute's best blocking newcomer
		for k, willing := range m.Willing(mu) {
			if p := market.Pair(k); willing && !held[p] {
				t, i := ticketOf(m, p), m.Institute(p)
				if t < bars[m.Class(p)] && (best[i] == 0 || t < best[i]) {
					best[i] = t
				}
			}
		}
		for i, t := range best {
			if _, crosses := m.Crossing(market.Institute(i)); t == 0 || crosses {
				continue
			}
			if !yield(swapGroup(m, held, t.pair(), bars[m.Class(t.pair())])) {
				return
			}
		}
	}
}

// open is the bar of a class in which a newcomer displaces nobody.
const open ticket = math.MaxUint64

// newBars returns, for each class, the ticket that a newcomer to it must beat:
// the worst member that could make room without breaking a bound.
func newBars(m *market.Market, mu market.Matching) []ticket {
	counts, bars := m.HeadCounts(mu), make([]ticket, m.NumClasses())
	for _, p := range mu {
		bars[m.Class(p)] = max(bars[m.Class(p)], ticketOf(m, p))
	}
	for c := market.Class(len(bars)) - 1; c >= 0; c-- {
		if parent := m.Parent(c); parent != market.NoClass && counts[c] > m.Min(c) {
			bars[parent] = max(bars[parent], bars[c])
		}
	}
	for c := range market.Class(len(bars)) {
		switch parent := m.Parent(c); {
		case counts[c] == m.Max(c):
		case parent == market.NoClass:
			bars[c] = open
		default:
			bars[c] = max(bars[c], bars[parent])
		}
	}
	return bars
}

func swapGroup(m *market.Market, held []bool, newcomer market.Pair, bar ticket) *market.Group {
	group := &market.Group{Institute: m.Institute(newcomer), Enter: []market.Pair{newcomer}}
	for _, p := range m.List(group.Institute) {
		if ticketOf(m, p) == bar {
			group.Leave = []market.Pair{p}
		} else if held[p] || p == newcomer {
			group.Members = append(group.Members, p)
		}
	}
	return group
}
