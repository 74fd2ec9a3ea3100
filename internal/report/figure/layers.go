package figure

// This file lays out the order of the rotations in layers, after Sugiyama,
// Tagawa and Toda, "Methods for visual understanding of hierarchical system
// structures" (1981). Each rotation goes one layer past the last of its
// predecessors. Then, from the left, each layer is sorted by the mean offset of
// its members' predecessors, which keeps edges short and crossings few. For n
// rotations and e edges this takes O(e + n log n) time.
//
// Suppose that rotations 0 and 1 have no predecessor, 2 comes after 1, and 3
// comes after 0. Rotation 3 then goes above 2, so that the edges do not cross:
//
//	offset -0.5   0 --- 3
//	offset  0.5   1 --- 2

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
)

// A layering gives each rotation a column and a height within it.
type layering struct {
	layer   []int     // by rotation, from 0 at the left
	offset  []float64 // by rotation, in rows below the middle of its layer
	layers  int       // at least 1
	tallest int       // the most rotations in one layer
}

// newLayering takes each rotation's predecessors, which have smaller indices than it.
func newLayering(before [][]combinatorial.Rotation) layering {
	l := layering{layer: make([]int, len(before)), offset: make([]float64, len(before))}

	// Put each rotation in its layer.
	members := [][]int{nil}
	for r, predecessors := range before {
		for _, earlier := range predecessors {
			l.layer[r] = max(l.layer[r], l.layer[earlier]+1)
		}
		layer := l.layer[r]
		if layer == len(members) {
			members = append(members, nil)
		}
		members[layer] = append(members[layer], r)
	}
	l.layers = len(members)

	// Arrange each layer, once those before it are settled.
	for _, rotations := range members {
		l.arrange(rotations, before)
		l.tallest = max(l.tallest, len(rotations))
	}
	return l
}

// arrange sets the offsets of the rotations of one layer.
func (l *layering) arrange(rotations []int, before [][]combinatorial.Rotation) {
	// Each would like to be level with the mean of its predecessors.
	for _, r := range rotations {
		for _, earlier := range before[r] {
			l.offset[r] += l.offset[earlier] / float64(len(before[r]))
		}
	}
	slices.SortStableFunc(rotations, func(r, s int) int { return cmp.Compare(l.offset[r], l.offset[s]) })

	// They keep that order, but stand one row apart around the middle.
	middle := float64(len(rotations)-1) / 2
	for position, r := range rotations {
		l.offset[r] = float64(position) - middle
	}
}
