package exact

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/internal/ties/propose"
	"github.com/csm-toolkit/csm/market"
)

func loadSolver(t *testing.T) *cpsat.Library {
	t.Helper()
	fixture.NeedSolvers(t)
	library, _, err := native.Load(native.CPSAT(), cpsat.Bind)
	return fixture.Must(library, err)(t)
}

func modelOfAllPairs(t *testing.T, m *market.Market) *Model {
	t.Helper()
	return fixture.Must(New(t.Context(), m, slices.Repeat([]bool{true}, m.NumPairs())))(t)
}

// exclude adds the clause that the matching is not mu.
func exclude(md *Model, mu market.Matching) {
	var differs []cpsat.Var
	for k, p := range md.Pairs {
		if mu.Holds(p) {
			differs = append(differs, md.Held[k].Not())
		} else {
			differs = append(differs, md.Held[k])
		}
	}
	md.Clause(differs...)
}

// checkHint demands that the hinted values of a stable matching are a solution.
func checkHint(t *testing.T, solver *cpsat.Library, m *market.Market, mu market.Matching) {
	t.Helper()
	md := modelOfAllPairs(t, m)
	for v, value := range md.values(mu) {
		md.Count([]cpsat.Var{cpsat.Var(v)}, int(value), int(value))
	}
	reply := fixture.Must(solver.Solve(t.Context(), &md.Model))(t)
	if reply.Status != cpsat.Optimal || !slices.Equal(md.Matching(reply.Values), mu) {
		t.Fatalf("%s: the hint for %v is no solution", m.Stability(), mu)
	}
}

func TestTheSolutionsAreExactlyTheStableMatchings(t *testing.T) {
	solver := loadSolver(t)
	for _, stability := range fixture.Stabilities() {
		fixture.Random(t, 150, fixture.Tied(stability), func(m *market.Market) {
			stable := brute.Stable(m)
			others := modelOfAllPairs(t, m)
			for k, mu := range stable {
				exclude(others, mu)
				if k < 6 {
					checkHint(t, solver, m, mu)
				}
			}
			reply := fixture.Must(solver.Solve(t.Context(), &others.Model))(t)
			if reply.Status != cpsat.Infeasible {
				t.Fatalf("%s: %v is a solution, and not stable", stability, others.Matching(reply.Values))
			}
		})
	}
}

// Lists of this length need the variables for running sums.
func TestHintsAreSolutionsOnLongLists(t *testing.T) {
	solver := loadSolver(t)
	shape := func(seed int) irregular.Shape {
		return irregular.Shape{Applicants: 120, Institutes: 3, ManyToMany: seed%2 == 0, Stability: market.Weak}
	}
	fixture.Random(t, 6, shape, func(m *market.Market) {
		checkHint(t, solver, m, fixture.Must(propose.Large(t.Context(), m))(t))
	})
}
