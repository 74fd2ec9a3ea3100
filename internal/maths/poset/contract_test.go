package poset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// bestOf returns the sets with the greatest sum of values.
func bestOf(sets []uint, values []int64) []uint {
	var most int64 // the empty set is closed
	for _, set := range sets {
		most = max(most, sumOver(set, values))
	}
	return slices.DeleteFunc(slices.Clone(sets), func(set uint) bool { return sumOver(set, values) < most })
}

func TestContractionKeepsExactlyTheBestSets(t *testing.T) {
	eachRandomOrder(func(rng *rand.Rand, p *Poset, closed []uint) {
		values := make([]int64, p.Len())
		for v := range values {
			values[v] = rng.Int64N(5) - 2 // few values make many ties
		}
		c, err := p.Contract(t.Context(), gainsOf(values...))
		if err != nil {
			t.Fatal(err)
		}

		var edges []Edge
		signs := make([]int64, c.Order.Len())
		for part := range int32(c.Order.Len()) {
			signs[part] = int64(c.Sign[part])
			for _, before := range c.Order.Before(part) {
				if before >= part {
					t.Fatalf("part %d comes before part %d", before, part)
				}
				edges = append(edges, Edge{Before: before, After: part})
			}
		}
		var got []uint
		for _, parts := range bestOf(closedSetsByDefinition(int32(len(signs)), edges), signs) {
			members := make([]bool, p.Len())
			for v, part := range c.Part {
				members[v] = holds(parts, part)
			}
			got = append(got, mask(members))
		}
		slices.Sort(got)
		if want := bestOf(closed, values); !slices.Equal(got, want) {
			t.Fatalf("the gains %v give the sets %b, want %b", values, got, want)
		}
	})
}
