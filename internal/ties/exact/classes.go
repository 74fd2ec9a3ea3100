package exact

import (
	"context"
	"iter"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/ties/tier"
	"github.com/csm-toolkit/csm/market"
)

// Lower bounds add two more families of flags, for each class E that has a min:
//
//   - atMin(E): it holds just its min, so that nobody can leave it for another class.
//   - clean(E,t): it has nobody below tier t who could leave it, whether or not it is full.
//
// Call such a class a shelter of the classes above it, as far as the next one
// with a min. Then closed(C,t) and clean(C,t) forbid the worse members of C that
// are in no shelter, and ask of each shelter that it be at its min or clean.
//
// A shelter does not protect its members from a newcomer of its own. So if a
// pair's reason is a class above one of its shelters, that shelter must be clean too.

// addClasses adds the quotas and the flags of every class.
func (md *Model) addClasses(ctx context.Context) error {
	m := md.m
	md.closed = make([]ladder, m.NumClasses())
	md.clean = make([]ladder, m.NumClasses())
	md.atMin = make([]cpsat.Var, m.NumClasses())
	shelters := make([][]market.Class, m.NumClasses())
	needs := matroid.New(m)

	// Descendants have larger numbers, so each class has its shelters by its turn.
	for c := market.Class(m.NumClasses()) - 1; c >= 0; c-- {
		if err := ctx.Err(); err != nil {
			return err
		}
		members := md.liveVars(m.Members(c))
		md.Count(members, m.Min(c), m.Max(c))
		view := classView{class: c, members: members, shelters: shelters[c]}
		for _, shelter := range view.shelters {
			view.sheltered += needs.Need(shelter)
		}
		md.addClosed(view)

		parent := m.Parent(c)
		if parent == market.NoClass {
			continue
		}
		if m.Min(c) == 0 {
			shelters[parent] = append(shelters[parent], shelters[c]...)
		} else {
			md.addShelter(view)
			shelters[parent] = append(shelters[parent], c)
		}
	}
	return nil
}

// A classView is what the flags of one class are built from.
type classView struct {
	class     market.Class
	members   []cpsat.Var
	shelters  []market.Class
	sheltered int // the most members that lower bounds inside the class can protect
}

// rungs yields the tiers at which the flags of a class can change, with the
// members of each. The first is tier 0, which has none.
func (md *Model) rungs(c market.Class) iter.Seq2[int, []market.Pair] {
	return func(yield func(int, []market.Pair) bool) {
		if !yield(0, nil) {
			return
		}
		for tied := range tier.OfClass(md.m, c) {
			if slices.ContainsFunc(tied, md.isLive) && !yield(md.m.InstituteRank(tied[0]), tied) {
				return
			}
		}
	}
}

// addClosed adds closed(C,t) for each tier down to which the class could be full.
func (md *Model) addClosed(view classView) {
	c := view.class
	seats := md.m.Max(c)
	if seats > len(view.members) {
		return
	}
	closed := &md.closed[c]
	var sum prefix
	for rank, tied := range md.rungs(c) {
		md.forbid(view, *closed, tied)
		md.extend(&sum, md.liveVars(tied))
		if sum.pairs+view.sheltered < seats {
			continue
		}
		flag := md.newFlag(func(f *facts) bool { return f.counts[c] == seats && f.worstLeaver[c] <= rank })
		md.addRung(closed, rank, flag)
		md.atLeastIf(flag, sum.terms, seats-view.sheltered)
		md.askShelters(view, flag, rank)
	}
	if view.sheltered > 0 {
		// The sums above do not then make the class full. Every flag implies the last, so one row will.
		md.atLeastIf(closed.flags[len(closed.flags)-1], view.members, seats)
	}
}

// addShelter adds atMin and clean for a class that has a min.
func (md *Model) addShelter(view classView) {
	c := view.class
	least := md.m.Min(c)
	md.atMin[c] = md.newFlag(func(f *facts) bool { return f.counts[c] == least })
	md.Count(view.members, least, least, md.atMin[c])
	for rank, tied := range md.rungs(c) {
		md.forbid(view, md.clean[c], tied)
		flag := md.newFlag(func(f *facts) bool { return f.worstLeaver[c] <= rank })
		md.addRung(&md.clean[c], rank, flag)
		md.askShelters(view, flag, rank)
	}
}

// forbid lets the last flag of a ladder so far keep out the unsheltered members of the next tier.
func (md *Model) forbid(view classView, l ladder, tied []market.Pair) {
	if len(l.flags) == 0 {
		return
	}
	flag := l.flags[len(l.flags)-1]
	for _, p := range tied {
		holdsPair := func(shelter market.Class) bool { return md.m.Within(md.m.Class(p), shelter) }
		if !slices.ContainsFunc(view.shelters, holdsPair) {
			md.require(flag.Not(), md.x[p].Not())
		}
	}
}

// askShelters lets a flag for some tier imply that nobody worse can leave a shelter.
func (md *Model) askShelters(view classView, flag cpsat.Var, rank int) {
	for _, shelter := range view.shelters {
		md.require(flag.Not(), md.atMin[shelter], md.flagAt(md.clean[shelter], rank))
	}
}

// requireOrClosed requires one of the literals, or else that the institute of p
// is without room for it, and can replace nobody below the given tier by it.
func (md *Model) requireOrClosed(p market.Pair, rank int, literals ...cpsat.Var) {
	m := md.m
	for c := m.Class(p); c != market.NoClass; c = m.Parent(c) {
		literals = append(literals, md.flagAt(md.closed[c], rank))
		if m.Min(c) > 0 && m.Parent(c) != market.NoClass {
			// Either the reason is this class or one below, or this shelter is clean.
			md.require(append(slices.Clip(literals), md.flagAt(md.clean[c], rank))...)
		}
	}
	md.require(literals...)
}
