// Package irregular draws small random markets that are meant to catch mistakes.
package irregular

import (
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/market"
)

// A Shape says how large an irregular market is, and which features it may have.
type Shape struct {
	Applicants, Institutes            int
	LowerBounds, ManyToMany, Crossing bool
	// Groups puts most institutes into groups, some of them nested.
	Groups bool
	// Stability, if set, gives the lists ties, which the market keeps.
	Stability market.Stability
}

// Market draws a weighted market that is meant to catch mistakes, where
// those of package generate are meant to be typical. Its class trees are lopsided, with
// direct members at every level, equal and empty classes and a rare max of 0,
// and its seats may be too few or too many.
func Market(shape Shape, seed uint64) (*market.Market, error) {
	spec, err := Spec(shape, seed)
	if err != nil {
		return nil, err
	}
	if shape.Stability == "" {
		return market.New(spec, market.Options{})
	}
	return market.New(spec, market.Options{Ties: market.TiesKept, Stability: shape.Stability})
}

// Spec draws what [Market] builds.
func Spec(shape Shape, seed uint64) (*market.Spec, error) {
	rng := rand.New(rand.NewPCG(seed, 2))
	p := generate.Params{
		Family: generate.Opposed, Applicants: shape.Applicants, Institutes: shape.Institutes,
		ListLength: max(1, min(shape.Institutes, 6)-rng.IntN(4)/3), MaxWeight: 20, Seed: seed,
	}
	if rng.IntN(5) == 0 {
		p.Family = generate.Uniform
	}
	if shape.ManyToMany {
		p.ApplicantCapacity = 2
	}
	spec, err := generate.Spec(p)
	if err != nil {
		return nil, err
	}
	r := roughener{shape, rng}
	r.roughen(spec)
	if shape.Groups {
		r.addGroups(spec)
	}
	if shape.Stability != "" {
		r.addTies(spec)
	}
	return spec, nil
}

// A roughener turns a typical market into an irregular one.
type roughener struct {
	Shape
	rng *rand.Rand
}

func (r roughener) oneIn(n int) bool { return r.rng.IntN(n) == 0 }

func (r roughener) roughen(spec *market.Spec) {
	for k := range spec.Weights {
		spec.Weights[k].Weight -= 5 // so that some are negative
	}
	for k := range spec.Applicants {
		if r.oneIn(8 * r.Applicants) {
			spec.Applicants[k].Capacity = r.rng.IntN(2 * spec.Applicants[k].Capacity)
		}
	}
	for k := range spec.Institutes {
		institute := &spec.Institutes[k]
		if r.oneIn(3 * r.Institutes) {
			institute.Capacity += 2*r.rng.IntN(2) - 1
		}
		institute.Min = r.lowerBound(institute.Capacity)
		r.branch(institute, institute.Prefs, institute.Capacity, 3)
		// Further trees over the same list cross the first.
		for k := 0; r.Crossing && k < 6; k++ {
			r.branch(institute, institute.Prefs, institute.Capacity, 1)
		}
	}
}

// lowerBound draws a min for the given max. It is mostly 0.
func (r roughener) lowerBound(upper int) int {
	if !r.LowerBounds || !r.oneIn(3) {
		return 0
	}
	return min(upper, 1+r.rng.IntN(1+upper/2))
}

// branch gives a class up to three children, which need not use all its members.
func (r roughener) branch(institute *market.InstituteSpec, members []market.Applicant, upper, depth int) {
	members = slices.Clone(members)
	r.rng.Shuffle(len(members), func(x, y int) { members[x], members[y] = members[y], members[x] })
	for children := r.rng.IntN(depth + 1); children > 0 && len(members) > 1; children-- {
		size := min(len(members), 1+len(members)/4+r.rng.IntN(1+len(members)/2))
		if r.oneIn(40) {
			size = r.rng.IntN(2) * len(members)
		}
		class := market.ClassSpec{Name: "c" + strconv.Itoa(len(institute.Classes)+1), Members: members[:size]}
		class.Max = max(1, upper/3+r.rng.IntN(1+upper/2))
		if r.oneIn(15) {
			class.Max = r.rng.IntN(upper + 2)
		}
		class.Min = r.lowerBound(min(class.Max, size/2))
		institute.Classes = append(institute.Classes, class)
		members = members[size:]
		r.branch(institute, class.Members, class.Max, depth-1)
	}
}

// addTies ties entries with those before them, each side at a rate of its own.
func (r roughener) addTies(spec *market.Spec) {
	marks := func(entries int, rate float64) []bool {
		tied := make([]bool, entries)
		for k := 1; k < entries; k++ {
			tied[k] = r.rng.Float64() < rate
		}
		return tied
	}
	// Strongly and super-stable matchings are rare unless ties are.
	highest := 0.9
	if r.Stability != market.Weak {
		highest = 0.4
	}
	rate := highest * r.rng.Float64()
	for k := range spec.Applicants {
		spec.Applicants[k].Tied = marks(len(spec.Applicants[k].Prefs), rate)
	}
	rate = highest * r.rng.Float64()
	for k := range spec.Institutes {
		spec.Institutes[k].Tied = marks(len(spec.Institutes[k].Prefs), rate)
	}
	for k := range spec.Groups {
		spec.Groups[k].Tied = marks(len(spec.Groups[k].Prefs), rate)
	}
}
