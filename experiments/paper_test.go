package experiments

import (
	"context"
	"errors"
	"testing"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

func TestThePaperRecomputes(t *testing.T) {
	fixture.NeedSolvers(t)
	highs := fixture.Must(lp.OpenSolver(lp.HiGHS))(t)
	claims := fixture.Must(Paper(t.Context(), Config{Trials: 10, Solver: highs}))(t)
	for _, claim := range claims {
		if claim.Verdict != Holds && claim.Verdict != Erratum {
			t.Errorf("%+v", claim)
		}
	}
}

func TestWithoutSolversClaimsAreUndecidedNotFalse(t *testing.T) {
	t.Setenv("CSM_CPSAT_LIB", "missing")
	t.Setenv("CSM_HIGHS_LIB", "missing")
	claims := fixture.Must(Paper(t.Context(), Config{Trials: 2}))(t)
	for _, claim := range claims {
		switch {
		case claim.Verdict == Fails:
			t.Errorf("a claim fails: %+v", claim)
		case claim.Verdict == Undecided && claim.Needs == "":
			t.Errorf("a claim that needs no solver is undecided: %+v", claim)
		case claim.Verdict != Undecided && claim.Place == "Reduction":
			t.Errorf("the reduction was decided without a solver: %+v", claim)
		}
	}
}

func TestOneCounterexampleFailsAClaim(t *testing.T) {
	tried := 0
	falseOfTheSecond := func(context.Context, instance) (bool, error) {
		tried++
		return tried != 2, nil
	}
	shape := irregular.Shape{Applicants: 3, Institutes: 2}
	c := claim{erratum: true, test: onRandomMarkets(shape, falseOfTheSecond)}
	got := fixture.Must(c.decide(t.Context(), Config{Trials: 3}))(t)
	if got.Verdict != Fails {
		t.Errorf("got %+v", got)
	}
}

func TestAnErrorIsNoVerdict(t *testing.T) {
	broken := errors.New("broken")
	c := claim{
		needs: "HiGHS",
		test:  func(context.Context, Config) (finding, error) { return finding{holds: true}, broken },
	}
	if _, err := c.decide(t.Context(), Config{}); !errors.Is(err, broken) {
		t.Errorf("got %v", err)
	}
}

// Each property is given a false list of stable matchings, and must notice.
func TestPropertiesCanBeFalse(t *testing.T) {
	m := fixture.Must(examples.Market("comb-gap"))(t)
	unstable := fixture.Matching(t, m, "a3:i1")
	withUnstable := append(brute.Stable(m), unstable)
	for name, test := range map[string]struct {
		isTrueOf property
		stable   []market.Matching
	}{
		"deferred acceptance": {deferredAcceptanceFindsTheTop, withUnstable},
		"existence":           {stableMatchingExists, nil},
		"rural hospitals":     {ruralHospitals, withUnstable},
		"blocking pairs":      {pairsSuffice, withUnstable},
		"valid rows":          {rowsAreValid, withUnstable},
		"integrality":         {optimumIsIntegral, withUnstable},
		"cloning":             {clonesCorrespond, withUnstable},
		"compact LP":          {compactIsExact, withUnstable},
	} {
		in := instance{m: m, stable: test.stable, solver: embeddedSolver(t)}
		if fixture.Must(test.isTrueOf(t.Context(), in))(t) {
			t.Errorf("%s holds of a false list", name)
		}
	}
}

func TestMatchingsAreReadAndWrittenAlike(t *testing.T) {
	m := fixture.Must(examples.Market("median"))(t)
	const text = "i1: a1 a3; i2: a2 a4; i3: ax ay az aw"
	mu := fixture.Must(parseMatching(m, text))(t)
	if got := formatMatching(m, mu); got != text {
		t.Errorf("got %q, want %q", got, text)
	}
	if _, err := parseMatching(m, "i1: nobody"); err == nil {
		t.Error("an unknown applicant gives no error")
	}
}
