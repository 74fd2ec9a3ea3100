package packing

// This file fills the bins, by the packing algorithm in Section 4 of Huang's
// "Classified Stable Matching".
//
// # The method
//
// Each pair with x > 0 is an item as tall as its x, and each institute packs its
// own items into bins of height 1. It keeps to one rule, the paper's Invariant C:
// the uppermost items of its bins, one from each, keep the quotas of its classes.
// With lower bounds, that means that they could be completed to a set which does.
//
//  1. Go down the institute's list, and give each item a new bin if the rule
//     allows it. These items are the greedy set, which the paper calls H_i.
//  2. Until all bins are full, take a bin that is filled least. Put into it the
//     best waiting item that the rule allows, once the item that it covers no
//     longer counts.
//
// # Why it is right
//
// The paper's packing theorem says that, for a point of the polytope, step 2
// always finds an item, and that each item lands just where the layout has it:
// under the items that its applicant prefers, which reach up to height 1 (see
// layout.go). So a horizontal cut through all the bins gives no applicant too many
// places, and by the rule it keeps all quotas. The paper goes on to prove that it
// is stable. An item is cut with a probability equal to its x, so the cuts form a
// lottery whose mean is the point.
//
// The code never looks at the layout to choose an item. It only checks that the
// item landed where the layout has it, that there was one, and that none is left
// over. That is the theorem, tested on every point. A failure matches
// failure.ErrCrossCheck.
//
// # An example
//
// An institute with two seats lists ana, bo, cy and dee, whose x are 2/3, 1/3,
// 1/3 and 2/3. The class {ana, cy} has max 1.
//
//	  1  +-----+-----+
//	     | cy  |     |
//	2/3  +-----+ dee |
//	     |     |     |
//	1/3  | ana +-----+
//	     |     | bo  |
//	  0  +-----+-----+
//
// The greedy set is ana and bo. The second bin is then filled least, and the best
// waiting item is cy. But ana is still uppermost in the first bin and fills their
// class, so dee goes in. At height 2/3 ana is covered, which makes room for cy.
//
// # Cost
//
// Choosing an item may scan all that wait, with a walk up the classes for each.
// So an institute with n items, whose classes nest d deep, takes O(n^2 d) time at
// worst. Without classes, the first item that waits is always allowed.

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/market"
)

// fillBins packs the items of every institute, and returns the bins by
// institute. An outermost group counts as one, and has the bins of all in it.
func (l *layout) fillBins(ctx context.Context) ([]Bin, error) {
	spansAt := make([][]span, l.m.NumClasses())
	for _, s := range l.spans {
		tree := l.m.Tree(l.m.Class(s.pair))
		spansAt[tree] = append(spansAt[tree], s)
	}

	// Trees have no class in common, so one table of needs serves them all.
	uppermost := matroid.New(l.m)
	bins := []Bin{}
	for _, tree := range l.m.Trees() {
		slices.SortFunc(spansAt[tree], func(a, b span) int {
			return cmp.Compare(l.m.Position(a.pair), l.m.Position(b.pair))
		})
		p := packer{layout: l, tree: tree, uppermost: uppermost, filledTo: map[int][]int{}}
		if err := p.openBins(spansAt[tree]); err != nil {
			return nil, err
		}
		if err := p.fillUp(ctx); err != nil {
			return nil, err
		}
		bins = append(bins, p.bins...)
	}
	return bins, nil
}

// A packer fills the bins of one institute. It names a bin by its index in bins.
type packer struct {
	*layout
	tree market.Class

	bins      []Bin
	uppermost matroid.Needs // the set of the uppermost items, which Invariant C is about
	waiting   []span        // the items in no bin yet, best first

	// These two are a queue of the bins, with those filled least at its front.
	filledTo map[int][]int // by level: the bins that have been filled just that far
	levels   []int         // the keys of filledTo that are still to be served, in rising order
}

// openBins is step 1. Of the institute's items, given best first, it puts each
// member of the greedy set into a bin of its own, and leaves the others waiting.
func (p *packer) openBins(spans []span) error {
	for _, s := range spans {
		if !p.allows(s) {
			p.waiting = append(p.waiting, s)
			continue
		}
		bin := len(p.bins)
		p.bins = append(p.bins, Bin{Institute: p.m.Owner(p.tree), Tree: p.tree, Number: bin + 1})
		if err := p.put(s, bin, 0); err != nil {
			return err
		}
	}
	return nil
}

// fillUp is step 2. It serves the bins level by level, until all reach height 1.
func (p *packer) fillUp(ctx context.Context) error {
	for len(p.levels) > 0 && p.levels[0] < p.lastLevel() && ctx.Err() == nil {
		level := p.levels[0]
		p.levels = p.levels[1:]
		for _, bin := range p.filledTo[level] {
			if err := p.cover(bin, level); err != nil {
				return err
			}
		}
	}
	if err := ctx.Err(); err != nil {
		return fmt.Errorf("packing %s: %w", p.m.Describe(p.tree), err)
	}
	if len(p.waiting) > 0 {
		return p.checkFailed("the bins are full, and items are left over")
	}
	return nil
}

// allows reports whether Invariant C would hold with s among the uppermost items.
func (p *packer) allows(s span) bool {
	return p.uppermost.Overflow(p.m.Class(s.pair)) == market.NoClass
}

// cover puts the best waiting item that keeps Invariant C into a bin that is filled to a level.
func (p *packer) cover(bin, level int) error {
	items := p.bins[bin].Items
	covered := items[len(items)-1]
	p.uppermost.Remove(p.m.Class(covered.Pair))

	k := slices.IndexFunc(p.waiting, p.allows)
	if k < 0 {
		return p.checkFailed("no item fits a bin that has room")
	}
	best := p.waiting[k]

	// Closing the gap from the front moves only the items that were just scanned.
	copy(p.waiting[1:], p.waiting[:k])
	p.waiting = p.waiting[1:]
	return p.put(best, bin, level)
}

// put adds an item to a bin that is filled to a level, where the layout must have the item begin.
func (p *packer) put(s span, bin, level int) error {
	if s.from != level {
		name := p.m.ApplicantName(p.m.Applicant(s.pair))
		got := p.heights[level].RatString()
		want := p.heights[s.from].RatString()
		return p.checkFailed(fmt.Sprintf("%q lands at height %s and not at %s", name, got, want))
	}
	p.uppermost.Add(p.m.Class(s.pair))
	item := Item{Pair: s.pair, From: p.heights[s.from], To: p.heights[s.to]}
	p.bins[bin].Items = append(p.bins[bin].Items, item)

	// The bin queues again, at the level that it has now reached.
	k, queued := slices.BinarySearch(p.levels, s.to)
	if !queued {
		p.levels = slices.Insert(p.levels, k, s.to)
	}
	p.filledTo[s.to] = append(p.filledTo[s.to], bin)
	return nil
}

// checkFailed returns the error for bins that break the packing theorem.
func (p *packer) checkFailed(reason string) error {
	return failure.Checkf("packing %s: %s", p.m.Describe(p.tree), reason)
}
