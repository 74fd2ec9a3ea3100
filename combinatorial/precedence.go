package combinatorial

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/maths/poset"
	"github.com/csm-toolkit/csm/internal/system/large"
	"github.com/csm-toolkit/csm/internal/system/parallel"
	"github.com/csm-toolkit/csm/market"
)

// The order of the rotations.
//
// A rotation is a cycle of swaps, each of which says "a enters institute i,
// and b leaves it". It moves its applicants down their lists, and leaves its
// institutes better off. Applying rotations to the top, the applicants' best
// stable matching, gives all the others, but only if each waits for certain
// ones. This file finds which. A set of rotations that has all that its members
// wait for is called closed, and applying them all gives the bottom.
//
// # Circuits
//
// When an institute cannot add a newcomer, some class of the newcomer
// overflows. The newcomer's circuit is those members who could make room by
// leaving: they lie in the lowest class that overflows, and no lower bound
// holds them in. The institute turns the worst of the circuit away, or the
// newcomer if the whole circuit is better. Seats that are kept for a class below
// its min count as taken; see [matroid.Needs].
//
// # The rule
//
// A swap in which a enters i and b leaves waits for three things.
//
//  1. The previous rotation that moved a.
//  2. Every institute j that a skips on the way down to i must turn a away, or
//     else a and j would block. So j must already hold a circuit of a in
//     which all are better than a.
//  3. The one whom i turns away for a must be b. So i must already hold a
//     circuit of a in which b is the worst.
//
// The last two ask the same question: which rotations give institute j a
// circuit of a within the first t ranks? Let X(j,t) be what j holds once it has
// made just the swaps that put out someone of a rank worse than t, cut off after rank t:
//
//	X(j,t) = the members of j in the top who have rank t or better
//	       + the enterers at j who have rank t or better, and whose leaver has not
//
// The answer is the rotations that bring in the circuit of a in X(j,t). Case 2
// takes t to be the rank of a, and case 3 the rank of b.
//
// The reason is that a swap whose leaver is also within the first t ranks only
// exchanges two members of one circuit there. That leaves the same newcomers
// without room, so such swaps neither help nor harm. Only the enterers of X add
// to what the first t ranks keep out, and a is kept out just when all of the
// circuit has come. This is the idea; the proof is in docs/rotations.md.
//
// Without classes, and with one seat each, this is the rule of Gusfield and
// Irving for stable marriage. For classes it is not in Huang's paper.
//
// An outermost group counts here as one institute, whose list is of pairs.
//
// # An example
//
// An institute has two seats, and ranks u, v, w, x, y in that order. Its class
// {u, w, y} has max 1. In the top it holds x and y. Rotation 1 swaps y for u,
// and rotation 2 swaps x for v. Rotation 3 lets w skip this institute.
//
// For case 2 of rotation 3, t is 3, and X is {u, v}. Adding w overflows the
// class, so the circuit of w is u alone. Rotation 3 therefore waits for
// rotation 1, and not for rotation 2.
//
// # The sweep
//
// X(j,t-1) is X(j,t) without the pair of rank t, and with whoever replaces that
// pair in a swap, if anyone does. So one sweep up each list, from the worst rank
// to the best, meets every X(j,t). It reads each pair's span, which says at
// which rotations the pair enters and leaves, and who replaces it.
//
// Listing each circuit would cost the institute's seats for every swap. But by
// case 3 a swap's rotation waits for all of its circuit, and waiting is
// transitive, so that one rotation can stand for the circuit from then on. A
// summary for each class keeps these stand-ins. Each pair then costs the depth
// of the class tree, and one step for each summary that it reads, of which
// there are at most as many as the institute has classes.

// A summary stands for the rotations that brought in the members who could
// leave a class. To wait for all of those it is enough to wait for standIn, and
// for the summaries of those children in newer that are above their min.
type summary struct {
	standIn  Rotation       // the last rotation that waited for all such members, or NoRotation
	newer    []market.Class // the children that have seen swaps since then
	inParent bool           // this class is in its parent's newer
}

// A sweep is the state of the sweeps up all lists. Each institute touches only
// its own classes, so they run side by side.
type sweep struct {
	*Lattice
	needs     matroid.Needs // of X(j,t), at the rank that each sweep has reached
	summaries []summary     // by class
	skippedBy []Rotation    // by pair: the rotation that moves its applicant past it
}

// precedence returns an order whose closed sets are the stable matchings. It
// may have edges that others imply.
func (l *Lattice) precedence(ctx context.Context) (*poset.Poset, error) {
	if l.NumRotations() < 2 {
		return poset.New(l.NumRotations()), nil
	}
	s := newSweep(l)
	// The first list of edges is the applicants', and one for each tree of classes follows.
	trees := l.m.Trees()
	edges := make([][]poset.Edge, 1+len(trees))
	edges[0] = s.followApplicants()
	err := parallel.Each(ctx, len(trees), func(k int) {
		edges[1+k] = s.sweepUp(trees[k])
	})
	if err != nil {
		return nil, err
	}
	return poset.New(l.NumRotations(), edges...), nil
}

// newSweep starts below the end of every list, where X is the top.
func newSweep(l *Lattice) *sweep {
	s := &sweep{
		Lattice:   l,
		needs:     matroid.New(l.m),
		summaries: slices.Repeat([]summary{{standIn: NoRotation}}, l.m.NumClasses()),
		skippedBy: large.Filled(l.m.NumPairs(), NoRotation),
	}
	for _, p := range l.top {
		s.needs.Add(l.m.Class(p))
	}
	return s
}

// followApplicants returns the edges of case 1, and fills skippedBy for case 2.
func (s *sweep) followApplicants() []poset.Edge {
	edges := make([]poset.Edge, 0, len(s.swaps))
	for a := range s.m.Applicants() {
		// Go up the list as far as the applicant's worst place in the top.
		first, end := s.m.Choices(a)
		nextMove := NoRotation
		for p := end - 1; p >= first && !s.spans[p].inTop(); p-- {
			span := s.spans[p]
			if !span.stable() {
				s.skippedBy[p] = nextMove
				continue
			}
			edges = appendEdge(edges, span.enters, nextMove)
			nextMove = span.enters
		}
	}
	return edges
}

// appendEdge makes one rotation wait for another, if both exist and they differ.
func appendEdge(edges []poset.Edge, before, after Rotation) []poset.Edge {
	if before == NoRotation || after == NoRotation || before == after {
		return edges
	}
	return append(edges, poset.Edge{Before: int32(before), After: int32(after)})
}

// sweepUp returns the edges of cases 2 and 3 at one tree, i. On reaching the
// pair of rank t, needs describes X(i,t). On leaving it, X(i,t-1).
func (s *sweep) sweepUp(tree market.Class) []poset.Edge {
	var edges []poset.Edge
	for _, p := range slices.Backward(s.m.Members(tree)) {
		span := s.spans[p]
		switch {
		case !span.stable():
			// The pair is never in X. If its applicant skips it, this is case 2.
			if r := s.skippedBy[p]; r != NoRotation {
				edges, _ = s.waitForCircuit(edges, r, s.m.Class(p))
			}
		case span.leaves == NoRotation:
			// The pair stays to the bottom, so nobody replaces it in X.
			s.needs.Remove(s.m.Class(p))
		default:
			// The pair is the leaver of a swap: case 3.
			entered := s.m.Class(span.replacement)
			var overflowed market.Class
			edges, overflowed = s.waitForCircuit(edges, span.leaves, entered)
			s.needs.Remove(s.m.Class(p))
			s.needs.Add(entered)
			s.summarise(span.leaves, entered, overflowed)
		}
	}
	return edges
}

// waitForCircuit makes r wait for the circuit of a newcomer whose lowest class
// is c. It also returns the lowest class that the newcomer overflows.
//
// The circuit is those who could leave c, or any class on the way up from c to
// the one that overflows.
func (s *sweep) waitForCircuit(edges []poset.Edge, r Rotation, c market.Class) ([]poset.Edge, market.Class) {
	overflowed := s.needs.Overflow(c)
	done := market.NoClass
	for done != overflowed {
		edges = s.waitForSummary(edges, r, c, done)
		done = c
		c = s.needs.Parent(c)
	}
	return edges, overflowed
}

// waitForSummary makes r wait for all that the summary of c stands for. It
// leaves out the child that the caller has done already.
func (s *sweep) waitForSummary(edges []poset.Edge, r Rotation, c, done market.Class) []poset.Edge {
	edges = appendEdge(edges, s.summaries[c].standIn, r)
	for _, child := range s.summaries[c].newer {
		// Nobody can leave from inside a child that is at or below its min.
		if child != done && s.needs.Surplus(child) {
			edges = s.waitForSummary(edges, r, child, market.NoClass)
		}
	}
	return edges
}

// summarise notes that r has brought a member into class c. It goes up through
// the classes that this member could leave, and so stops at one that is at its min.
//
// Up to the class that overflowed, r has just waited for the whole summary, and
// becomes its stand-in. Above that class it has not, so each parent only learns
// that its child has something newer.
func (s *sweep) summarise(r Rotation, c, overflowed market.Class) {
	waited := true
	for {
		if waited {
			s.replaceSummary(c, r)
		}
		parent := s.needs.Parent(c)
		if parent == market.NoClass || !s.needs.Surplus(c) {
			return
		}
		if c == overflowed {
			waited = false
		}
		if !waited && !s.summaries[c].inParent {
			s.summaries[c].inParent = true
			s.summaries[parent].newer = append(s.summaries[parent].newer, c)
		}
		c = parent
	}
}

func (s *sweep) replaceSummary(c market.Class, standIn Rotation) {
	summary := &s.summaries[c]
	for _, child := range summary.newer {
		s.summaries[child].inParent = false
	}
	summary.standIn = standIn
	summary.newer = summary.newer[:0]
}
