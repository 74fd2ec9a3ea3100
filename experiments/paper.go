package experiments

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/solver/simplex"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// A Verdict is what came of recomputing a claim.
type Verdict string

// The verdicts.
const (
	Holds     Verdict = "holds"
	Erratum   Verdict = "erratum confirmed" // the paper's text is wrong, in the way that the claim says
	Fails     Verdict = "fails"
	Undecided Verdict = "undecided" // a solver that it needs is missing
)

// A Claim is one statement of the paper, or one correction to it, with what was computed.
type Claim struct {
	Place, Statement, Computed string
	Verdict                    Verdict
	Needs                      string // the solver without which it stays undecided, if any
}

// A claim is a statement and the means to test it.
type claim struct {
	place, statement string
	erratum          bool
	needs            string
	test             func(b *bench) (computed string, holds bool)
}

// Paper recomputes the paper's figures, gadgets and theorems. Theorems are tried
// on random markets, Trials of them each, against brute force by the paper's
// definition. Of the Config it uses Seed, Trials, Workers, Solver and Progress.
func Paper(ctx context.Context, c Config) ([]Claim, error) {
	c, err := c.withDefaults(study{trials: 200})
	if err != nil {
		return nil, err
	}
	claims := slices.Concat(theoremClaims(), figureClaims(), gadgetClaims())
	results, finished := make([]Claim, len(claims)), make(chan struct{}, len(claims))
	var workers errgroup.Group
	workers.SetLimit(c.Workers)
	go func() {
		for k, claim := range claims {
			workers.Go(func() (err error) {
				results[k], err = claim.decide(&bench{ctx: ctx, Config: c})
				finished <- struct{}{}
				return err
			})
		}
	}()
	for done := range claims {
		<-finished
		c.Progress(done+1, len(claims))
	}
	return results, cmp.Or(workers.Wait(), ctx.Err())
}

func (c claim) decide(b *bench) (Claim, error) {
	result := Claim{Place: c.place, Statement: c.statement, Needs: c.needs, Verdict: Fails}
	computed, holds := c.test(b)
	switch result.Computed = computed; {
	case c.needs != "" && (errors.As(b.err, new(*native.UnavailableError)) || errors.Is(b.err, simplex.ErrTooLarge)):
		result.Computed, result.Verdict = "needs "+c.needs+"; `csm solvers install` sets it up", Undecided
	case b.err != nil:
		return result, fmt.Errorf("%s: %w", c.place, b.err)
	case holds && c.erratum:
		result.Verdict = Erratum
	case holds:
		result.Verdict = Holds
	}
	return result, nil
}

// A bench is the tools for testing one claim. Its first error sticks, and voids
// the result, so that the tests can read like the statements that they check.
type bench struct {
	Config
	ctx context.Context
	err error
}

// ok notes an error, and reports whether all is still well.
func (b *bench) ok(err error) bool {
	b.err = cmp.Or(b.err, err, b.ctx.Err())
	return b.err == nil
}

// build returns the market of a spec, or an empty one after an error.
func (b *bench) build(spec *market.Spec, err error) *market.Market {
	if b.ok(err) {
		if m, err := market.New(spec, market.Options{}); b.ok(err) {
			return m
		}
	}
	empty, _ := market.New(&market.Spec{}, market.Options{}) // nothing in it can be wrong
	return empty
}

func (b *bench) example(name string) *market.Market {
	m, err := examples.Market(name)
	if err != nil {
		return b.build(nil, err)
	}
	return m
}

// matching reads a matching written like "i1: a1 a2; i2: a3". It is nil if a pair does not exist.
func matching(m *market.Market, text string) market.Matching {
	mu, directory := market.Matching{}, m.Directory()
	for part := range strings.SplitSeq(text, ";") {
		institute, applicants, _ := strings.Cut(part, ":")
		for applicant := range strings.FieldsSeq(applicants) {
			p, err := directory.Pair(applicant, strings.TrimSpace(institute))
			if err != nil {
				return nil
			}
			mu = append(mu, p)
		}
	}
	return slices.Sorted(slices.Values(mu))
}

// describe is the inverse of matching.
func describe(m *market.Market, mu market.Matching) string {
	var parts []string
	for i := range m.Institutes() {
		names := []string{m.InstituteName(i) + ":"}
		for _, p := range heldBy(m, mu, i) {
			names = append(names, m.ApplicantName(m.Applicant(p)))
		}
		if len(names) > 1 {
			parts = append(parts, strings.Join(names, " "))
		}
	}
	return strings.Join(parts, "; ")
}

func heldBy(m *market.Market, mu market.Matching, i market.Institute) []market.Pair {
	return slices.DeleteFunc(slices.Clone(m.List(i)), func(p market.Pair) bool { return !mu.Holds(p) })
}

func contains(matchings []market.Matching, mu market.Matching) bool {
	return mu != nil && slices.ContainsFunc(matchings, func(other market.Matching) bool { return slices.Equal(other, mu) })
}

// relax returns the optimum of the market's weights over some families of rows.
func (b *bench) relax(m *market.Market, opts lp.Options) (value float64, integral bool) {
	opts.Solver, opts.NoPresolve = b.Solver, true
	solution, err := lp.Solve(b.ctx, m, m.Weight, opts)
	if !b.ok(err) {
		return 0, false
	}
	return rounded(solution.Value, 9), solution.Point.Integral()
}

// onRandom tests a property on random markets, given their stable matchings by brute force.
func (b *bench) onRandom(shape irregular.Shape, holds func(m *market.Market, stable []market.Matching) bool) (string, bool) {
	passed, several := 0, 0
	for number := 0; number < b.Trials && b.ok(nil); number++ {
		m, err := irregular.Market(shape, trialSeed(b.Seed, number))
		if !b.ok(err) {
			break
		}
		stable := brute.Stable(m)
		if len(stable) > 1 {
			several++
		}
		if holds(m, stable) {
			passed++
		}
	}
	return fmt.Sprintf("true of %d of %d random markets; %d have several stable matchings", passed, b.Trials, several), passed == b.Trials
}
