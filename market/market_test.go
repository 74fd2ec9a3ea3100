package market_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

func subset(m *market.Market, c, d market.Class) bool {
	return brute.Count(m, d, m.Members(c)) == len(m.Members(c))
}

func cross(m *market.Market, c, d market.Class) bool {
	return brute.Count(m, c, m.Members(d)) > 0 && !subset(m, c, d) && !subset(m, d, c)
}

func checkNesting(t *testing.T, m *market.Market, i market.Institute) {
	root, end := m.Classes(i)
	crosses := false
	for c := root; c < end; c++ {
		for d := root; d < end; d++ {
			crosses = crosses || cross(m, c, d)
		}
	}
	x, found := m.Crossing(i)
	shared := slices.Contains(m.Members(x.First), x.Shared) && slices.Contains(m.Members(x.Second), x.Shared)
	trueWitness := shared && cross(m, x.First, x.Second)
	if found != crosses || found && !trueWitness {
		t.Fatalf("institute %d crosses: %v; witness %+v, %v", i, crosses, x, found)
	}
	for c := root; c < end && !crosses; c++ {
		for _, p := range m.List(i) {
			if m.Within(m.Class(p), c) != slices.Contains(m.Members(c), p) {
				t.Fatalf("the tree misplaces pair %d for %s", p, m.Describe(c))
			}
		}
	}
}

func TestNestingEqualsComparingAllSets(t *testing.T) {
	check := func(m *market.Market) {
		for i := range m.Institutes() {
			checkNesting(t, m, i)
		}
		if diff := cmp.Diff(m.Spec(), fixture.Must(market.New(m.Spec(), market.Options{}))(t).Spec()); diff != "" {
			t.Fatal(diff)
		}
	}
	fixture.Random(t, 200, fixture.Larger, check)
	fixture.Random(t, 400, fixture.Crossing, check)
}

func twoByTwo() *market.Spec {
	return &market.Spec{
		Applicants: []market.ApplicantSpec{
			{Name: "a", Capacity: 1, Prefs: []market.Institute{0, 1}},
			{Name: "b", Capacity: 1, Prefs: []market.Institute{0, 1}},
		},
		Institutes: []market.InstituteSpec{
			{Name: "a", Capacity: 1, Prefs: []market.Applicant{0, 1}},
			{Name: "j", Capacity: 1, Prefs: []market.Applicant{0, 1}},
		},
	}
}

func TestBadSpecsSayWhere(t *testing.T) {
	deep := make([]market.ClassSpec, market.MaxDepth+1)
	for k := range deep {
		deep[k] = market.ClassSpec{Name: fmt.Sprint(k), Members: []market.Applicant{0}}
	}
	for want, spoil := range map[string]func(*market.Spec){
		`applicant "a" is defined twice`:                      func(s *market.Spec) { s.Applicants[1].Name = "a" },
		`institute number 2 has no name`:                      func(s *market.Spec) { s.Institutes[1].Name = "" },
		`applicant "b": prefs: institute "a" is listed twice`: func(s *market.Spec) { s.Applicants[1].Prefs[1] = 0 },
		`institute "j": prefs: there is no applicant 7`:       func(s *market.Spec) { s.Institutes[1].Prefs[0] = 7 },
		`institute "j": min 2 is above capacity 1`:            func(s *market.Spec) { s.Institutes[1].Min = 2 },
		`applicant "a": capacity -1 is negative`:              func(s *market.Spec) { s.Applicants[0].Capacity = -1 },
		`applicant "a": prefs has 2 entries but 1 tie marks`:  func(s *market.Spec) { s.Applicants[0].Tied = []bool{false} },
		`institute "a": class "c": min 1 is above max 0`: func(s *market.Spec) {
			s.Institutes[0].Classes = []market.ClassSpec{{Name: "c", Min: 1}}
		},
		`class "1000": classes nest deeper than the limit`: func(s *market.Spec) { s.Institutes[0].Classes = deep },
		`weight of "a" at "a" is given twice`: func(s *market.Spec) {
			s.Weights = make([]market.WeightSpec, 2)
		},
		`weight of "a" at "a": NaN is not between -1e+100 and`: func(s *market.Spec) {
			s.Weights = []market.WeightSpec{{Weight: math.NaN()}}
		},
	} {
		spec := twoByTwo()
		spoil(spec)
		if _, err := market.New(spec, market.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestRanksCountOnWhatRemains(t *testing.T) {
	spec := twoByTwo()
	spec.Institutes[0].Prefs = []market.Applicant{1}
	spec.Applicants[0].Tied = []bool{false, true}
	spec.Weights = []market.WeightSpec{{Applicant: 0, Institute: 0, Weight: 5}, {Applicant: 0, Institute: 1, Weight: 7}}
	m := fixture.Must(market.New(spec, market.Options{Ties: market.TiesRefused}))(t)
	if m.Dropped() != 1 || m.TiesBroken() != 0 || m.Find(0, 0) != market.NoPair {
		t.Errorf("dropped %d, and broke %d ties", m.Dropped(), m.TiesBroken())
	}
	if p := m.Find(0, 1); m.ApplicantRank(p) != 1 || m.Weight(p) != 7 {
		t.Errorf("got %+v", m.Spec())
	}
}

func TestOneDrawBreaksAllTiesOfASide(t *testing.T) {
	spec := twoByTwo()
	firsts := map[market.Applicant]int{}
	spec.Institutes[0].Tied = []bool{false, true}
	spec.Institutes[1].Tied = []bool{false, true}
	spec.Institutes[1].Prefs = []market.Applicant{1, 0}
	for seed := range uint64(200) {
		m := fixture.Must(market.New(spec, market.Options{Ties: market.TiesByLottery, Seed: seed}))(t)
		first := m.Applicant(m.List(0)[0])
		firsts[first]++
		if first != m.Applicant(m.List(1)[0]) || m.TiesBroken() != 2 {
			t.Fatalf("seed %d: %+v", seed, m.Spec())
		}
	}
	if firsts[0] < 70 || firsts[1] < 70 || spec.Institutes[1].Prefs[0] != 1 {
		t.Errorf("wins %v; the spec is now %+v", firsts, spec)
	}
	if _, err := market.New(spec, market.Options{Ties: market.TiesRefused}); err == nil {
		t.Error("a tie was not refused")
	}
}

func TestClonesHaveTheSameStableMatchings(t *testing.T) {
	fixture.Random(t, 200, func(seed int) irregular.Shape {
		return irregular.Shape{Applicants: 3, Institutes: 3, ManyToMany: true, LowerBounds: seed%2 == 0, Crossing: seed%3 > 0}
	}, func(m *market.Market) {
		cloning := fixture.Must(m.Clone())(t)
		images := brute.Stable(cloning.Market)
		for _, mu := range images {
			for k, p := range mu {
				mu[k] = cloning.Original(p)
			}
		}
		if want := brute.Stable(m); !fixture.SameSet(images, want) || !cloning.Market.ManyToOne() {
			t.Fatalf("got %v, want %v", images, want)
		}
	})
}

func TestCloneNamesDoNotCollide(t *testing.T) {
	spec := twoByTwo()
	spec.Applicants[0].Capacity = 1_000_000_000
	spec.Applicants[1].Name = "a#1"
	m := fixture.Must(fixture.Must(market.New(spec, market.Options{}))(t).Clone())(t).Market
	if m.NumApplicants() != 3 || m.ApplicantName(0) != "a##1" || m.ApplicantName(2) != "a#1" {
		t.Errorf("got %+v", m.Spec().Applicants)
	}
}

func TestKeptTiesCountOnlyTheTiersThatHoldAPair(t *testing.T) {
	m := fixture.ParseTied(t, `{"version": 1,
		"applicants": [
			{"name": "a", "prefs": [["v", "w"], ["x", "y"], "z"]},
			{"name": "b", "prefs": ["z"]},
			{"name": "c", "prefs": []}],
		"institutes": [
			{"name": "v", "capacity": 1}, {"name": "w", "capacity": 1},
			{"name": "x", "capacity": 1, "prefs": ["a"]}, {"name": "y", "capacity": 1, "prefs": ["a"]},
			{"name": "z", "capacity": 1, "prefs": ["c", ["b", "a"]]}]}`, market.Weak)
	ranks := func(m *market.Market) (all [][2]int) {
		for p := range m.Pairs() {
			all = append(all, [2]int{m.ApplicantRank(p), m.InstituteRank(p)})
		}
		return all
	}
	tiers := [][2]int{{1, 1}, {1, 1}, {2, 1}, {1, 1}}
	if got := ranks(m); !slices.Equal(got, tiers) {
		t.Errorf("kept: %v", got)
	}
	if got := ranks(m.BreakTies()); !slices.Equal(got, [][2]int{{1, 1}, {2, 1}, {3, 2}, {1, 1}}) {
		t.Errorf("broken: %v", got)
	}
	rebuilt := fixture.Must(market.New(m.Spec(), market.Options{Ties: market.TiesKept}))(t)
	if got := ranks(rebuilt); !slices.Equal(got, tiers) {
		t.Errorf("rebuilt from its Spec: %v", got)
	}
	if _, err := market.New(m.Spec(), market.Options{Stability: market.Super}); err == nil {
		t.Error("super-stability is accepted with the ties broken")
	}
}
