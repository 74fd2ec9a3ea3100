package csm

// This file explains a matching from the side of an institute or a group.

import (
	"cmp"
	"context"
	"fmt"
	"math"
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
		e.Intake = newViewpoint(m, opts.Spec, e.Matching, c).intake(opts.Lowered)
	}
	e, err := x.explainMatching(ctx)
	if err != nil || e.Matching == nil {
		return e, err
	}
	e.Undecided = x.findOtherIntakes(ctx, e)
	return e, nil
}

// A viewpoint is a matching as one institute or group sees it.
type viewpoint struct {
	*seating
	m     *market.Market
	spec  *market.Spec
	class market.Class

	// tiers has, by applicant, the number of their tie on the tree's list as it was written, or else MaxInt.
	tiers []int
	// keepsBounds says that the matching keeps every bound in the tree.
	keepsBounds bool
}

func newViewpoint(m *market.Market, spec *market.Spec, mu market.Matching, c market.Class) *viewpoint {
	tree := m.Tree(c)
	v := &viewpoint{seating: newSeating(m, mu), m: m, spec: spec, class: c}
	v.keepsBounds = !slices.ContainsFunc(m.Breaches(mu), func(b market.Breach) bool { return m.Within(b.Class, tree) })

	v.tiers = slices.Repeat([]int{math.MaxInt}, m.NumApplicants())
	ranking, tied := writtenPrefs(m, spec, tree)
	tier := 0
	for k, a := range ranking {
		if k == 0 || tied == nil || !tied[k] {
			tier++
		}
		v.tiers[a] = tier
	}
	return v
}

func (v *viewpoint) intake(lowered []Lowering) *Intake {
	in := &Intake{Class: v.class, Held: v.heldIn(v.m, v.class), Short: v.shortfalls(lowered)}
	list := v.writtenList()
	in.Misses = v.misses(in, list)
	in.Unlisted = v.unlisted(list)
	if len(in.Held) >= v.m.Max(v.class) {
		in.Fuller = No
	}
	return in
}

func (v *viewpoint) shortfalls(lowered []Lowering) []combinatorial.Shortfall {
	written := map[market.Class]int{}
	for _, l := range lowered {
		written[l.Class] = l.From
	}
	var short []combinatorial.Shortfall
	for c := v.class; c < v.m.End(v.class); c++ {
		if need := max(v.m.Min(c), written[c]); v.counts[c] < need {
			short = append(short, combinatorial.Shortfall{Class: c, Need: need, Have: v.counts[c]})
		}
	}
	return short
}

// writtenList returns the list of the institute or group. Inside a group, the
// outermost one gives the order, and a list of its own says only whom it accepts.
// Those whom it accepts and the outermost group does not come last.
func (v *viewpoint) writtenList() []market.Applicant {
	ranking, _ := writtenPrefs(v.m, v.spec, v.m.Tree(v.class))
	own, _ := writtenPrefs(v.m, v.spec, v.class)
	if own == nil {
		return ranking
	}
	byTier := func(a, b market.Applicant) int { return cmp.Compare(v.tiers[a], v.tiers[b]) }
	return slices.SortedStableFunc(slices.Values(own), byTier)
}

// misses goes down the list. Wanting goes by the ties as written, so nobody is wanted for the luck of a draw.
func (v *viewpoint) misses(in *Intake, list []market.Applicant) []Miss {
	hasRoom := len(in.Held) < v.m.Max(v.class)
	worstHeld := 0
	for _, p := range in.Held {
		worstHeld = max(worstHeld, v.tiers[v.m.Applicant(p)])
	}
	isNeeded := func(p market.Pair) bool { return v.isNeeded(in.Short, p) }

	var misses []Miss
	for _, a := range list {
		pairs := v.pairsInside(a)
		if !hasRoom && v.tiers[a] > worstHeld && !slices.ContainsFunc(pairs, isNeeded) {
			continue
		}
		inside := v.placesInside(a)
		gotAll := inside > 0 && inside >= v.m.Capacity(a)
		wanted := hasRoom || v.tiers[a] < worstHeld
		for _, miss := range v.missesOf(a, pairs, isNeeded) {
			needed := miss.Pair != market.NoPair && isNeeded(miss.Pair)
			if wanted && !gotAll || needed || miss.Reason == ReasonBlocks {
				misses = append(misses, miss)
			}
		}
	}
	return misses
}

// isNeeded reports whether p would bring a newcomer to a class that is below its min.
func (v *viewpoint) isNeeded(shortfalls []combinatorial.Shortfall, p market.Pair) bool {
	places := v.m.Places(v.Matching, v.m.Applicant(p))
	return slices.ContainsFunc(shortfalls, func(short combinatorial.Shortfall) bool {
		return inClass(v.m, short.Class, p) && !holdsAny(v.m, short.Class, places)
	})
}

// pairsInside returns the pairs of an applicant at the institute or in the group, best first.
func (v *viewpoint) pairsInside(a market.Applicant) []market.Pair {
	var pairs []market.Pair
	first, end := v.m.Choices(a)
	for p := first; p < end; p++ {
		if v.covers(v.m.Institute(p)) {
			pairs = append(pairs, p)
		}
	}
	return pairs
}

func (v *viewpoint) placesInside(a market.Applicant) int {
	places := 0
	for _, p := range v.m.Places(v.Matching, a) {
		if v.covers(v.m.Institute(p)) {
			places++
		}
	}
	return places
}

// covers reports whether i is the institute, or belongs to the group.
func (v *viewpoint) covers(i market.Institute) bool {
	return v.m.Within(v.m.Root(i), v.class)
}

// unlisted returns the applicants off the list who have room, or wrote the institute above a place that they hold.
func (v *viewpoint) unlisted(list []market.Applicant) []market.Applicant {
	listed := make([]bool, v.m.NumApplicants())
	for _, a := range list {
		listed[a] = true
	}
	var unlisted []market.Applicant
	for a := range v.m.Applicants() {
		wouldCome := func(i market.Institute) bool { return v.covers(i) && v.wouldRatherHave(a, i) }
		if !listed[a] && slices.ContainsFunc(v.spec.Applicants[a].Prefs, wouldCome) {
			unlisted = append(unlisted, a)
		}
	}
	return unlisted
}

// wouldRatherHave reads the applicant's list as it was written, which has i on it.
func (v *viewpoint) wouldRatherHave(a market.Applicant, i market.Institute) bool {
	written := v.spec.Applicants[a]
	places := v.m.Places(v.Matching, a)
	isWorse := func(place market.Pair) bool {
		held := v.m.Institute(place)
		later := slices.Index(written.Prefs, held) > slices.Index(written.Prefs, i)
		return later && !areTied(written.Prefs, written.Tied, i, held)
	}
	return len(places) < v.m.Capacity(a) || slices.ContainsFunc(places, isWorse)
}
