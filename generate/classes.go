package generate

import (
	"math"
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/market"
)

func (g generator) addClasses(institute *market.InstituteSpec) {
	whole := market.ClassSpec{Name: "c", Members: institute.Prefs, Max: institute.Capacity}
	institute.Classes = g.split(whole, float64(institute.Capacity), g.Depth)
	if g.Crossing {
		// The second split needs a first one to cross.
		if g.Depth == 0 {
			institute.Classes = g.split(whole, float64(institute.Capacity), 1)
		}
		whole.Name = "x"
		institute.Classes = append(institute.Classes, g.split(whole, float64(institute.Capacity), 1)...)
	}
}

// split cuts parent into two random halves, and those again, to the given
// depth. share is what parent would hold if all seats were spread evenly.
func (g generator) split(parent market.ClassSpec, share float64, depth int) []market.ClassSpec {
	if depth == 0 || len(parent.Members) < 2 {
		return nil
	}
	members := slices.Clone(parent.Members)
	g.rng.Shuffle(len(members), func(x, y int) { members[x], members[y] = members[y], members[x] })
	upper := min(parent.Max, int(math.Ceil(float64(parent.Max)/2*(1+g.Slack))))
	lower := min(upper, int(share/2*g.LowerBounds))
	var classes []market.ClassSpec
	for k, half := range [][]market.Applicant{members[:len(members)/2], members[len(members)/2:]} {
		class := market.ClassSpec{Name: parent.Name + strconv.Itoa(k+1), Members: half, Min: lower, Max: upper}
		classes = append(classes, class)
		classes = append(classes, g.split(class, share/2, depth-1)...)
	}
	return classes
}
