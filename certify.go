package csm

import (
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
)

// Certify returns a proof that mu is a best stable matching for the objective of
// opts, whose default is that of [Solve]. The matching may come from any engine.
// The proof is the dual solution of the paper's LP without presolve, which
// opts.Solver solves. Package format writes and reads it, and [certificate.Check] checks it.
//
// The certificate has passed that check. If none does, because mu is not the best
// or the weights span too many digits, the error matches [ErrCrossCheck].
func Certify(
	ctx context.Context, m *market.Market, mu market.Matching, opts Options,
) (*certificate.Certificate, error) {
	opts, err := opts.resolveForCertificate(m)
	if err != nil {
		return nil, err
	}
	solver, err := lp.OpenSolver(opts.Solver)
	if err != nil {
		return nil, err
	}
	objective := certificate.Objective{
		Name:     string(opts.Objective),
		Minimize: opts.Minimize && slices.Contains(opts.Objective.Parts(), Weight),
	}
	progress := func(stats lp.Stats) {
		opts.Progress(fmt.Sprintf("certificate: %s, round %d", solver.Name(), stats.Rounds))
	}
	proof, err := lp.Certify(ctx, m, mu, objective, lp.Options{Solver: solver, Progress: progress})
	if err != nil {
		return nil, err
	}

	verdict, err := certificate.Check(ctx, m, mu, proof)
	if err != nil {
		return nil, err
	}
	if !verdict.Optimal {
		return nil, failure.Checkf("the certificate does not prove the matching best: %s", verdict.Reason)
	}
	return proof, nil
}

// Certifiable returns the [*market.UnsupportedError] with which [Certify] would
// refuse the market or the options, or nil. It does no work, so it can be asked before [Solve].
func Certifiable(m *market.Market, opts Options) error {
	_, err := opts.resolveForCertificate(m)
	return err
}

// resolveForCertificate is resolve, and also refuses what the paper's LP does not take.
func (o Options) resolveForCertificate(m *market.Market) (Options, error) {
	if err := support.Require(support.PaperRows, m); err != nil {
		instead := "solve and verify run without --certificate"
		if support.Takes(support.PaperRows, m.BreakTies()) {
			instead = "--ties order or --ties lottery breaks them"
		}
		return o, market.Unsupportedf("a certificate needs a market that engine lp takes, but %v; %s", err, instead)
	}
	if len(o.Constraints) > 0 {
		return o, market.Unsupportedf("a certificate is about all stable matchings, so it takes no constraints")
	}
	o, err := o.resolve(m)
	if err != nil {
		return o, err
	}
	if !o.Objective.linear() {
		return o, market.Unsupportedf("a certificate cannot prove objective %s; it can prove %s, %s, %s",
			o.Objective, ApplicantOptimal, InstituteOptimal, summedObjectives)
	}
	return o, nil
}
