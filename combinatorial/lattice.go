package combinatorial

import (
	"context"
	"slices"
	"sync"

	"github.com/csm-toolkit/csm/internal/maths/poset"
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/market"
)

// A Swap lets one pair enter an institute and another leave it.
type Swap struct {
	Enter, Leave market.Pair
}

// A Rotation is the index of a cycle of swaps that turns one stable matching
// into another, worse for the applicants in it and better for the institutes.
// Every rotation has a larger index than those that must come before it.
type Rotation int32

// NoRotation stands where there is none.
const NoRotation Rotation = -1

// unstable stands for the rotation at which a pair enters that is in no stable matching.
const unstable Rotation = -2

// A Lattice describes all stable matchings of a market. Each is the top with a
// closed set of rotations applied: a set that holds the predecessors of its
// members. Goroutines may share a Lattice, and must not write to the slices that it returns.
type Lattice struct {
	m           *market.Market
	top, bottom market.Matching
	swaps       []Swap
	firstSwap   []int32 // by rotation, with one more to end the last
	spans       []span  // by pair

	orderLock sync.Mutex
	order     *poset.Poset // made on first use, as the LP and the fixed facts do without
}

// A span says when a pair is held, on the way from the top to the bottom.
type span struct {
	enters      Rotation    // NoRotation for a pair of the top, or unstable
	leaves      Rotation    // NoRotation for a pair of the bottom
	replacement market.Pair // takes its seat when it leaves
}

func (s span) stable() bool { return s.enters != unstable }

func (s span) inTop() bool { return s.enters == NoRotation }

// heldAfter reports whether the pair is held once a closed set of rotations is applied.
func (s span) heldAfter(applied []bool) bool {
	if !s.stable() {
		return false
	}
	entered := s.inTop() || applied[s.enters]
	left := s.leaves != NoRotation && applied[s.leaves]
	return entered && !left
}

// NewLattice finds the rotations of a laminar market, in about the time of
// deferred acceptance. If there is no stable matching, the error is a [*NoStableError].
func NewLattice(ctx context.Context, m *market.Market) (*Lattice, error) {
	s, top, err := deferredAcceptance(ctx, m)
	if err != nil {
		return nil, err
	}
	l := &Lattice{m: m, top: top, firstSwap: []int32{0}}
	if err := newDescent(l, s).run(ctx); err != nil {
		return nil, err
	}
	l.bottom = s.Matching()
	l.findSpans()
	return l, nil
}

func (l *Lattice) findSpans() {
	never := span{enters: unstable, leaves: NoRotation, replacement: market.NoPair}
	l.spans = large.Filled(l.m.NumPairs(), never)
	for _, p := range l.top {
		l.spans[p].enters = NoRotation
	}
	for r := range Rotation(l.NumRotations()) {
		for _, swap := range l.Swaps(r) {
			l.spans[swap.Enter].enters = r
			l.spans[swap.Leave].leaves = r
			l.spans[swap.Leave].replacement = swap.Enter
		}
	}
}

// Market returns the market that l describes.
func (l *Lattice) Market() *market.Market { return l.m }

// Top returns the applicant-optimal stable matching.
func (l *Lattice) Top() market.Matching { return l.top }

// Bottom returns the institute-optimal stable matching.
func (l *Lattice) Bottom() market.Matching { return l.bottom }

// NumRotations counts the rotations.
func (l *Lattice) NumRotations() int { return len(l.firstSwap) - 1 }

// Swaps returns the cycle of r: who leaves in one swap enters in the next.
func (l *Lattice) Swaps(r Rotation) []Swap { return l.swaps[l.firstSwap[r]:l.firstSwap[r+1]] }

// Life reports whether p is in some stable matching, and if so which rotations
// bring it in and take it out. A pair of the top enters, and one of the bottom leaves, at NoRotation.
func (l *Lattice) Life(p market.Pair) (enters, leaves Rotation, stable bool) {
	span := l.spans[p]
	if !span.stable() {
		return NoRotation, NoRotation, false
	}
	return span.enters, span.leaves, true
}

// StablePairs returns, in rising order, the pairs that some stable matching holds.
func (l *Lattice) StablePairs() []market.Pair {
	pairs := []market.Pair{}
	for p, span := range l.spans {
		if span.stable() {
			pairs = append(pairs, market.Pair(p))
		}
	}
	return pairs
}

// Apply returns the stable matching of a closed set of rotations, which has a flag for each.
func (l *Lattice) Apply(closed []bool) market.Matching {
	mu := make(market.Matching, 0, len(l.top))
	for p, span := range l.spans {
		if span.heldAfter(closed) {
			mu = append(mu, market.Pair(p))
		}
	}
	return mu
}

// Order returns, for each rotation, those that come directly before it, in rising order.
func (l *Lattice) Order(ctx context.Context) ([][]Rotation, error) {
	order, err := l.reducedOrder(ctx)
	if err != nil {
		return nil, err
	}
	before := make([][]Rotation, l.NumRotations())
	for r := range before {
		for _, pred := range order.Before(int32(r)) {
			before[r] = append(before[r], Rotation(pred))
		}
		slices.Reverse(before[r])
	}
	return before, nil
}

// fullOrder returns the order as the rule gives it, with edges that others imply.
func (l *Lattice) fullOrder(ctx context.Context) (*poset.Poset, error) {
	l.orderLock.Lock()
	defer l.orderLock.Unlock()
	if l.order != nil {
		return l.order, nil
	}
	order, err := l.precedence(ctx)
	if err != nil {
		return nil, err
	}
	l.order = order
	return order, nil
}

// reducedOrder returns the order with only the edges that no others imply.
func (l *Lattice) reducedOrder(ctx context.Context) (*poset.Poset, error) {
	order, err := l.fullOrder(ctx)
	if err != nil {
		return nil, err
	}
	return order.Reduce(ctx)
}
