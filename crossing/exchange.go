package crossing

import (
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// An exchange lets some pairs enter an institute and others leave. Both are in the order of the list.
type exchange struct {
	enter, leave []market.Pair
}

// An exchangeSearch finds a blocking group at one institute without a solver.
//
// If any group blocks, so does one that takes the best of each kind. So it is
// enough to admit a kind's best waiting member, or to dismiss its worst held
// one. The search starts from each possible best newcomer, finds the first
// thing wrong with the exchange, and tries every such step that could mend it.
// Exchanges with fewer newcomers come first, as they make the stronger clauses.
type exchangeSearch struct {
	*roll
	situation
	holding, waiting [][]market.Pair // by kind, in the order of the list
	queues           [2][]exchange   // those with the fewest newcomers, and those with one more
	seen             map[string]struct{}
}

func newExchangeSearch(r *roll, s situation) *exchangeSearch {
	e := &exchangeSearch{roll: r, situation: s, seen: map[string]struct{}{}}
	e.holding, e.waiting = make([][]market.Pair, len(r.kinds)), make([][]market.Pair, len(r.kinds))
	for place, p := range r.list() {
		if k := r.kindOf[place]; s.held[p] {
			e.holding[k] = append(e.holding[k], p)
		} else if s.willing[p] {
			e.waiting[k] = append(e.waiting[k], p)
		}
	}
	return e
}

func (e *exchangeSearch) better(p, q market.Pair) bool {
	return e.m.InstituteRank(p) < e.m.InstituteRank(q)
}

// run returns a blocking exchange, or nil. It is undecided if that takes more than budget exchanges, or ctx ends.
func (e *exchangeSearch) run(ctx context.Context, budget int) (found *exchange, decided bool) {
	for k, waiting := range e.waiting {
		if len(waiting) == 0 {
			continue
		}
		if held := e.holding[k]; len(held) > 0 && e.better(waiting[0], held[len(held)-1]) {
			return &exchange{waiting[:1], held[len(held)-1:]}, true
		}
		e.queues[0] = append(e.queues[0], exchange{enter: waiting[:1]})
	}
	for ; len(e.queues[0]) > 0; e.queues[0], e.queues[1] = e.queues[1], nil {
		for next := 0; next < len(e.queues[0]); next++ {
			if len(e.seen) >= budget || next%1024 == 1023 && ctx.Err() != nil {
				return nil, false
			}
			if x := e.queues[0][next]; e.mend(x) {
				return &x, true
			}
		}
	}
	return nil, true
}

// mend reports whether x blocks. If not, it queues the steps that address its first fault.
func (e *exchangeSearch) mend(x exchange) (blocks bool) {
	changes := e.changes(x.enter, x.leave)
	// Later classes tend to be smaller, and leave fewer kinds to try.
	for _, c := range slices.Backward(changes) {
		if e.counts[c.class]+c.by > e.m.Max(c.class) {
			e.dismiss(x, c.class)
			return false
		}
	}
	for seat, leaver := range x.leave {
		if seat == len(x.enter) || e.better(leaver, x.enter[seat]) {
			e.admit(x, e.root, e.m.InstituteRank(leaver))
			return false
		}
	}
	for _, c := range changes {
		if e.counts[c.class]+c.by < e.m.Min(c.class) {
			e.admit(x, c.class, len(e.list())+1)
			return false
		}
	}
	return true
}

func (e *exchangeSearch) countKind(pairs []market.Pair, k int) (count int) {
	for _, p := range pairs {
		if e.kindOf[e.m.InstituteRank(p)-1] == k {
			count++
		}
	}
	return count
}

// dismiss queues x with one more leaver from class c.
func (e *exchangeSearch) dismiss(x exchange, c market.Class) {
	for k, held := range e.holding {
		if n := len(held) - e.countKind(x.leave, k); n > 0 && e.kinds[k].in(c) && e.countKind(x.enter, k) == 0 && e.better(x.enter[0], held[n-1]) {
			e.queue(0, exchange{x.enter, e.with(x.leave, held[n-1])})
		}
	}
}

// admit queues x with one more newcomer from class c, who ranks before the given rank.
func (e *exchangeSearch) admit(x exchange, c market.Class, before int) {
	for k, waiting := range e.waiting {
		n := e.countKind(x.enter, k)
		if n < len(waiting) && e.kinds[k].in(c) && e.countKind(x.leave, k) == 0 &&
			e.better(x.enter[0], waiting[n]) && e.m.InstituteRank(waiting[n]) < before {
			e.queue(1, exchange{e.with(x.enter, waiting[n]), x.leave})
		}
	}
}

func (e *exchangeSearch) with(pairs []market.Pair, p market.Pair) []market.Pair {
	place, _ := slices.BinarySearchFunc(pairs, p, func(q, p market.Pair) int { return e.m.InstituteRank(q) - e.m.InstituteRank(p) })
	return slices.Insert(slices.Clip(pairs), place, p)
}

func (e *exchangeSearch) queue(newcomers int, x exchange) {
	key := fmt.Sprint(x.enter, x.leave)
	if _, seen := e.seen[key]; !seen {
		e.seen[key], e.queues[newcomers] = struct{}{}, append(e.queues[newcomers], x)
	}
}
