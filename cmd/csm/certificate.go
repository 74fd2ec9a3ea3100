package main

// This file holds the flag --certificate, of both solve and verify.

import (
	"cmp"
	"context"
	"errors"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
)

// A certificateFlag is the path of a certificate, or empty if none was asked for. It is a [pflag.Value].
type certificateFlag string

func (f *certificateFlag) register(command *cobra.Command, usage string) {
	command.Flags().Var(f, "certificate", usage)
}

func (f *certificateFlag) String() string { return string(*f) }

func (f *certificateFlag) Type() string { return "file" }

// Set refuses an empty path. Otherwise a script with an unset variable would skip the proof, and succeed.
func (f *certificateFlag) Set(path string) error {
	if path == "" {
		return errors.New("name a file")
	}
	*f = certificateFlag(path)
	return nil
}

// certifying adds --certificate to the job of solve. The job leaves its result in c.result.
func (c *solveCmd) certifying(solve marketJob) marketJob {
	return func(ctx context.Context, m *market.Market, args []string) (*report, error) {
		if c.certificate == "" {
			return solve(ctx, m, args)
		}
		if c.constraints.given() {
			return nil, badInputf("a certificate is about all stable matchings, so it takes no --constraints")
		}
		if err := c.checkCertificatePath(); err != nil {
			return nil, err
		}
		if err := csm.Certifiable(m, c.opts); err != nil {
			return nil, err
		}
		r, err := solve(ctx, m, args)
		if err != nil {
			return nil, err
		}
		return r, c.addCertificate(ctx, r, m)
	}
}

func (c *solveCmd) checkCertificatePath() error {
	path := string(c.certificate)
	if path == "-" || sameFile(path, c.app.output.path) {
		return badInputf("--certificate needs a file of its own, apart from the output")
	}
	if sameFile(path, c.command.Flags().Arg(0)) {
		return badInputf("--certificate %s would replace the market; solve writes that file, so name another", path)
	}
	return checkTarget(path)
}

// addCertificate has the report write the certificate. If there is none, the
// report keeps its matching, which has passed its own checks, and says why.
func (c *solveCmd) addCertificate(ctx context.Context, r *report, m *market.Market) error {
	if c.result.Matching == nil || c.result.Status == csm.Limit {
		c.withholdCertificate(r, errors.New("the engine did not finish"))
		return nil
	}
	proof, err := csm.Certify(ctx, m, c.result.Matching, c.opts)
	if errors.Is(err, context.Canceled) {
		return err
	}
	if err != nil {
		c.withholdCertificate(r, inPlainWords(err))
		return nil
	}
	path := string(c.certificate)
	r.addFile(path, func(w io.Writer) error { return format.WriteCertificate(w, proof) })
	r.add("certificate", path)
	r.say("The certificate in %s has %s, and has passed its check.", path, count(len(proof.Rows), "row", "rows"))
	return nil
}

func (c *solveCmd) withholdCertificate(r *report, reason error) {
	r.exit = exitUndecided
	r.add("certificate", nil)
	c.app.console.warnf("no certificate was written to %s: %v", c.certificate, reason)
}

// readCertificate returns the certificate that verify is to check, or nil if there is none.
func (c *verifyCmd) readCertificate(ctx context.Context, m *market.Market) (*certificate.Certificate, error) {
	if c.certificate == "" {
		return nil, nil //nolint:nilnil // no certificate is no error
	}
	if err := csm.Certifiable(m, csm.Options{}); err != nil {
		return nil, err
	}
	var proof *certificate.Certificate
	err := c.app.open(string(c.certificate), func(src format.Source) (err error) {
		proof, err = format.ReadCertificate(ctx, src)
		return err
	})
	return proof, err
}

// showProof adds what a certificate proves. Anything but "optimal" makes the answer no.
func (r *report) showProof(objective certificate.Objective, verdict certificate.Verdict) {
	name := cmp.Or(objective.Name, string(csm.Weight))
	r.add("optimal", verdict.Optimal)
	r.add("objective", name)
	r.add("minimize", objective.Minimize)
	r.add("value", verdict.Value)
	r.add("bound", verdict.Bound)

	goal := name
	if objective.Minimize {
		goal += " (with --minimize)"
	}
	if verdict.Optimal {
		r.add("reason", nil)
		r.say("The certificate proves it the best stable matching for objective %s.", goal)
	} else {
		r.exit = exitNo
		r.add("reason", verdict.Reason)
		r.say("The certificate does not prove it the best: %s.", verdict.Reason)
	}
	first, _, _ := strings.Cut(name, ",")
	if verdict.Bound != nil && csm.Objective(first) != csm.Any {
		r.say("Its %s is %s, and no stable matching does better than %s.",
			provedMeaning(csm.Objective(first), objective.Minimize),
			decimal.String(verdict.Value), decimal.String(verdict.Bound))
	}
}

// provedMeaning says what the value in a certificate's verdict is. For the side-optimal
// objectives it is the sum that the proof is about, where solve prints the weight.
func provedMeaning(objective csm.Objective, minimize bool) string {
	if objective == csm.ApplicantOptimal || objective == csm.InstituteOptimal {
		return "sum of the placed applicants' ranks"
	}
	return meaning(objective, minimize)
}
