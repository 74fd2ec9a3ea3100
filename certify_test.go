package csm_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// certifiableShape is fixture.Nested without lower bounds.
func certifiableShape(seed int) irregular.Shape {
	shape := fixture.Nested(seed)
	shape.LowerBounds = false
	return shape
}

func withEachSolver(t *testing.T, test func(t *testing.T, solver lp.SolverName)) {
	t.Helper()
	for _, solver := range []lp.SolverName{lp.HiGHS, lp.Gonum} {
		t.Run(string(solver), func(t *testing.T) {
			_, err := lp.OpenSolver(solver)
			fixture.Need(t, string(solver), err)
			test(t, solver)
		})
	}
}

// marketsFor returns fewer than n for the embedded solver, which is far slower.
func marketsFor(solver lp.SolverName, n int) int {
	if solver == lp.Gonum {
		return n / 6
	}
	return n
}

// certified solves a market, and returns the result with its certificate after a trip through a file.
func certified(t *testing.T, m *market.Market, opts csm.Options) (*csm.Result, *certificate.Certificate) {
	t.Helper()
	result := fixture.Must(csm.Solve(t.Context(), m, opts))(t)
	proof, err := csm.Certify(t.Context(), m, result.Matching, opts)
	if err != nil {
		t.Fatalf("objective %q: %v", opts.Objective, err)
	}
	var file bytes.Buffer
	if err := format.WriteCertificate(&file, proof); err != nil {
		t.Fatal(err)
	}
	proof = fixture.Must(format.ReadCertificate(t.Context(), format.Source{Name: "proof", Reader: &file}))(t)
	if verdict := fixture.Must(certificate.Check(t.Context(), m, result.Matching, proof))(t); !verdict.Optimal {
		t.Fatalf("objective %q: %s", opts.Objective, verdict.Reason)
	}
	return result, proof
}

func TestCertificatesProveExactlyTheBestStableMatchings(t *testing.T) {
	objectives := append(linearObjectives(),
		csm.Options{Objective: "max-size,egalitarian,weight", Minimize: true},
		csm.Options{Objective: "weight,institute-optimal"})
	withEachSolver(t, func(t *testing.T, solver lp.SolverName) {
		worse := 0
		fixture.Random(t, marketsFor(solver, 200), certifiableShape, func(m *market.Market) {
			stable := brute.Stable(m)
			for _, opts := range objectives {
				opts.Solver = solver
				result, proof := certified(t, m, opts)
				for _, mu := range stable {
					verdict := fixture.Must(certificate.Check(t.Context(), m, mu, proof))(t)
					best := slices.Equal(cost(m, mu, opts), cost(m, result.Matching, opts))
					if verdict.Optimal != best {
						t.Fatalf("objective %s: %v is best: %t, but %+v", opts.Objective, mu, best, verdict)
					}
					if !best {
						worse++
					}
				}
			}
		})
		if worse < 20 {
			t.Errorf("only %d worse matchings were tried", worse)
		}
	})
}

func TestCertifiedValuesAreThoseOfSolve(t *testing.T) {
	fixture.Random(t, 40, certifiableShape, func(m *market.Market) {
		for _, opts := range []csm.Options{
			{Objective: csm.Weight}, {Minimize: true}, {Objective: csm.Egalitarian}, {Objective: csm.MaxSize},
			{Objective: csm.ApplicantRanks}, {Objective: "applicant-ranks,weight"},
		} {
			result, proof := certified(t, m, opts)
			verdict := fixture.Must(certificate.Check(t.Context(), m, result.Matching, proof))(t)
			if verdict.Value.Cmp(result.Value) != 0 || verdict.Bound.Cmp(result.Value) != 0 {
				t.Errorf("%+v: got %+v, want %v", opts, verdict, result.Value)
			}
		}
	})
}

func TestCertificatesForAwkwardWeights(t *testing.T) {
	draws := map[string]func(*rand.Rand) float64{
		"decimal": func(rng *rand.Rand) float64 { return float64(rng.IntN(2001)-1000) / 100 },
		"floats":  (*rand.Rand).NormFloat64,
		"wide":    func(rng *rand.Rand) float64 { return float64(rng.IntN(19)-9) * math.Pow10(rng.IntN(30)) },
		"widest":  func(rng *rand.Rand) float64 { return float64(rng.IntN(19)-9) * math.Pow10(rng.IntN(400)-301) },
		"zero":    func(*rand.Rand) float64 { return 0 },
	}
	shape := func(seed int) irregular.Shape {
		shape := certifiableShape(seed)
		shape.Applicants += seed % 3 * 3
		return shape
	}
	withEachSolver(t, func(t *testing.T, solver lp.SolverName) {
		for name, draw := range draws {
			t.Run(name, func(t *testing.T) {
				rng := rand.New(rand.NewPCG(1, 2))
				fixture.Random(t, marketsFor(solver, 30), shape, func(m *market.Market) {
					spec := m.Spec()
					for k := range spec.Weights {
						spec.Weights[k].Weight = draw(rng)
					}
					m = fixture.Must(market.New(spec, market.Options{}))(t)
					certified(t, m, csm.Options{Objective: csm.Weight, Solver: solver})
				})
			})
		}
	})
}

func TestCertificatesForBareMarkets(t *testing.T) {
	withEachSolver(t, func(t *testing.T, solver lp.SolverName) {
		for _, text := range []string{
			`{"version": 1, "applicants": [], "institutes": []}`,
			`{"version": 1, "applicants": [{"name": "a", "prefs": []}], "institutes": []}`,
			`{"version": 1, "applicants": [{"name": "a", "prefs": ["i"]}],
			  "institutes": [{"name": "i", "capacity": 0, "prefs": ["a"]}]}`,
			`{"version": 1, "applicants": [{"name": "a", "capacity": 0, "prefs": ["i"]}, {"name": "b", "prefs": ["i"]}],
			  "institutes": [{"name": "i", "capacity": 5, "prefs": [["a", "b"]]}]}`,
		} {
			for _, opts := range append(linearObjectives(), csm.Options{}) {
				opts.Solver = solver
				certified(t, fixture.Parse(t, text), opts)
			}
		}
	})
}

func TestCertifyWithholdsWhatItCannotProve(t *testing.T) {
	fixture.Random(t, 40, certifiableShape, func(m *market.Market) {
		best := fixture.Must(csm.Solve(t.Context(), m, csm.Options{}))(t)
		tried := 0
		brute.Matchings(m, func(mu market.Matching) {
			isBest := m.TotalWeight(mu).Cmp(best.Value) == 0 && brute.IsStable(m, mu)
			// Heavy matchings get past the LP, so only the last check stops them.
			if isBest || tried > 3 && m.TotalWeight(mu).Cmp(best.Value) < 0 || tried > 8 {
				return
			}
			tried++
			mu = slices.Sorted(slices.Values(mu))
			if _, err := csm.Certify(t.Context(), m, mu, csm.Options{}); !errors.Is(err, csm.ErrCrossCheck) {
				t.Errorf("%v: got %v", mu, err)
			}
		})
	})
}

func TestCertificateForRealData(t *testing.T) {
	fixture.NeedSolvers(t)
	_, proof := certified(t, fixture.Load(t, "data/wpi/2017-2018/market.json"), csm.Options{})
	if len(proof.Rows) == 0 {
		t.Error("the certificate has no rows")
	}
}

func ExampleCertify() {
	ctx := context.Background()
	m, err := market.New(&market.Spec{
		Applicants: []market.ApplicantSpec{
			{Name: "ana", Capacity: 1, Prefs: []market.Institute{0}},
			{Name: "bo", Capacity: 1, Prefs: []market.Institute{0}},
		},
		Institutes: []market.InstituteSpec{{Name: "north", Capacity: 1, Prefs: []market.Applicant{0, 1}}},
		Weights:    []market.WeightSpec{{Applicant: 0, Weight: 2}, {Applicant: 1, Weight: 5}},
	}, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := csm.Solve(ctx, m, csm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	proof, err := csm.Certify(ctx, m, result.Matching, csm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := certificate.Check(ctx, m, result.Matching, proof)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Optimal, verdict.Bound.RatString())
	// Output: true 2
}
