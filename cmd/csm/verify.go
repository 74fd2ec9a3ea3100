package main

import (
	"context"
	"errors"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// verifyCmd is the command verify.
type verifyCmd struct {
	app         *app
	certificate certificateFlag
}

func (a *app) verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "verify MARKET MATCHING",
		Short: "Check that a matching is stable, or show who blocks it",
		Long: `Check a matching, given as JSON, CSV or a workbook. The exit code is 1 if it is not stable.

With --certificate it is 1 also if the certificate does not prove the matching
the best, for the objective that the certificate names.`,
		Example: `  csm solve hiring.json -o result.xlsx
  csm verify hiring.json result.xlsx
  csm solve hiring.json -o result.json --certificate proof.json
  csm verify hiring.json result.json --certificate proof.json`,
		Args: exactArgs(2),
	}
	c := &verifyCmd{app: a}
	c.certificate.register(command, "check the proof in this `file` that the matching is the best")
	return a.do(command, a.onMarket(support.Verify, c.run))
}

func (c *verifyCmd) run(ctx context.Context, m *market.Market, args []string) (*report, error) {
	proof, err := c.readCertificate(ctx, m)
	if err != nil {
		return nil, err
	}
	mu, err := c.app.readMatching(ctx, m, args[0])
	if errors.As(err, new(*market.NotAPairError)) {
		r := notAPairReport(err)
		if proof != nil {
			r.showProof(proof.Objective, certificate.Verdict{Reason: "the matching is not feasible"})
		}
		return r, nil
	}
	if err != nil {
		return nil, err
	}
	verdict, err := csm.Verify(ctx, m, mu)
	if err != nil {
		return nil, err
	}
	r := &report{}
	r.showVerdict(m, verdict)
	r.addExtra(quotaTable(m, mu))
	r.say("The matching is %s: %s.", judgement(m, verdict), verdict.Describe(m))
	if proof == nil {
		return r, nil
	}
	proved, err := certificate.Check(ctx, m, mu, proof)
	if err != nil {
		return nil, err
	}
	r.showProof(proof.Objective, proved)
	return r, nil
}

// notAPairReport answers for a file that matches two agents who do not both list
// each other. Other commands call that bad input, but here it is what the user asked about.
func notAPairReport(breach error) *report {
	r := &report{exit: exitNo}
	r.add("feasible", false)
	r.add("stable", false)
	r.add("blocking", nil)
	r.add("breaches", []string{breach.Error()})
	r.say("The matching is not feasible: %v.", breach)
	return r
}
