package side_test

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

func number(v float64) *float64 { return &v }

// randomTerm draws each key with a chance of one in three, from what the market's spec names.
func randomTerm(rng *rand.Rand, m *market.Market, spec *market.Spec) side.Term {
	var term side.Term
	if rng.IntN(3) == 0 {
		term.Applicant = spec.Applicants[rng.IntN(len(spec.Applicants))].Name
	}
	institute := spec.Institutes[rng.IntN(len(spec.Institutes))]
	if rng.IntN(3) == 0 {
		term.Institute = institute.Name
	}
	if rng.IntN(3) == 0 && len(institute.Classes) > 0 {
		term.Class = institute.Classes[rng.IntN(len(institute.Classes))].Name
	}
	if rng.IntN(3) == 0 && len(spec.Groups) > 0 {
		term.Group = spec.Groups[rng.IntN(len(spec.Groups))].Name
	}
	if rng.IntN(3) == 0 {
		term.Top = 1 + rng.IntN(3)
	}
	switch rng.IntN(5) {
	case 0:
		term.Coefficient = number(float64(rng.IntN(9)-4) / 2)
	case 1:
		term.Of = side.ApplicantRank
	case 2:
		term.Of = side.InstituteRank
	case 3:
		if m.HasWeights() {
			term.Of = side.Weight
		}
	}
	return term
}

// covers goes by the lists of the spec, and not by the tree of classes that Compile uses.
func covers(m *market.Market, spec *market.Spec, term side.Term, p market.Pair) bool {
	applicant, institute := m.Names(p)
	inGroup := slices.ContainsFunc(spec.Groups, func(g market.GroupSpec) bool {
		return g.Name == term.Group && slices.Contains(g.Institutes, m.Institute(p))
	})
	inClass := slices.ContainsFunc(spec.Institutes[m.Institute(p)].Classes, func(c market.ClassSpec) bool {
		return c.Name == term.Class && slices.Contains(c.Members, m.Applicant(p))
	})
	return (term.Applicant == "" || term.Applicant == applicant) &&
		(term.Institute == "" || term.Institute == institute) &&
		(term.Group == "" || inGroup) &&
		(term.Class == "" || inClass) &&
		(term.Top == 0 || m.ApplicantRank(p) <= term.Top)
}

func coefficient(m *market.Market, term side.Term, p market.Pair) float64 {
	switch {
	case term.Of == side.Weight:
		return m.Weight(p)
	case term.Of == side.ApplicantRank:
		return float64(m.ApplicantRank(p))
	case term.Of == side.InstituteRank:
		return float64(m.InstituteRank(p))
	case term.Coefficient != nil:
		return *term.Coefficient
	}
	return 1
}

func TestCompileAgreesWithLoopOverPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var byGroup, byClass, byWeight bool
	check := func(m *market.Market) {
		spec := m.Spec()
		for range 20 {
			terms := []side.Term{randomTerm(rng, m, spec), randomTerm(rng, m, spec)}
			want := make([]float64, m.NumPairs())
			for _, term := range terms {
				for p := range m.Pairs() {
					if covers(m, spec, term, p) {
						want[p] += coefficient(m, term, p)
						byGroup = byGroup || term.Group != ""
						byClass = byClass || term.Class != ""
						byWeight = byWeight || term.Of == side.Weight
					}
				}
			}
			rows := fixture.Must(side.Compile(m, []side.Constraint{{Name: "c", Min: number(0), Terms: terms}}))(t)
			got := make([]float64, m.NumPairs())
			for _, e := range rows[0].Entries {
				got[e.Pair] += e.Coefficient
			}
			if !slices.Equal(got, want) {
				t.Errorf("terms %+v give %v, want %v", terms, got, want)
			}
		}
	}
	fixture.Random(t, 200, fixture.Nested, check)
	fixture.Random(t, 50, fixture.Crossing, check)
	fixture.Random(t, 50, fixture.Tied(market.Weak), check)
	if !byGroup || !byClass || !byWeight {
		t.Errorf("some kind of term covered no pair: group %t, class %t, weight %t", byGroup, byClass, byWeight)
	}
}

func TestCompileErrors(t *testing.T) {
	m := fixture.Parse(t, `{"version": 2, "applicants": [{"name": "ana", "prefs": ["maths", "art"]}],
	 "institutes": [{"name": "art", "capacity": 1, "prefs": ["ana"]},
	  {"name": "maths", "capacity": 1, "prefs": ["ana"], "classes": [{"name": "pure", "members": ["ana"], "max": 1}]}],
	 "groups": [{"name": "all", "institutes": ["maths", "art"], "capacity": 1, "prefs": ["ana"]}]}`)
	one := number(1)
	all := []side.Term{{}}
	valid := side.Constraint{Name: "valid", Min: one, Terms: all}
	check := func(c side.Constraint, term int, want string) {
		t.Helper()
		_, err := side.Compile(m, []side.Constraint{valid, c})
		var fault *side.Error
		isPlaced := errors.As(err, &fault) && fault.Constraint == 1 && fault.Term == term
		if !isPlaced || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error in term %d of constraint 1 with %s", err, term, want)
		}
	}
	for want, c := range map[string]side.Constraint{
		"no name":              {Min: one, Terms: all},
		"defined twice":        valid,
		"needs a min":          {Name: "c", Terms: all},
		"no terms":             {Name: "c", Min: one},
		"min NaN":              {Name: "c", Min: number(math.NaN()), Terms: all},
		"max +Inf":             {Name: "c", Max: number(math.Inf(1)), Terms: all},
		"min 2 is above max 1": {Name: "c", Min: number(2), Max: one, Terms: all},
	} {
		check(c, -1, want)
	}
	for want, term := range map[string]side.Term{
		`unknown applicant "bo"`:    {Applicant: "bo"},
		`unknown institute "law"`:   {Institute: "law"},
		`its key is "group"`:        {Institute: "all"},
		`unknown group "maths"`:     {Group: "maths"},
		`unknown class "all"`:       {Class: "all"},
		`"art" has no class "pure"`: {Institute: "art", Class: "pure"},
		"top -1":                    {Top: -1},
		"no weights":                {Of: side.Weight},
		"unknown coefficient":       {Of: "rank"},
		"both a number and":         {Of: side.ApplicantRank, Coefficient: one},
		"coefficient -Inf":          {Coefficient: number(math.Inf(-1))},
	} {
		check(side.Constraint{Name: "c", Min: one, Terms: []side.Term{{}, term}}, 1, want)
	}
}

func TestValueAndExcessAreExact(t *testing.T) {
	row := side.Row{Min: number(0.3), Max: number(0.3), Entries: []side.Entry{
		{Pair: 0, Coefficient: 0.1}, {Pair: 0, Coefficient: 0.2}, {Pair: 1, Coefficient: 0.1},
	}}
	for tenths, mu := range map[int64]market.Matching{0: {0}, 1: {0, 1}, 2: {1}, 3: {}} {
		if got := row.Excess(row.Value(mu)); got.Cmp(big.NewRat(tenths, 10)) != 0 {
			t.Errorf("matching %v has excess %v, want %d/10", mu, got, tenths)
		}
	}
}
