package lp

import (
	"errors"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/separation"
)

// These are the examples of space.go and row.go.
func TestPairsAreWrittenInTermsOfRotations(t *testing.T) {
	s := rotationSpace(newLattice(t, twoByTwo(t)), 0)
	x := s.point([]float64{0.25})
	if !slices.Equal(x, []float64{anaNorth: 0.75, anaSouth: 0.25, boSouth: 0.75, boNorth: 0.25}) {
		t.Errorf("got the point %v", x)
	}

	b := newRowBuilder(s)
	b.addTerms([]separation.Term{{Pair: anaNorth, Coef: 1}, {Pair: boSouth, Coef: 1}})
	row := b.finish(1)
	if !slices.Equal(row.columns, []int32{0}) || !slices.Equal(row.coefs, []float64{-2}) || row.bound != -1 {
		t.Errorf("got %+v, want -2y >= -1", row)
	}

	b.addTerms([]separation.Term{{Pair: anaNorth, Coef: -1}, {Pair: anaSouth, Coef: -1}})
	row = b.finish(-1)
	if len(row.columns) != 0 || row.bound != 0 {
		t.Errorf("got %+v, want 0 >= 0", row)
	}
}

func TestAModelKeepsOnlyRowsThatSaySomethingNew(t *testing.T) {
	m := fixture.Must(newModel(open(t, Gonum), pairSpace(twoByTwo(t), 0)))(t)
	defer m.close()

	type term = separation.Term
	rows := []struct {
		name  string
		terms []term
		bound float64
		kept  bool
	}{
		{name: "a new row", terms: []term{{Pair: 2, Coef: 1}, {Pair: 0, Coef: 1}}, bound: 1, kept: true},
		{name: "the same in another order", terms: []term{{Pair: 0, Coef: 1}, {Pair: 2, Coef: 1}}, bound: 1},
		{name: "another bound", terms: []term{{Pair: 0, Coef: 1}, {Pair: 2, Coef: 1}}, bound: 2, kept: true},
		{name: "a row that x <= 1 implies", terms: []term{{Pair: 1, Coef: -1}, {Pair: 3, Coef: -1}}, bound: -2},
		{
			name:  "a sum that passes through 0",
			terms: []term{{Pair: 1, Coef: 1}, {Pair: 1, Coef: -1}, {Pair: 1, Coef: 3}},
			bound: 1,
			kept:  true,
		},
		{
			name:  "terms that cancel but for rounding",
			terms: []term{{Pair: 3, Coef: -0.1}, {Pair: 3, Coef: -0.2}, {Pair: 3, Coef: 0.3}},
		},
	}
	for _, row := range rows {
		m.builder.addTerms(row.terms)
		kept := m.add(m.builder.finish(row.bound))
		if kept != row.kept {
			t.Errorf("%s: kept is %v", row.name, kept)
		}
	}

	want := batch{
		bounds:  []float64{1, 2, 1},
		starts:  []int32{0, 2, 4},
		columns: []int32{0, 2, 0, 2, 1},
		coefs:   []float64{1, 1, 1, 1, 3},
	}
	if diff := cmp.Diff(want, m.waiting, cmp.AllowUnexported(batch{})); diff != "" {
		t.Errorf("the waiting rows (-want +got):\n%s", diff)
	}
}

func TestAnOnlyPointThatViolatesARowIsRefused(t *testing.T) {
	// Without columns, the x of the one pair is the constant 0.
	var s space
	s.links = []link{{plus: s.zero(), minus: s.zero()}}
	m := fixture.Must(newModel(open(t, Gonum), s))(t)
	defer m.close()
	if _, err := m.solve(t.Context()); err != nil {
		t.Fatalf("without rows: %v", err)
	}

	m.builder.addTerms([]separation.Term{{Pair: 0, Coef: 1}})
	m.add(m.builder.finish(1))
	if _, err := m.solve(t.Context()); !errors.Is(err, failure.ErrCrossCheck) {
		t.Errorf("with the row x >= 1: got %v, want a failed check", err)
	}
}
