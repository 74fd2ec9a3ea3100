package csm

// This file explains a matching from the side of an institute or a group.

import (
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// An Intake is whom an institute or a group holds, and why it does not hold more or better.
type Intake struct {
	Class market.Class  // the institute's root, or the group
	Held  []market.Pair // best first
	// Short has the classes in it, itself included, that hold fewer than their min as it was written.
	Short []combinatorial.Shortfall
	// Misses go down its list. They cover the whole list if it has an empty seat, and otherwise
	// those whom it ranks above someone held, the members of a Short class, and pairs that block.
	Misses []Miss
	// Unlisted are the applicants who would rather be there, and are not on its list.
	Unlisted []market.Applicant
	// Fuller says whether some stable matching fills more of its seats.
	Fuller Answer
}

// ExplainIntake says why an institute or a group has empty seats or misses a
// min, and why it did not get each applicant that it wanted. An institute is
// given by its [market.Market.Root]. The answer is in the explanation's Intake.
//
// Where ties are kept or classes cross, it takes a search to learn whether
// another stable matching holds a pair. Only the first few misses get one, and
// the rest stay undecided. An end of ctx is treated as in [Explain].
func ExplainIntake(ctx context.Context, m *market.Market, c market.Class, opts ExplainOptions) (*Explanation, error) {
	if err := support.Require(support.Explain, m); err != nil {
		return nil, err
	}
	if c < 0 || int(c) >= m.NumClasses() || !m.IsGroup(c) && c != m.Root(m.Owner(c)) {
		return nil, fmt.Errorf("class %d is neither an institute nor a group of the market", c)
	}
	if err := opts.validateSpec(m); err != nil {
		return nil, err
	}
	if opts.Spec == nil {
		opts.Spec = m.Spec()
	}
	x := &explainer{problem: &problem{m: m}, ExplainOptions: opts}
	x.addReasons = func(e *Explanation) {
		e.Intake = newSeating(m, opts.Spec, e.Matching, c).intake(opts.Lowered)
	}
	e, err := x.explainMatching(ctx)
	if err != nil || e.Matching == nil {
		return e, err
	}
	e.Undecided = x.findOtherIntakes(ctx, e)
	return e, nil
}

// A seating is a matching as one institute or group sees it.
type seating struct {
	m     *market.Market
	spec  *market.Spec
	mu    market.Matching
	class market.Class

	counts  []int  // by class
	willing []bool // by pair
	// inTree is the part of mu in the tree of the class. Nothing else can keep an applicant out.
	inTree      market.Matching
	keepsBounds bool // inTree does
}

func newSeating(m *market.Market, spec *market.Spec, mu market.Matching, c market.Class) *seating {
	s := &seating{m: m, spec: spec, mu: mu, class: c, counts: m.HeadCounts(mu), willing: m.Willing(mu)}
	tree := m.Tree(c)
	s.inTree = slices.DeleteFunc(slices.Clone(mu), func(p market.Pair) bool { return !m.Within(m.Class(p), tree) })
	s.keepsBounds = !slices.ContainsFunc(m.Breaches(mu), func(b market.Breach) bool { return m.Within(b.Class, tree) })
	return s
}

func (s *seating) intake(lowered []Lowering) *Intake {
	in := &Intake{Class: s.class, Short: s.shortfalls(lowered)}
	for _, p := range s.m.Members(s.class) {
		if s.mu.Holds(p) {
			in.Held = append(in.Held, p)
		}
	}
	list := s.writtenEntries()
	in.Misses = s.misses(in, list)
	in.Unlisted = s.unlisted(list)
	if len(in.Held) >= s.m.Max(s.class) {
		in.Fuller = No
	}
	return in
}

func (s *seating) shortfalls(lowered []Lowering) []combinatorial.Shortfall {
	written := map[market.Class]int{}
	for _, l := range lowered {
		written[l.Class] = l.From
	}
	var short []combinatorial.Shortfall
	for c := s.class; c < s.m.End(s.class); c++ {
		if need := max(s.m.Min(c), written[c]); s.counts[c] < need {
			short = append(short, combinatorial.Shortfall{Class: c, Need: need, Have: s.counts[c]})
		}
	}
	return short
}

// An entry is an applicant on a list as it was written, with the number of their tie.
type entry struct {
	applicant market.Applicant
	tier      int
}

// writtenEntries returns the list of the institute or group. Inside a group, the
// outermost one gives the order, and a list of its own says only whom it accepts.
// Those whom it accepts and the outermost group does not come last.
func (s *seating) writtenEntries() []entry {
	own, _ := writtenPrefs(s.m, s.spec, s.class)
	accepted := map[market.Applicant]bool{}
	for _, a := range own {
		accepted[a] = true
	}
	ranking, tied := writtenPrefs(s.m, s.spec, s.m.Tree(s.class))
	var list []entry
	tier := 0
	for k, a := range ranking {
		if k == 0 || tied == nil || !tied[k] {
			tier++
		}
		if own == nil || accepted[a] {
			list = append(list, entry{a, tier})
		}
		delete(accepted, a)
	}
	for _, a := range own {
		if accepted[a] {
			list = append(list, entry{a, tier + 1})
		}
	}
	return list
}

// misses goes down the list. Wanting goes by the ties as written, so nobody is wanted for the luck of a draw.
func (s *seating) misses(in *Intake, list []entry) []Miss {
	hasRoom := len(in.Held) < s.m.Max(s.class)
	worstHeld := 0
	for _, e := range list {
		if s.placesInside(e.applicant) > 0 {
			worstHeld = e.tier
		}
	}
	isNeeded := func(p market.Pair) bool { return s.isNeeded(in.Short, p) }

	var misses []Miss
	for _, e := range list {
		a := e.applicant
		pairs := s.pairsInside(a)
		if !hasRoom && e.tier > worstHeld && !slices.ContainsFunc(pairs, isNeeded) {
			continue
		}
		inside := s.placesInside(a)
		gotAll := inside > 0 && inside >= s.m.Capacity(a)
		wanted := hasRoom || e.tier < worstHeld
		for _, miss := range s.missesOf(a, pairs, isNeeded) {
			needed := miss.Pair != market.NoPair && isNeeded(miss.Pair)
			if wanted && !gotAll || needed || miss.Reason == ReasonBlocks {
				misses = append(misses, miss)
			}
		}
	}
	return misses
}

// isNeeded reports whether p would bring a newcomer to a class that is below its min.
func (s *seating) isNeeded(shortfalls []combinatorial.Shortfall, p market.Pair) bool {
	places := s.m.Places(s.inTree, s.m.Applicant(p))
	return slices.ContainsFunc(shortfalls, func(short combinatorial.Shortfall) bool {
		return inClass(s.m, short.Class, p) && !holdsAny(s.m, short.Class, places)
	})
}

// pairsInside returns the pairs of an applicant at the institute or in the group, best first.
func (s *seating) pairsInside(a market.Applicant) []market.Pair {
	var pairs []market.Pair
	first, end := s.m.Choices(a)
	for p := first; p < end; p++ {
		if s.covers(s.m.Institute(p)) {
			pairs = append(pairs, p)
		}
	}
	return pairs
}

func (s *seating) placesInside(a market.Applicant) int {
	places := 0
	for _, p := range s.m.Places(s.inTree, a) {
		if s.covers(s.m.Institute(p)) {
			places++
		}
	}
	return places
}

// covers reports whether i is the institute, or belongs to the group.
func (s *seating) covers(i market.Institute) bool {
	return s.m.Within(s.m.Root(i), s.class)
}

// unlisted returns the applicants off the list who have room, or wrote the institute above a place that they hold.
func (s *seating) unlisted(list []entry) []market.Applicant {
	listed := make([]bool, s.m.NumApplicants())
	for _, e := range list {
		listed[e.applicant] = true
	}
	var unlisted []market.Applicant
	for a := range s.m.Applicants() {
		wouldCome := func(i market.Institute) bool { return s.covers(i) && s.wouldRatherHave(a, i) }
		if !listed[a] && slices.ContainsFunc(s.spec.Applicants[a].Prefs, wouldCome) {
			unlisted = append(unlisted, a)
		}
	}
	return unlisted
}

// wouldRatherHave reads the applicant's list as it was written, which has i on it.
func (s *seating) wouldRatherHave(a market.Applicant, i market.Institute) bool {
	written := s.spec.Applicants[a]
	places := s.m.Places(s.mu, a)
	isWorse := func(place market.Pair) bool {
		held := s.m.Institute(place)
		later := slices.Index(written.Prefs, held) > slices.Index(written.Prefs, i)
		return later && !areTied(written.Prefs, written.Tied, i, held)
	}
	return len(places) < s.m.Capacity(a) || slices.ContainsFunc(places, isWorse)
}
