// Package generate makes seeded random markets, for benchmarks and experiments.
// The same [Params] give the same market on every machine.
package generate

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
)

// A Family is a way to draw preferences.
type Family string

// The families.
const (
	// Uniform lists are independent and random. Such markets have few rotations.
	Uniform Family = "uniform"
	// Correlated lists mostly follow one quality of each agent, as real ones do.
	Correlated Family = "correlated"
	// Opposed gives each pair one score, which the applicant wants high and the
	// institute, up to noise, low. Such markets have many rotations.
	Opposed Family = "opposed"
	// Doubling is the family of Irving and Leather, whose stable matchings are exponentially many.
	Doubling Family = "doubling"
	// Projects has 0.6 projects and 0.4 supervisors for each student, with 1.4 and
	// 1.2 seats. A student lists 3 to 5 projects, and each supervisor is a group.
	Projects Family = "projects"
)

// Params describe a market. A zero takes the default that its comment gives.
type Params struct {
	Family            Family
	Applicants        int
	Institutes        int // default: one for ten applicants, at least 2, unless the family says otherwise
	ListLength        int // default: likewise 10, or all institutes if they are fewer
	ApplicantCapacity int // default: 1

	// Depth is the number of levels of classes. Each splits the one above in two.
	Depth int
	// Slack is how far a class's max exceeds half of its parent's, as a part of
	// that half. Below 0, the classes cannot fill their parent.
	Slack float64
	// LowerBounds is a class's min, as a part of what it would hold if the seats were spread evenly.
	LowerBounds float64
	// Crossing adds a split that is independent of the others.
	Crossing bool

	// TieRate is the chance that an entry on a list is tied with the one before.
	// It changes nothing else, so the ties as written give the market without them.
	TieRate float64

	// MaxWeight, if positive, makes every pair weigh a whole number from 0 to this.
	MaxWeight int
	Seed      uint64
}

// maxDepth keeps the classes, which double at each level, fewer than a million an institute.
const maxDepth = 19

// Spec draws a market. Except for Projects, its seats equal the places that the applicants want.
func Spec(p Params) (*market.Spec, error) {
	listsVary := p.ListLength == 0
	p = p.withDefaults()
	if err := p.validate(); err != nil {
		return nil, err
	}
	g := generator{Params: p, rng: rand.New(rand.NewPCG(p.Seed, 1)), spec: p.agents(), listsVary: listsVary}
	switch p.Family {
	case Doubling:
		g.doublingLists()
	case Projects:
		g.drawProjects()
	default:
		g.scoredLists()
	}
	for k := range g.spec.Institutes {
		g.addClasses(&g.spec.Institutes[k])
		if p.Family == Projects {
			g.spec.Institutes[k].Prefs = nil // the supervisor ranks
		}
	}
	g.addWeights()
	g.addTies()
	return g.spec, nil
}

// Market draws a market and builds it, with its ties broken as written.
func Market(p Params) (*market.Market, error) {
	spec, err := Spec(p)
	if err != nil {
		return nil, err
	}
	return market.New(spec, market.Options{})
}

func (p Params) withDefaults() Params {
	if p.Family == Doubling {
		p.Institutes = cmp.Or(p.Institutes, p.Applicants)
		p.ListLength = cmp.Or(p.ListLength, p.Applicants)
	}
	if p.Family == Projects {
		p.Institutes = cmp.Or(p.Institutes, tenths(p.Applicants, projectTenths))
		p.ListLength = cmp.Or(p.ListLength, longestList)
	}
	p.Institutes = cmp.Or(p.Institutes, max(2, p.Applicants/10))
	p.ListLength = min(cmp.Or(p.ListLength, 10), p.Institutes)
	p.ApplicantCapacity = cmp.Or(p.ApplicantCapacity, 1)
	return p
}

func (p Params) validate() error {
	n := p.Applicants
	switch {
	case !slices.Contains([]Family{Uniform, Correlated, Opposed, Doubling, Projects}, p.Family):
		return fmt.Errorf("unknown family %q: choose uniform, correlated, opposed, doubling or projects", p.Family)
	case min(n, p.Institutes, p.ListLength, p.ApplicantCapacity) < 1 || p.MaxWeight < 0:
		return errors.New("sizes, capacities and weights must be positive")
	case n > market.MaxPairs/p.ListLength || max(p.Institutes, p.ApplicantCapacity, p.MaxWeight) > market.MaxPairs:
		return failure.Limitf("the market would exceed the limit of %d pairs", market.MaxPairs)
	case p.Depth < 0 || p.Depth > maxDepth:
		return fmt.Errorf("the depth must lie between 0 and %d", maxDepth)
	case !(0 <= p.LowerBounds && p.LowerBounds <= 1 && -1 < p.Slack && p.Slack <= 1):
		return errors.New("the slack must lie above -1 and up to 1, and the lower bounds from 0 to 1")
	case !(0 <= p.TieRate && p.TieRate <= 1):
		return errors.New("the tie rate must lie from 0 to 1")
	case p.Family == Doubling && (n&(n-1) != 0 || p.Institutes != n || p.ListLength != n):
		return errors.New("a doubling market has a power of two of applicants, as many institutes, and complete lists")
	}
	return nil
}

// agents returns the applicants and institutes without lists. The seats are spread as evenly as can be.
func (p Params) agents() *market.Spec {
	spec := &market.Spec{
		Applicants: make([]market.ApplicantSpec, p.Applicants),
		Institutes: make([]market.InstituteSpec, p.Institutes),
	}
	for a := range spec.Applicants {
		spec.Applicants[a] = market.ApplicantSpec{Name: "a" + strconv.Itoa(a+1), Capacity: p.ApplicantCapacity}
	}
	seats := p.Applicants * p.ApplicantCapacity
	for i := range spec.Institutes {
		spec.Institutes[i] = market.InstituteSpec{Name: "i" + strconv.Itoa(i+1), Capacity: evenShare(seats, p.Institutes, i)}
	}
	return spec
}

type generator struct {
	Params
	rng       *rand.Rand
	spec      *market.Spec
	listsVary bool // no length was asked for
}

func (g generator) addWeights() {
	if g.MaxWeight == 0 {
		return
	}
	g.spec.Weights = make([]market.WeightSpec, 0, g.Applicants*g.ListLength)
	for a, applicant := range g.spec.Applicants {
		for _, i := range applicant.Prefs {
			g.spec.Weights = append(g.spec.Weights, market.WeightSpec{
				Applicant: market.Applicant(a),
				Institute: i,
				Weight:    float64(g.rng.IntN(g.MaxWeight + 1)),
			})
		}
	}
}
