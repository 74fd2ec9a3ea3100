package packing

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/maths/matroid"
	"github.com/csm-toolkit/csm/market"
)

// fillBins packs every institute as the paper does. It never looks at an item's
// place in the layout to choose it, only to check that it landed there, which is the theorem.
func (l *layout) fillBins(ctx context.Context) ([]Bin, error) {
	waiting := make([][]item, l.m.NumInstitutes())
	for _, it := range l.items {
		waiting[l.m.Institute(it.pair)] = append(waiting[l.m.Institute(it.pair)], it)
	}
	tops, bins := matroid.New(l.m), []Bin{}
	for i := range l.m.Institutes() {
		slices.SortFunc(waiting[i], func(a, b item) int { return l.m.InstituteRank(a.pair) - l.m.InstituteRank(b.pair) })
		p := packer{layout: l, tops: tops, waiting: waiting[i], ending: map[int][]int{}}
		if err := p.run(ctx, i); err != nil {
			return nil, fmt.Errorf("packing institute %q: %w", l.m.InstituteName(i), err)
		}
		bins = append(bins, p.bins...)
	}
	return bins, nil
}

type packer struct {
	*layout
	tops    matroid.Needs // Invariant C: the items on top of the bins stay independent
	waiting []item        // best first
	bins    []Bin
	ending  map[int][]int // the bins that are filled up to each level
	levels  []int         // the keys of ending, in rising order
}

func (p *packer) run(ctx context.Context, i market.Institute) error {
	// Phase 0 gives each member of the greedy set H_i a bin.
	all := p.waiting
	p.waiting = nil
	for _, it := range all {
		if !p.fits(it) {
			p.waiting = append(p.waiting, it)
			continue
		}
		p.bins = append(p.bins, Bin{Institute: i, Number: len(p.bins) + 1})
		if err := p.put(it, len(p.bins)-1, 0); err != nil {
			return err
		}
	}
	for len(p.levels) > 0 && p.levels[0] < len(p.heights)-1 && ctx.Err() == nil {
		level := p.levels[0]
		p.levels = p.levels[1:]
		for _, bin := range p.ending[level] {
			if err := p.cover(bin, level); err != nil {
				return err
			}
		}
	}
	if ctx.Err() == nil && len(p.waiting) > 0 {
		return errors.New("the bins are full, and items are left over")
	}
	return ctx.Err()
}

func (p *packer) fits(it item) bool { return p.tops.Overflow(p.m.Class(it.pair)) == market.NoClass }

// cover puts on a lowest bin the best waiting item that keeps Invariant C.
func (p *packer) cover(bin, level int) error {
	items := p.bins[bin].Items
	p.tops.Remove(p.m.Class(items[len(items)-1].Pair))
	k := slices.IndexFunc(p.waiting, p.fits)
	if k < 0 {
		return errors.New("no item fits a bin that has room")
	}
	best := p.waiting[k]
	copy(p.waiting[1:], p.waiting[:k])
	p.waiting = p.waiting[1:]
	return p.put(best, bin, level)
}

func (p *packer) put(it item, bin, level int) error {
	if it.from != level {
		return fmt.Errorf("%q lands at height %s and not at %s", p.m.ApplicantName(p.m.Applicant(it.pair)),
			p.heights[level].RatString(), p.heights[it.from].RatString())
	}
	p.tops.Add(p.m.Class(it.pair))
	p.bins[bin].Items = append(p.bins[bin].Items, Item{it.pair, p.heights[it.from], p.heights[it.to]})
	if k, known := slices.BinarySearch(p.levels, it.to); !known {
		p.levels = slices.Insert(p.levels, k, it.to)
	}
	p.ending[it.to] = append(p.ending[it.to], bin)
	return nil
}
