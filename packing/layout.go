package packing

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// stack returns the heights at which the packing theorem puts the items of one
// applicant: best first from height 1 down, so that p lies between
// 1 - above(p) - x(p) and 1 - above(p). With capacity k there are k such
// stacks, one for each seat, and each item goes under the highest.
func stack(m *market.Market, x market.Point, a market.Applicant, items []Item) []Item {
	var seats []*big.Rat
	for p, end := m.Choices(a); p < end && m.Capacity(a) > 0; p++ {
		if x.Values()[p] <= 0 {
			continue
		}
		highest := len(seats)
		if highest < m.Capacity(a) {
			seats = append(seats, big.NewRat(1, 1))
		} else {
			highest = slices.Index(seats, slices.MaxFunc(seats, (*big.Rat).Cmp))
		}
		item := Item{p, new(big.Rat).Sub(seats[highest], x.Rat(p)), seats[highest]}
		seats[highest], items = item.From, append(items, item)
	}
	return items
}

// A layout says where the items of a point belong. It numbers the distinct
// heights as levels, so that all that follows is free of rounding.
type layout struct {
	m       *market.Market
	heights []*big.Rat // by level, from 0 to 1
	items   []item     // by pair
}

type item struct {
	pair     market.Pair
	from, to int
}

// A mark is one end of an item.
type mark struct {
	height *big.Rat
	approx float64
	level  *int
}

// newLayout merges heights of a noisy point that lie within merge of each other, and drops the items between them.
func newLayout(m *market.Market, x market.Point, merge float64) *layout {
	var stacked []Item
	for a := range m.Applicants() {
		stacked = stack(m, x, a, stacked)
	}
	l := &layout{m: m, items: make([]item, len(stacked))}
	marks := []mark{{new(big.Rat), 0, new(int)}, {big.NewRat(1, 1), 1, new(int)}}
	for k, it := range stacked {
		l.items[k].pair = it.Pair
		marks = append(marks, newMark(it.From, &l.items[k].from), newMark(it.To, &l.items[k].to))
	}
	slices.SortFunc(marks, func(a, b mark) int {
		if order := cmp.Compare(a.approx, b.approx); order != 0 || !x.Exact() {
			return order
		}
		return a.height.Cmp(b.height)
	})
	for len(marks) > 0 {
		n := 1
		for n < len(marks) && marks[n].joins(marks[0], marks[n-1], x.Exact(), merge) {
			n++
		}
		l.addLevel(marks[:n], x.Exact())
		marks = marks[n:]
	}
	l.heights[0], l.heights[len(l.heights)-1] = new(big.Rat), big.NewRat(1, 1)
	l.items = slices.DeleteFunc(l.items, func(it item) bool { return it.from == it.to })
	return l
}

func newMark(height *big.Rat, level *int) mark {
	if height.Sign() <= 0 {
		return mark{new(big.Rat), 0, level}
	}
	if height.IsInt() {
		return mark{height, 1, level}
	}
	approx, _ := height.Float64()
	return mark{height, approx, level}
}

// joins reports whether k belongs to the level whose marks so far run from first to last.
func (k mark) joins(first, last mark, exact bool, merge float64) bool {
	if exact {
		return k.height.Cmp(last.height) == 0
	}
	// The second test keeps a dense run of marks from fusing into one thick level.
	return k.approx-last.approx <= merge && k.approx-first.approx <= 10*merge
}

func (l *layout) addLevel(marks []mark, exact bool) {
	for _, k := range marks {
		*k.level = len(l.heights)
	}
	height := marks[len(marks)/2].height
	if !exact {
		height, _ = new(big.Rat).SetString(height.FloatString(noisyPlaces))
	}
	l.heights = append(l.heights, height)
}

// noisyPlaces is how many decimal places of a noisy height are kept: more than its tolerance makes meaningful.
const noisyPlaces = 9
