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

// Precedence. For a place t on the list of institute j, let X(j,t) be what j
// holds within its first t places once it has made exactly the swaps whose
// leaver stands below t. A rotation in which a enters i and b leaves needs
//
//   - the previous rotation that moved a;
//   - at each j that a skipped, the rotations whose enterers form the circuit of a in X(j, rank of a);
//   - at i, those whose enterers form the circuit of a in X(i, rank of b).
//
// One sweep up each list meets every X(j,t). Listing each circuit would cost
// the institute's seats for every swap. But a swap's rotation already needs all
// of its circuit, so it can stand in for that circuit from then on.

// A frontier stands for the rotations that brought in the removable members of a class.
type frontier struct {
	cover  Rotation       // the last one that needed all of them
	newer  []market.Class // the children that have seen swaps since
	listed bool           // this class is in its parent's newer
}

type sweep struct {
	*Lattice
	needs     matroid.Needs
	frontiers []frontier // by class
	skippedBy []Rotation // by pair
}

func (l *Lattice) precedence(ctx context.Context) (*poset.Poset, error) {
	if l.NumRotations() < 2 {
		return poset.New(l.NumRotations()), nil
	}
	s := &sweep{Lattice: l, needs: matroid.New(l.m)}
	s.frontiers = slices.Repeat([]frontier{{cover: NoRotation}}, l.m.NumClasses())
	for _, p := range l.top {
		s.needs.Add(l.m.Class(p))
	}
	edges := make([][]poset.Edge, 1+l.m.NumInstitutes())
	edges[0] = s.followApplicants()
	err := parallel.Each(ctx, l.m.NumInstitutes(), func(i int) { edges[1+i] = s.climb(market.Institute(i)) })
	if err != nil {
		return nil, err
	}
	return poset.New(l.NumRotations(), edges...), nil
}

// followApplicants orders each applicant's moves, and notes which move skips each unstable pair.
func (s *sweep) followApplicants() []poset.Edge {
	edges := make([]poset.Edge, 0, len(s.swaps))
	s.skippedBy = large.Filled(len(s.lives), NoRotation)
	for a := range s.m.Applicants() {
		first, end := s.m.Choices(a)
		next := NoRotation
		for p := end - 1; p >= first && s.lives[p].enters != NoRotation; p-- {
			if r := s.lives[p].enters; r == unstable {
				s.skippedBy[p] = next
			} else {
				edges, next = appendEdge(edges, r, next), r
			}
		}
	}
	return edges
}

func appendEdge(edges []poset.Edge, before, after Rotation) []poset.Edge {
	if before == NoRotation || after == NoRotation || before == after {
		return edges
	}
	return append(edges, poset.Edge{Before: int32(before), After: int32(after)})
}

// climb goes up the list of i, turning X(i,t) into X(i,t-1) at each place.
func (s *sweep) climb(i market.Institute) (edges []poset.Edge) {
	for _, p := range slices.Backward(s.m.List(i)) {
		switch life := s.lives[p]; {
		case life.enters == unstable:
			if r := s.skippedBy[p]; r != NoRotation {
				edges, _ = s.appendCircuit(edges, s.m.Class(p), r)
			}
		case life.leaves == NoRotation:
			s.needs.Remove(s.m.Class(p))
		default:
			var full market.Class
			entered := s.m.Class(life.heir)
			edges, full = s.appendCircuit(edges, entered, life.leaves)
			s.needs.Remove(s.m.Class(p))
			s.needs.Add(entered)
			s.record(life.leaves, entered, full)
		}
	}
	return edges
}

// appendCircuit makes r need the circuit of a newcomer to c, and returns the class that it overflows.
func (s *sweep) appendCircuit(edges []poset.Edge, c market.Class, r Rotation) ([]poset.Edge, market.Class) {
	full := s.needs.Overflow(c)
	for from := market.NoClass; from != full; from, c = c, s.needs.Parent(c) {
		edges = s.appendFrontier(edges, c, from, r)
	}
	return edges, full
}

func (s *sweep) appendFrontier(edges []poset.Edge, c, except market.Class, r Rotation) []poset.Edge {
	edges = appendEdge(edges, s.frontiers[c].cover, r)
	for _, child := range s.frontiers[c].newer {
		if child != except && s.needs.Surplus(child) {
			edges = s.appendFrontier(edges, child, market.NoClass, r)
		}
	}
	return edges
}

// record notes that r brought a member into c. That member is removable from
// the classes above as far as they are surplus. Up to the class that was full,
// r covers them; beyond it, r is one more rotation that they hold.
func (s *sweep) record(r Rotation, c, full market.Class) {
	for covered := true; ; {
		f := &s.frontiers[c]
		if covered {
			for _, child := range f.newer {
				s.frontiers[child].listed = false
			}
			f.cover, f.newer = r, f.newer[:0]
		}
		parent := s.needs.Parent(c)
		if parent == market.NoClass || !s.needs.Surplus(c) {
			return
		}
		if covered = covered && c != full; !covered && !f.listed {
			f.listed, s.frontiers[parent].newer = true, append(s.frontiers[parent].newer, c)
		}
		c = parent
	}
}
