package combinatorial

import (
	"context"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// A descent goes from the top of the lattice to the bottom, and meets every
// rotation once. It carries the method of Gusfield and Irving for stable
// marriage over to classes.
//
// In a stable matching, each full applicant looks further down the list for the
// first institute that would take them, and points at whom they would displace
// there. A cycle of pointers is a rotation: if all in it move at once, the
// matching is stable again. An applicant who finds no such institute, or one
// with a free seat, is stuck for good, and so is whoever points at someone
// stuck. At the bottom everyone is stuck.
//
// The descent follows pointers along a path until the path meets itself or
// someone stuck. Institutes only get better off, so one that turns an applicant
// away always will, and each applicant's search only moves down the list. The
// whole descent therefore costs about as much as deferred acceptance.
type descent struct {
	l        *Lattice
	seats    *matroid.Seats
	searches []search // by applicant
	path     []market.Applicant
	swaps    []Swap // swaps[k] is the pointer from path[k] to path[k+1]
}

// A search is how far down the list an applicant has looked.
type search struct {
	next, end market.Pair // the pairs still to try; none if the applicant is stuck
	onPath    int32       // the applicant's index in the path, or offPath
}

const offPath = -1

func (s *search) stuck() bool { return s.next == s.end }

// newDescent starts at the top of l, which the seats hold.
func newDescent(l *Lattice, s *matroid.Seats) *descent {
	m := l.m
	d := &descent{l: l, seats: s, searches: large.Make[search](m.NumApplicants())}
	rest := l.top
	untried := 0
	for a := range m.Applicants() {
		_, end := m.Choices(a)
		places := 0
		for places < len(rest) && rest[places] < end {
			places++
		}
		// An applicant with room has been turned away everywhere, and is stuck.
		next := end
		if places > 0 && places == m.Capacity(a) {
			next = rest[places-1] + 1
		}
		d.searches[a] = search{next: next, end: end, onPath: offPath}
		untried += int(end - next)
		rest = rest[places:]
	}
	// Each of those pairs enters at most once.
	l.swaps = large.Make[Swap](untried)[:0]
	return d
}

// run adds every rotation to the lattice, and leaves the seats at the bottom.
func (d *descent) run(ctx context.Context) error {
	steps := 0
	for a := range d.l.m.Applicants() {
		for len(d.path) > 0 || !d.searches[a].stuck() {
			steps++
			if steps%pollEvery == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if len(d.path) == 0 {
				d.extendPath(a)
			}
			d.followPointer()
		}
	}
	return nil
}

func (d *descent) extendPath(a market.Applicant) {
	d.searches[a].onPath = int32(len(d.path))
	d.path = append(d.path, a)
}

// followPointer takes one step from the last applicant on the path.
func (d *descent) followPointer() {
	last := d.path[len(d.path)-1]
	swap, found := d.nextSwap(&d.searches[last])
	if !found {
		d.abandonPath()
		return
	}
	d.swaps = append(d.swaps, swap)
	leaver := d.l.m.Applicant(swap.Leave)
	if start := d.searches[leaver].onPath; start != offPath {
		d.rotate(int(start))
	} else {
		d.extendPath(leaver)
	}
}

// nextSwap moves a search on to the first institute that would take the
// applicant. It finds no swap if the applicant is stuck.
func (d *descent) nextSwap(s *search) (swap Swap, found bool) {
	for ; s.next < s.end; s.next++ {
		entry := entryOf(d.l.m, s.next)
		displaced := d.seats.Displaced(entry)
		if displaced == matroid.Nobody {
			return Swap{}, false
		}
		if displaced != entry {
			return Swap{Enter: s.next, Leave: displaced.Pair()}, true
		}
	}
	return Swap{}, false
}

// abandonPath marks everyone on the path as stuck, since its last applicant is.
func (d *descent) abandonPath() {
	for _, a := range d.path {
		s := &d.searches[a]
		s.next = s.end
		s.onPath = offPath
	}
	d.path = d.path[:0]
	d.swaps = d.swaps[:0]
}

// rotate applies and records the cycle that starts at path[start]. The path
// that led there stays valid, except for its last swap, whose leaver has moved.
func (d *descent) rotate(start int) {
	cycle := d.swaps[start:]
	for _, swap := range cycle {
		d.seats.Remove(swap.Leave)
	}
	for k, swap := range cycle {
		d.seats.Add(entryOf(d.l.m, swap.Enter))
		s := &d.searches[d.path[start+k]]
		s.next = swap.Enter + 1
		s.onPath = offPath
	}
	d.l.swaps = append(d.l.swaps, cycle...)
	d.l.firstSwap = append(d.l.firstSwap, int32(len(d.l.swaps)))
	d.path = d.path[:start]
	d.swaps = d.swaps[:max(0, start-1)]
}
