package experiments

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/csm-toolkit/csm"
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
	source    string // the part of the paper that it is about
	statement string
	erratum   bool   // the statement corrects the paper
	needs     string // the solver that the test cannot do without, if any
	test      claimTest
}

// A claimTest recomputes one statement. That the statement is false is a finding, and not an error.
type claimTest func(ctx context.Context, c Config) (finding, error)

// A finding is what a claimTest computed, in words, and whether that bears the statement out.
type finding struct {
	computed string
	holds    bool
}

// defaultTheoremTrials is how many random markets a theorem is tried on. Brute force takes a few seconds over them.
const defaultTheoremTrials = 200

// Paper recomputes the paper's figures, gadgets and theorems. Theorems are tried
// on random markets, Trials of them each, against brute force by the paper's
// definition. Of the Config it uses Seed, Trials, Workers, Solver and Progress.
func Paper(ctx context.Context, c Config) ([]Claim, error) {
	c, err := c.resolve(defaultTheoremTrials)
	if err != nil {
		return nil, err
	}
	claims := slices.Concat(theoremClaims(), figureClaims(), gadgetClaims())

	var mu sync.Mutex // guards done, and lets one worker at a time report progress
	done := 0
	reportProgress := func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		c.Progress(done, len(claims))
	}

	results := make([]Claim, len(claims))
	var workers errgroup.Group
	workers.SetLimit(c.Workers)
	for k, claim := range claims {
		workers.Go(func() error {
			result, err := claim.decide(ctx, c)
			results[k] = result
			reportProgress()
			return err
		})
	}
	if err := workers.Wait(); err != nil {
		return results, err
	}
	return results, ctx.Err()
}

// decide runs the claim's test, and gives the verdict.
func (c claim) decide(ctx context.Context, config Config) (Claim, error) {
	result := Claim{Place: c.source, Statement: c.statement, Needs: c.needs, Verdict: Fails}
	if err := ctx.Err(); err != nil {
		return result, fmt.Errorf("%s: %w", c.source, err)
	}
	found, err := c.test(ctx, config)
	result.Computed = found.computed
	switch {
	case c.needs != "" && lacksSolver(err):
		result.Computed = "needs " + c.needs + "; `csm solvers install` sets it up"
		result.Verdict = Undecided
	case err != nil:
		return result, fmt.Errorf("%s: %w", c.source, err)
	case found.holds && c.erratum:
		result.Verdict = Erratum
	case found.holds:
		result.Verdict = Holds
	}
	return result, nil
}

// lacksSolver reports whether installing a solver would mend the error.
func lacksSolver(err error) bool {
	return errors.Is(err, csm.ErrSolverMissing) || errors.Is(err, csm.ErrLPTooLarge)
}
