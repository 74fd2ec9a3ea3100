package combinatorial_test

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

// latticeOf returns nil if the market has no stable matching.
func latticeOf(t testing.TB, m *market.Market) *combinatorial.Lattice {
	t.Helper()
	l, err := combinatorial.NewLattice(t.Context(), m)
	if err != nil && !errors.As(err, new(*combinatorial.NoStableError)) {
		t.Fatal(err)
	}
	return l
}

// listAll also checks that the changes that the cursor reports add up to its matchings.
func listAll(t *testing.T, l *combinatorial.Lattice) (all []market.Matching) {
	t.Helper()
	if l == nil {
		return nil
	}
	held := map[market.Pair]bool{}
	for cursor, err := range l.All(t.Context()) {
		if err != nil {
			t.Fatal(err)
		}
		for _, p := range cursor.Entered {
			held[p] = cursor.Holds(p)
		}
		for _, p := range cursor.Left {
			delete(held, p)
		}
		all = append(all, cursor.Matching())
		if !slices.Equal(slices.Sorted(maps.Keys(held)), cursor.Matching()) {
			t.Fatalf("the changes give %v, not %v", held, cursor.Matching())
		}
	}
	return all
}

func TestEnumerationEqualsBruteForce(t *testing.T) {
	fixture.Random(t, 600, fixture.Nested, func(m *market.Market) {
		got := listAll(t, latticeOf(t, m))
		if want := brute.Stable(m); !fixture.SameSet(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

// searchLattice finds the stable matchings without the order: from each, it
// tries every rotation whose leavers are held, and asks the stability check.
func searchLattice(t *testing.T, l *combinatorial.Lattice) []market.Matching {
	m := l.Market()
	found := []market.Matching{l.Top()}
	seen := map[string]bool{}
	for k := 0; k < len(found); k++ {
		for r := range combinatorial.Rotation(l.NumRotations()) {
			next := applyRotation(l, found[k], r)
			if next == nil || seen[fmt.Sprint(next)] {
				continue
			}
			seen[fmt.Sprint(next)] = true
			if fixture.Must(combinatorial.Check(m, next))(t).Stable() {
				found = append(found, next)
			}
		}
	}
	return found
}

// applyRotation returns nil unless mu holds every leaver of r.
func applyRotation(l *combinatorial.Lattice, mu market.Matching, r combinatorial.Rotation) market.Matching {
	held := l.Market().Held(mu)
	for _, swap := range l.Swaps(r) {
		if !held[swap.Leave] {
			return nil
		}
		held[swap.Leave] = false
		held[swap.Enter] = true
	}
	return market.MatchingOf(held)
}

func checkOrder(t *testing.T, l *combinatorial.Lattice) {
	t.Helper()
	got := listAll(t, l)
	want := searchLattice(t, l)
	if !fixture.SameSet(got, want) {
		t.Fatalf("the order gives %d matchings, the search %d", len(got), len(want))
	}
}

func TestPrecedenceAllowsExactlyTheStableMatchings(t *testing.T) {
	fixture.Random(t, 2500, fixture.Larger, func(m *market.Market) {
		if l := latticeOf(t, m); l != nil {
			checkOrder(t, l)
		}
	})
}

// In this market a class falls to its min, and a later swap inside it must not count for the circuits of its parent.
func TestAClassAtItsMinHidesItsSwaps(t *testing.T) {
	shape := irregular.Shape{Applicants: 57, Institutes: 5, LowerBounds: true}
	checkOrder(t, latticeOf(t, fixture.Must(irregular.Market(shape, 7999))(t)))
}

func TestCountAndMeanEqualThoseOfTheList(t *testing.T) {
	fixture.Random(t, 300, fixture.Larger, func(m *market.Market) {
		l := latticeOf(t, m)
		if l == nil {
			return
		}
		all := listAll(t, l)
		if count := fixture.Must(l.Count(t.Context()))(t); count.Int64() != int64(len(all)) {
			t.Fatalf("counted %v of %d", count, len(all))
		}
		got := fixture.Must(l.Mean(t.Context()))(t)
		want := m.Mean(all...)
		for p := range m.Pairs() {
			if _, _, stable := l.Life(p); got.Rat(p).Cmp(want.Rat(p)) != 0 || stable != (want.Rat(p).Sign() > 0) {
				t.Fatalf("pair %d: mean %v, want %v; stable: %v", p, got.Rat(p), want.Rat(p), stable)
			}
		}
	})
}

func TestFactsHoldInEveryStableMatching(t *testing.T) {
	fixture.Random(t, 300, fixture.Larger, func(m *market.Market) {
		l := latticeOf(t, m)
		if l == nil {
			return
		}
		all := listAll(t, l)
		for k, got := range l.Facts() {
			c := market.Class(k)
			want := combinatorial.ClassFacts{
				HeadCount: brute.Count(m, c, all[0]), SameCount: true, SamePeople: true, Bottleneck: true,
			}
			for _, mu := range all {
				want.SameCount = want.SameCount && brute.Count(m, c, mu) == want.HeadCount
				want.Bottleneck = want.Bottleneck && brute.Count(m, c, mu) == m.Max(c)
				want.SamePeople = want.SamePeople && maps.Equal(peopleIn(m, c, mu), peopleIn(m, c, all[0]))
			}
			if got != want || m.Parent(c) == market.NoClass && !got.SameCount {
				t.Fatalf("%s: got %+v, want %+v", m.Describe(c), got, want)
			}
		}
	})
}

func peopleIn(m *market.Market, c market.Class, mu market.Matching) map[market.Applicant]bool {
	people := map[market.Applicant]bool{}
	for _, p := range m.Members(c) {
		if mu.Holds(p) {
			people[m.Applicant(p)] = true
		}
	}
	return people
}

func TestAGroupMayHoldTheSamePeopleOnOtherPairs(t *testing.T) {
	shape := func(seed int) irregular.Shape {
		return irregular.Shape{Applicants: 4 + seed%4, Institutes: 4 + seed%3, ManyToMany: true, Groups: true}
	}
	onOtherPairs := 0
	fixture.Random(t, 3000, shape, func(m *market.Market) {
		l := latticeOf(t, m)
		all := listAll(t, l)
		for k, got := range l.Facts() {
			c := market.Class(k)
			differs := func(mu market.Matching) bool { return !maps.Equal(peopleIn(m, c, mu), peopleIn(m, c, all[0])) }
			if got.SamePeople == slices.ContainsFunc(all, differs) {
				t.Fatalf("%s: got %+v for %v", m.Describe(c), got, all)
			}
			varies := func(p market.Pair) bool {
				return slices.ContainsFunc(all, func(mu market.Matching) bool { return mu.Holds(p) != all[0].Holds(p) })
			}
			if got.SamePeople && slices.ContainsFunc(m.Members(c), varies) {
				onOtherPairs++
			}
		}
	})
	if onOtherPairs < 5 {
		t.Errorf("only %d groups held the same people on other pairs", onOtherPairs)
	}
}

func TestCountsOfIrvingAndLeather(t *testing.T) {
	for n, want := range map[int]string{2: "2", 4: "10", 8: "268", 16: "195472", 32: "104310534400"} {
		m := fixture.Must(generate.Market(generate.Params{Family: generate.Doubling, Applicants: n}))(t)
		if got := fixture.Must(latticeOf(t, m).Count(t.Context()))(t); got.String() != want {
			t.Errorf("n = %d: got %v, want %s", n, got, want)
		}
	}
}

// disjointCopies returns k two-by-two markets side by side, each with two stable matchings.
func disjointCopies(t testing.TB, k int) *market.Market {
	var spec market.Spec
	for n := range 2 * k {
		a := market.Applicant(n)
		i := market.Institute(n)
		spec.Applicants = append(spec.Applicants, market.ApplicantSpec{
			Name: fmt.Sprint(n), Capacity: 1, Prefs: []market.Institute{i, i ^ 1},
		})
		spec.Institutes = append(spec.Institutes, market.InstituteSpec{
			Name: fmt.Sprint(n), Capacity: 1, Prefs: []market.Applicant{a ^ 1, a},
		})
	}
	return fixture.Must(market.New(&spec, market.Options{}))(t)
}

func TestCountMultipliesDisjointMarkets(t *testing.T) {
	got := fixture.Must(latticeOf(t, disjointCopies(t, 100)).Count(t.Context()))(t)
	if want := new(big.Int).Lsh(big.NewInt(1), 100); got.Cmp(want) != 0 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSmallReferenceMarkets(t *testing.T) {
	fixture.SmallMarkets(t, func(m *market.Market, want []market.Matching) {
		if !m.Laminar() {
			return
		}
		if got := listAll(t, latticeOf(t, m)); !fixture.SameSet(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestReferenceCounts(t *testing.T) {
	for _, want := range fixture.Answers(t) {
		m := fixture.Load(t, want.Name)
		if !m.Laminar() {
			continue
		}
		var count int64
		var rotations int
		if l := latticeOf(t, m); l != nil {
			count = fixture.Must(l.Count(t.Context()))(t).Int64()
			rotations = l.NumRotations()
		}
		if count != *want.Count || want.Rotations != nil && rotations != *want.Rotations {
			t.Errorf("%s: %d stable matchings and %d rotations", want.Name, count, rotations)
		}
	}
}

func BenchmarkEnumerate(b *testing.B) {
	for name, m := range map[string]*market.Market{
		"doubling-16":     fixture.Must(generate.Market(generate.Params{Family: generate.Doubling, Applicants: 16}))(b),
		"doubling-256":    fixture.Must(generate.Market(generate.Params{Family: generate.Doubling, Applicants: 256}))(b),
		"disjoint-100000": disjointCopies(b, 50_000),
	} {
		l := latticeOf(b, m)
		b.Run(name, func(b *testing.B) {
			// One iteration is one matching, so a short list is run through again.
			for {
				for _, err := range l.All(b.Context()) {
					if err != nil {
						b.Fatal(err)
					}
					if !b.Loop() {
						return
					}
				}
			}
		})
	}
}

func BenchmarkMaxWeight(b *testing.B) {
	p := generate.Params{
		Family: generate.Opposed, Applicants: 100_000, Institutes: 2000, Depth: 2, Slack: 0.25, MaxWeight: 100,
	}
	m := fixture.Must(generate.Market(p))(b)
	for b.Loop() {
		fixture.Must(latticeOf(b, m).MaxWeight(b.Context(), m.Weight))(b)
	}
}
