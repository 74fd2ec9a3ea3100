package packing

// A layout says at which heights the items of a point belong, before any is in a bin.
//
// The packing theorem in Section 4 of Huang's "Classified Stable Matching" shows
// that those heights depend on the item's applicant alone. The applicant's items
// hang from height 1, the best first, each directly under the one before. So if
// above(p) is the sum of x over the pairs that the applicant prefers to p, then p
// lies from 1 - above(p) - x(p) to 1 - above(p). An applicant with x = 1/3 at their
// first choice and 2/3 at their second has the first from 2/3 to 1, and the second
// from 0 to 2/3.
//
// The distinct heights at which items begin or end are numbered from 0 as levels.
// In a noisy point, heights that should be equal differ a little, and are merged
// into one level. All that follows compares levels, and so is free of rounding.
//
// With n items, a layout takes one pass over the pairs and O(n log n) operations
// on fractions, and O(n k) more if applicants have capacities up to k. A cut takes
// O(n) and one stability check.

import (
	"cmp"
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
)

const (
	// maxLevelWidths is how many merge widths thick a level may be. Without a limit,
	// a dense run of distinct heights would fuse into one level, however long it is.
	// Ten leaves room for noise that has added up over several rows.
	maxLevelWidths = 10

	// noisyDecimals is how many decimals of a noisy height are kept. It is three
	// more than market.Tolerance makes meaningful, and keeps the fractions short.
	noisyDecimals = 9
)

// A layout is the items of a point, each between two levels.
type layout struct {
	m       *market.Market
	heights []*big.Rat // by level, rising from 0 to 1
	spans   []span     // in the order of their pairs
}

// A span is an [Item] with levels for its heights.
type span struct {
	pair     market.Pair
	from, to int
}

// A mark is one end of an item, on its way to being given a level.
type mark struct {
	height *big.Rat
	approx float64 // the height rounded, which is quicker to compare
	level  *int    // where to write the level
}

// newLayout lays out a point that keeps the quotas. If the point is noisy, it
// merges heights that lie within mergeWidth of each other, and drops the items
// between them.
func newLayout(m *market.Market, x market.Point, mergeWidth float64) *layout {
	var items []Item
	for a := range m.Applicants() {
		items = appendStacked(items, m, x, a)
	}

	// Mark both ends of each item. Heights 0 and 1 are levels even if no item ends there.
	l := &layout{m: m, spans: make([]span, len(items))}
	marks := []mark{
		newMark(new(big.Rat), new(int)),
		newMark(big.NewRat(1, 1), new(int)),
	}
	for k, item := range items {
		s := &l.spans[k]
		s.pair = item.Pair
		marks = append(marks, newMark(item.From, &s.from), newMark(item.To, &s.to))
	}

	// Make a level of each run of marks that are equal, or nearly so.
	sortMarks(marks, x.Exact())
	for len(marks) > 0 {
		var n int
		if x.Exact() {
			n = countEqual(marks)
		} else {
			n = countClose(marks, mergeWidth)
		}
		l.addLevel(marks[:n], x.Exact())
		marks = marks[n:]
	}

	// Merging may have moved the outer levels a little, and left items with no height.
	l.heights[0] = new(big.Rat)
	l.heights[l.lastLevel()] = big.NewRat(1, 1)
	l.spans = slices.DeleteFunc(l.spans, func(s span) bool { return s.from == s.to })
	return l
}

// lastLevel returns the level of height 1.
func (l *layout) lastLevel() int {
	return len(l.heights) - 1
}

// appendStacked appends the items of applicant a, best first, at the heights
// where the packing theorem puts them.
//
// An applicant with capacity k has k stacks that hang from height 1, as k clones
// would. Each item goes under the stack whose lower end is highest.
func appendStacked(items []Item, m *market.Market, x market.Point, a market.Applicant) []Item {
	capacity := m.Capacity(a)
	if capacity == 0 {
		return items
	}
	var lowerEnds []*big.Rat // of the stacks begun so far
	first, end := m.Choices(a)
	for p := first; p < end; p++ {
		if x.Values()[p] <= 0 {
			continue
		}
		var stack int
		if len(lowerEnds) < capacity {
			stack = len(lowerEnds)
			lowerEnds = append(lowerEnds, big.NewRat(1, 1))
		} else {
			stack = indexOfHighest(lowerEnds)
		}
		to := lowerEnds[stack]
		from := new(big.Rat).Sub(to, x.Rat(p))
		lowerEnds[stack] = from
		items = append(items, Item{Pair: p, From: from, To: to})
	}
	return items
}

// indexOfHighest returns the index of the first of the greatest heights.
func indexOfHighest(heights []*big.Rat) int {
	highest := 0
	for k := 1; k < len(heights); k++ {
		if heights[k].Cmp(heights[highest]) > 0 {
			highest = k
		}
	}
	return highest
}

// newMark returns the mark of a height that is at most 1. A stack can hang below
// 0, by noise or because the point lies outside the polytope, and is cut off there.
func newMark(height *big.Rat, level *int) mark {
	if height.Sign() <= 0 {
		return mark{height: new(big.Rat), approx: 0, level: level}
	}
	if height.IsInt() {
		// Height 1 is so common that it pays to skip the conversion.
		return mark{height: height, approx: 1, level: level}
	}
	approx, _ := height.Float64()
	return mark{height: height, approx: approx, level: level}
}

// sortMarks puts marks in rising order. Rounding never reverses two heights, so
// the fractions are needed only to break ties, and only if the point is exact.
func sortMarks(marks []mark, exact bool) {
	slices.SortFunc(marks, func(a, b mark) int {
		order := cmp.Compare(a.approx, b.approx)
		if order == 0 && exact {
			return a.height.Cmp(b.height)
		}
		return order
	})
}

// countEqual returns how many of the sorted marks have the height of the first.
func countEqual(marks []mark) int {
	n := 1
	for n < len(marks) && marks[n].height.Cmp(marks[0].height) == 0 {
		n++
	}
	return n
}

// countClose returns how many of the sorted marks of a noisy point share a level with the first.
func countClose(marks []mark, mergeWidth float64) int {
	for n := 1; n < len(marks); n++ {
		gap := marks[n].approx - marks[n-1].approx
		thickness := marks[n].approx - marks[0].approx
		if gap > mergeWidth || thickness > maxLevelWidths*mergeWidth {
			return n
		}
	}
	return len(marks)
}

// addLevel makes the next level of a run of sorted marks, at the height of the middle one.
func (l *layout) addLevel(marks []mark, exact bool) {
	level := len(l.heights)
	for _, k := range marks {
		*k.level = level
	}
	height := marks[len(marks)/2].height
	if !exact {
		// FloatString rounds, and SetString reads all that it can write.
		decimals := height.FloatString(noisyDecimals)
		height, _ = new(big.Rat).SetString(decimals)
	}
	l.heights = append(l.heights, height)
}

// checkedCut returns the cut between a level and the next. If that is not a
// stable matching, the error is an [*OutsideError].
func (l *layout) checkedCut(ctx context.Context, level int) (Outcome, error) {
	outcome := Outcome{From: l.heights[level], To: l.heights[level+1], Matching: market.Matching{}}
	for _, s := range l.spans {
		if s.from <= level && level < s.to {
			outcome.Matching = append(outcome.Matching, s.pair)
		}
	}
	verdict, err := combinatorial.Check(l.m, outcome.Matching)
	if err == nil && !verdict.Stable() {
		err = &OutsideError{Market: l.m, Cut: &outcome, Verdict: verdict}
	}
	return outcome, errors.Join(err, ctx.Err())
}
