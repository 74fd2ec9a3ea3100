package ties

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/maths/priority"
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// A meddler is CP-SAT with its replies altered.
type meddler struct {
	library *cpsat.Library
	alter   func(*cpsat.Reply)
}

func (s meddler) Solve(ctx context.Context, model *cpsat.Model) (cpsat.Reply, error) {
	reply, err := s.library.Solve(ctx, model)
	s.alter(&reply)
	return reply, err
}

// walked returns a search that has walked, and has no proof.
func walked(t *testing.T) *search {
	t.Helper()
	spec := fixture.Must(generate.Spec(generate.Params{
		Family: generate.Correlated, Applicants: 40, ListLength: 3, Depth: 1, TieRate: 0.5, MaxWeight: 100,
	}))(t)
	m := fixture.Must(market.New(spec, market.Options{Ties: market.TiesKept}))(t)
	s := &search{m: m, Options: Options{Objectives: []priority.Weights{m.Weight}}}
	s.Bound = priority.Ceiling(m, m.Weight)
	if err := s.run(t.Context()); err != nil || s.Proved {
		t.Fatalf("the walk ended with %v, and proved: %v", err, s.Proved)
	}
	return s
}

func proveWithMeddler(t *testing.T, s *search, alter func(*cpsat.Reply)) error {
	t.Helper()
	fixture.NeedSolvers(t)
	library, _, err := native.Load(native.CPSAT(), cpsat.Bind)
	return s.proveWith(t.Context(), meddler{fixture.Must(library, err)(t), alter})
}

func TestAWrongReplyOfCPSATIsRefused(t *testing.T) {
	start := walked(t)
	for want, alter := range map[string]func(*cpsat.Reply){
		"yet one is known":        func(r *cpsat.Reply) { r.Status = cpsat.Infeasible },
		"that is not stable":      func(r *cpsat.Reply) { clear(r.Values) },
		"beats the bound":         func(r *cpsat.Reply) { r.Bound-- },
		"differs from the weight": func(r *cpsat.Reply) { r.Bound++ },
	} {
		s := *start
		err := proveWithMeddler(t, &s, alter)
		if !errors.Is(err, failure.ErrCrossCheck) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAProofGoesOnAfterABoutThatEndedWithout(t *testing.T) {
	s := walked(t)
	s.Effort = UntilProved
	s.walk.bound = s.walk.best.Score // the walk beside CP-SAT has then nothing to do
	s.walk.dropped = 20              // and its bound is too weak to prove anything
	bouts := 0
	err := proveWithMeddler(t, s, func(r *cpsat.Reply) {
		bouts++
		if bouts == 1 {
			r.Status = cpsat.Feasible
			r.Bound += 5
		}
	})
	if err != nil || !s.Proved || bouts != 2 || s.total(0).Cmp(s.Bound) != 0 {
		t.Errorf("after %d bouts: %v, %+v", bouts, err, s.Result)
	}
}

func TestAnUnstableMatchingOfTheWalkIsRefused(t *testing.T) {
	s := walked(t)
	s.Matching = slices.Clone(s.Matching[1:])
	if _, err := s.finish(t.Context(), nil); !errors.Is(err, failure.ErrCrossCheck) {
		t.Errorf("got %v", err)
	}
}
