package market

import (
	"fmt"
	"maps"
	"slices"
)

// WithMins returns the market with new lower bounds on some classes. The two
// have the same pairs and classes, so a matching of one is a matching of the other.
func (m *Market) WithMins(mins map[Class]int) (*Market, error) {
	changed := *m
	changed.classes = slices.Clone(m.classes)
	for _, c := range slices.Sorted(maps.Keys(mins)) {
		if c < 0 || int(c) >= m.NumClasses() {
			return nil, fmt.Errorf("the market has no class %d", c)
		}
		if err := checkBounds(mins[c], m.Max(c), "max"); err != nil {
			return nil, fmt.Errorf("%s: %w", m.Describe(c), err)
		}
		changed.classes[c].min = mins[c]
	}
	return &changed, nil
}
