package crossing

// This file finds a blocking group at one institute without a solver. The
// method is not in the paper.
//
// Call a pair waiting if it is willing but not held. If a waiting pair beats a
// held one of its own kind, swapping the two blocks. Otherwise each kind's
// held pairs are its best willing ones. If any set blocks, so does the one that
// takes equally many from the front of each kind. So two steps are enough: to
// admit a kind's best waiting pair, and to dismiss its worst held one.
//
// The search starts from each possible best newcomer. It finds one fault of the
// exchange, and tries every step that could mend that fault. Exchanges with
// fewer newcomers come first, as they make the stronger clauses for Solve.
//
// For example, an institute with two seats lists a, b, c and d, and may hold at
// most one from each of {a,b}, {a,d} and {b,c}. It holds b and d, and no single
// swap improves on that. Admitting a overfills two classes, so b and d are
// dismissed. That leaves the seat of d empty, so c is admitted, and {a,c} blocks.
//
// With K kinds, an exchange of s pairs leads to at most K others, in O(Ks)
// steps. There can be O(K^s) such exchanges, so the search has a budget.

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// pollEvery is how many exchanges are tried between looks at the context: a few milliseconds' worth.
const pollEvery = 1024

// An exchangeSearch looks for a blocking exchange at one institute.
type exchangeSearch struct {
	inst      *institute
	situation situation
	held      [][]market.Pair // by kind, in the order of the list
	waiting   [][]market.Pair // by kind, in the order of the list

	current []exchange          // a queue of those with the fewest newcomers
	next    []exchange          // a queue of those with one newcomer more
	seen    map[string]struct{} // all that a step has led to, written out
}

func newExchangeSearch(inst *institute, s situation) *exchangeSearch {
	e := &exchangeSearch{
		inst:      inst,
		situation: s,
		held:      make([][]market.Pair, len(inst.kinds)),
		waiting:   make([][]market.Pair, len(inst.kinds)),
		seen:      map[string]struct{}{},
	}
	for position, p := range inst.list() {
		k := inst.kindAt[position]
		if s.held[p] {
			e.held[k] = append(e.held[k], p)
		} else if s.willing[p] {
			e.waiting[k] = append(e.waiting[k], p)
		}
	}
	return e
}

// run returns a blocking exchange, or nil if there is none. It is undecided if
// that would take more than budget exchanges, or if ctx ends.
func (e *exchangeSearch) run(ctx context.Context, budget int) (found *exchange, decided bool) {
	if swap := e.swapWithinKind(); swap != nil {
		return swap, true
	}
	for _, waiting := range e.waiting {
		if len(waiting) > 0 {
			e.current = append(e.current, exchange{enter: waiting[:1]})
		}
	}

	for len(e.current) > 0 {
		// The queue grows during this loop, as a dismissal adds no newcomer.
		for k := 0; k < len(e.current); k++ {
			timeToPoll := (k+1)%pollEvery == 0
			if len(e.seen) >= budget || (timeToPoll && ctx.Err() != nil) {
				return nil, false
			}
			x := e.current[k]
			faulty := e.mendFirstFault(x)
			if !faulty {
				return &x, true
			}
		}
		e.current = e.next
		e.next = nil
	}
	return nil, true
}

// swapWithinKind returns the swap of a held pair for a better waiting one of
// the same kind, or nil. Such a swap changes no head count, so it always blocks.
func (e *exchangeSearch) swapWithinKind() *exchange {
	for k, waiting := range e.waiting {
		held := e.held[k]
		if len(waiting) == 0 || len(held) == 0 {
			continue
		}
		worst := len(held) - 1
		if e.inst.prefers(waiting[0], held[worst]) {
			return &exchange{enter: waiting[:1], leave: held[worst:]}
		}
	}
	return nil
}

// mendFirstFault queues the steps that address the first fault of x. It reports
// whether there was a fault; an exchange without one blocks.
func (e *exchangeSearch) mendFirstFault(x exchange) (faulty bool) {
	m := e.inst.m
	changes := e.inst.changes(x)
	if class, found := e.situation.overfilled(m, changes); found {
		e.queueDismissals(x, class)
		return true
	}
	if leaver, found := e.inst.unreplacedLeaver(x); found {
		rankToBeat := m.InstituteRank(leaver)
		e.queueAdmissions(x, e.inst.root, rankToBeat-1)
		return true
	}
	if class, found := e.situation.underfilled(m, changes); found {
		e.queueAdmissions(x, class, len(e.inst.list()))
		return true
	}
	return false
}

// queueDismissals queues x with each possible further leaver from class c.
func (e *exchangeSearch) queueDismissals(x exchange, c market.Class) {
	for k, held := range e.held {
		staying := len(held) - e.countOfKind(x.leave, k)
		// A kind never needs both to gain and to lose.
		if staying == 0 || !e.inst.kinds[k].in(c) || e.countOfKind(x.enter, k) > 0 {
			continue
		}
		// Nobody could replace a leaver who beats the best newcomer.
		leaver := held[staying-1]
		if e.inst.prefers(x.enter[0], leaver) {
			larger := exchange{enter: x.enter, leave: e.inserted(x.leave, leaver)}
			e.current = e.appendIfNew(e.current, larger)
		}
	}
}

// queueAdmissions queues x with each possible further newcomer from class c whose rank is at most worstRank.
func (e *exchangeSearch) queueAdmissions(x exchange, c market.Class, worstRank int) {
	for k, waiting := range e.waiting {
		admitted := e.countOfKind(x.enter, k)
		if admitted == len(waiting) || !e.inst.kinds[k].in(c) || e.countOfKind(x.leave, k) > 0 {
			continue
		}
		// An exchange with a better first newcomer is reached from that newcomer's own start.
		newcomer := waiting[admitted]
		if e.inst.prefers(x.enter[0], newcomer) && e.inst.m.InstituteRank(newcomer) <= worstRank {
			larger := exchange{enter: e.inserted(x.enter, newcomer), leave: x.leave}
			e.next = e.appendIfNew(e.next, larger)
		}
	}
}

func (e *exchangeSearch) countOfKind(pairs []market.Pair, k int) int {
	count := 0
	for _, p := range pairs {
		if e.inst.kindOf(p) == k {
			count++
		}
	}
	return count
}

// inserted returns pairs with p added in the order of the list. Exchanges share
// their slices, so the result is always a new one.
func (e *exchangeSearch) inserted(pairs []market.Pair, p market.Pair) []market.Pair {
	m := e.inst.m
	byRank := func(p, q market.Pair) int { return cmp.Compare(m.InstituteRank(p), m.InstituteRank(q)) }
	position, _ := slices.BinarySearchFunc(pairs, p, byRank)
	return slices.Insert(slices.Clip(pairs), position, p)
}

// appendIfNew appends x to queue, unless the same steps in another order have led to it before.
func (e *exchangeSearch) appendIfNew(queue []exchange, x exchange) []exchange {
	key := fmt.Sprint(x.enter, x.leave)
	if _, seen := e.seen[key]; seen {
		return queue
	}
	e.seen[key] = struct{}{}
	return append(queue, x)
}
