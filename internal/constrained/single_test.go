package constrained

import (
	"context"
	"errors"
	"testing"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// A liar answers every model with one reply.
type liar cpsat.Reply

func (l liar) Solve(context.Context, *cpsat.Model) (cpsat.Reply, error) { return cpsat.Reply(l), nil }

// searchOfOneRotation has two stable matchings. Only the top meets the row, and the bottom weighs more.
func searchOfOneRotation(t *testing.T) *singleSearch {
	m := fixture.Parse(t, `{"version": 1,
		"applicants": [{"name": "a", "prefs": ["x", "y"]}, {"name": "b", "prefs": ["y", "x"]}],
		"institutes": [
			{"name": "x", "capacity": 1, "prefs": ["b", "a"]}, {"name": "y", "capacity": 1, "prefs": ["a", "b"]}]}`)
	lattice := fixture.Must(combinatorial.NewLattice(t.Context(), m))(t)
	firsts := side.Constraint{Name: "firsts", Min: new(1.0), Terms: []side.Term{{Top: 1}}}
	rows := fixture.Must(side.Compile(m, []side.Constraint{firsts}))(t)
	rank := func(p market.Pair) float64 { return float64(m.ApplicantRank(p)) }
	return &singleSearch{Problem: New(lattice, rows), objective: formOfWeights(lattice, rank)}
}

func TestAWrongAnswerOfTheSolverIsCaught(t *testing.T) {
	for lie, reply := range map[string]liar{
		"a matching that breaks the row":  {Status: cpsat.Optimal, Values: []int64{1}, Bound: 2},
		"no matching, when one is known":  {Status: cpsat.Infeasible},
		"an optimum that nothing reaches": {Status: cpsat.Optimal, Values: []int64{0}, Bound: 2},
	} {
		s := searchOfOneRotation(t)
		s.offer([]bool{false})
		if err := s.searchWith(t.Context(), reply); !errors.Is(err, failure.ErrCrossCheck) {
			t.Errorf("%s: got %v", lie, err)
		}
	}
	truth := liar{Status: cpsat.Optimal, Values: []int64{0}}
	if err := searchOfOneRotation(t).searchWith(t.Context(), truth); err != nil {
		t.Errorf("the right answer: got %v", err)
	}
}
