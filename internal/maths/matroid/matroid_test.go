package matroid_test

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// completable reports whether a set of pairs in a tree can be filled up to meet every
// bound. It tries each way to add phantom members, who may stand in any class.
func completable(m *market.Market, root market.Class, set []market.Pair) bool {
	counts := m.HeadCounts(slices.Sorted(slices.Values(set)))
	addPhantoms := func(c market.Class, n int) {
		for ; c != market.NoClass; c = m.Parent(c) {
			counts[c] += n
		}
	}
	// Descendants have larger numbers, so the count of c is final once c has had its turn.
	var try func(c market.Class) bool
	try = func(c market.Class) bool {
		if c < root {
			return true
		}
		for n := max(0, m.Min(c)-counts[c]); counts[c]+n <= m.Max(c); n++ {
			addPhantoms(c, n)
			works := try(c - 1)
			addPhantoms(c, -n)
			if works {
				return true
			}
		}
		return false
	}
	return try(m.End(root) - 1)
}

func TestAPairFitsExactlyIfTheSetCanStillBeCompleted(t *testing.T) {
	var fitted, overflowed int
	fixture.Random(t, 150, fixture.Nested, func(m *market.Market) {
		// One Needs serves all sets, so a Remove that does not undo an Add shows too.
		needs := matroid.New(m)
		for _, tree := range m.Trees() {
			for set := range brute.Subsets(m.Members(tree), m.Max(tree)+1) {
				if len(set) == 0 || !completable(m, tree, set[1:]) {
					continue
				}
				for _, p := range set[1:] {
					needs.Add(m.Class(p))
				}
				full := needs.Overflow(m.Class(set[0]))
				switch {
				case (full == market.NoClass) != completable(m, tree, set):
					t.Fatalf("adding %d to %v overflows class %d", set[0], set[1:], full)
				case full == market.NoClass:
					fitted++
				case needs.Need(full) != m.Max(full) || !m.Within(m.Class(set[0]), full):
					t.Fatalf("adding %d to %v: class %d is not in the way", set[0], set[1:], full)
				default:
					overflowed++
				}
				for _, p := range set[1:] {
					needs.Remove(m.Class(p))
				}
			}
		}
	})
	if fitted == 0 || overflowed == 0 {
		t.Errorf("%d pairs fitted and %d did not", fitted, overflowed)
	}
}
