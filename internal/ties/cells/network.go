package cells

import (
	"math"

	"github.com/csm-toolkit/csm/internal/maths/flow"
	"github.com/csm-toolkit/csm/market"
)

// A network carries the feasible matchings of a market as circulations. A unit
// of flow goes from the hub to an applicant, along one of their pairs to its
// lowest class, up the class tree, and back to the hub.
//
// A matching may fall short of lower bounds. Each class with a min therefore
// has an arc straight from the hub, for phantoms: members of the worst tier who
// fill its empty seats. A matching with phantoms is only a way station.
type network struct {
	*flow.Network
	m *market.Market

	// These are parts of Arcs.
	pairs      []flow.Arc // by pair
	applicants []flow.Arc // by applicant: from the hub
	classes    []flow.Arc // by class: to its parent, or from a root to the hub
	phantoms   []flow.Arc // by class
}

const hub flow.Node = 0

func countNodes(m *market.Market) int { return 1 + m.NumApplicants() + m.NumClasses() }

// newNetwork returns a network whose bounds are all 0.
func newNetwork(m *market.Market) *network {
	applicantNode := func(a market.Applicant) flow.Node { return 1 + flow.Node(a) }
	classNode := func(c market.Class) flow.Node {
		if c == market.NoClass {
			return hub
		}
		return 1 + flow.Node(m.NumApplicants()) + flow.Node(c)
	}

	arcs := make([]flow.Arc, m.NumPairs()+m.NumApplicants()+2*m.NumClasses())
	rest := arcs
	take := func(count int) []flow.Arc {
		part := rest[:count]
		rest = rest[count:]
		return part
	}
	n := &network{Network: flow.New(countNodes(m), arcs), m: m}
	n.pairs = take(m.NumPairs())
	n.applicants = take(m.NumApplicants())
	n.classes = take(m.NumClasses())
	n.phantoms = take(m.NumClasses())

	for p := range m.Pairs() {
		n.pairs[p] = flow.Arc{Tail: applicantNode(m.Applicant(p)), Head: classNode(m.Class(p))}
	}
	for a := range m.Applicants() {
		n.applicants[a] = flow.Arc{Tail: hub, Head: applicantNode(a), Upper: clamp(m.Capacity(a))}
	}
	for c := range market.Class(m.NumClasses()) {
		n.classes[c] = flow.Arc{Tail: classNode(c), Head: classNode(m.Parent(c))}
		n.phantoms[c] = flow.Arc{Tail: hub, Head: classNode(c)}
	}
	return n
}

// clamp fits a quota into an arc. No market has so many pairs that a clamped quota is ever reached.
func clamp(quota int) int32 { return int32(min(quota, math.MaxInt32)) }

// carry sets the flows to a matching that leaves room for every lower bound,
// and fills what it lacks with phantoms. It returns how many those are.
func (n *network) carry(mu market.Matching) (phantoms int) {
	m := n.m
	for k := range n.Arcs {
		n.Arcs[k].Flow = 0
	}
	for _, p := range mu {
		n.pairs[p].Flow = 1
		n.applicants[m.Applicant(p)].Flow++
		n.classes[m.Class(p)].Flow++
	}
	// Descendants have larger numbers, so each class has its children's flows by its turn.
	for c := market.Class(m.NumClasses()) - 1; c >= 0; c-- {
		lacking := max(0, clamp(m.Min(c))-n.classes[c].Flow)
		n.phantoms[c].Flow = lacking
		n.classes[c].Flow += lacking
		phantoms += int(lacking)
		if parent := m.Parent(c); parent != market.NoClass {
			n.classes[parent].Flow += n.classes[c].Flow
		}
	}
	return phantoms
}

// matching returns the pairs that carry flow.
func (n *network) matching() market.Matching {
	mu := make(market.Matching, 0, len(n.applicants))
	for p := range n.pairs {
		if n.pairs[p].Flow > 0 {
			mu = append(mu, market.Pair(p))
		}
	}
	return mu
}

// allowIf gives the arc of a pair its bounds.
func allowIf(arc *flow.Arc, allowed bool) {
	arc.Lower = 0
	arc.Upper = 0
	if allowed {
		arc.Upper = 1
	}
}
