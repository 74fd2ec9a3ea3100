package combinatorial

import (
	"context"

	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// A walk goes from the top of the lattice to the bottom and meets every rotation once.
//
// Each full applicant looks further down the list for an institute that would
// take them, and points at whom they would displace. A cycle of pointers is a
// rotation. An applicant who finds no such institute, or a free seat, is stuck
// for good, and so is whoever points at someone stuck.
type walk struct {
	l       *Lattice
	seats   *seats
	walkers []walker // by applicant
	path    []market.Applicant
	swaps   []Swap // swaps[k] leads from path[k] to path[k+1]
}

type walker struct {
	next, end market.Pair // the cursor only moves down; a stuck applicant's is at the end
	onPath    int32       // place on the path, plus one
}

func newWalk(l *Lattice, s *seats) *walk {
	w := &walk{l: l, seats: s, walkers: large.Make[walker](l.m.NumApplicants())}
	rest, ahead := l.top, 0
	for a := range l.m.Applicants() {
		_, end := l.m.Choices(a)
		w.walkers[a] = walker{next: end, end: end}
		for places := 1; len(rest) > 0 && rest[0] < end; places, rest = places+1, rest[1:] {
			if places == l.m.Capacity(a) {
				w.walkers[a].next = rest[0] + 1
			}
		}
		ahead += int(end - w.walkers[a].next)
	}
	l.swaps = large.Make[Swap](ahead)[:0]
	return w
}

func (w *walk) run(ctx context.Context) error {
	steps := 0
	for a := range w.l.m.Applicants() {
		for len(w.path) > 0 || w.walkers[a].next < w.walkers[a].end {
			if steps++; steps%pollEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if len(w.path) == 0 {
				w.extend(a)
			}
			w.step()
		}
	}
	return nil
}

func (w *walk) extend(a market.Applicant) {
	w.path = append(w.path, a)
	w.walkers[a].onPath = int32(len(w.path))
}

// step follows the pointer of the last applicant on the path.
func (w *walk) step() {
	swap, found := w.nextSwap(&w.walkers[w.path[len(w.path)-1]])
	if !found {
		for _, a := range w.path {
			w.walkers[a].next, w.walkers[a].onPath = w.walkers[a].end, 0
		}
		w.path, w.swaps = w.path[:0], w.swaps[:0]
		return
	}
	w.swaps = append(w.swaps, swap)
	if b := w.l.m.Applicant(swap.Leave); w.walkers[b].onPath == 0 {
		w.extend(b)
	} else {
		w.rotate(int(w.walkers[b].onPath) - 1)
	}
}

func (w *walk) nextSwap(u *walker) (swap Swap, found bool) {
	for ; u.next < u.end; u.next++ {
		if loser := w.seats.displaced(u.next); loser != u.next {
			return Swap{u.next, loser}, loser != market.NoPair
		}
	}
	return Swap{}, false
}

// rotate applies the cycle that starts at path[from]. The path that led there
// stays valid, except for its last swap, whose leaver may have moved.
func (w *walk) rotate(from int) {
	cycle := w.swaps[from:]
	for _, swap := range cycle {
		w.seats.remove(swap.Leave)
	}
	for k, swap := range cycle {
		w.seats.add(swap.Enter)
		u := &w.walkers[w.path[from+k]]
		u.next, u.onPath = swap.Enter+1, 0
	}
	w.l.swaps = append(w.l.swaps, cycle...)
	w.l.firstSwap = append(w.l.firstSwap, int32(len(w.l.swaps)))
	w.path, w.swaps = w.path[:from], w.swaps[:max(0, from-1)]
}
