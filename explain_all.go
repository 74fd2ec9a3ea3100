package csm

import (
	"context"
	"iter"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// AllRefusals yields, for each applicant in turn, the Refusals that [Explain]
// gives for the feasible matching mu. The spec is that of [ExplainOptions], and
// may be nil. An error ends the sequence.
//
// It starts no search. So where classes cross or ties are kept, Attainable is
// Undecided for every institute that lists the applicant. After a few passes
// over the market, a refusal costs about one over those whom its institute holds.
func AllRefusals(
	ctx context.Context, m *market.Market, spec *market.Spec, mu market.Matching,
) iter.Seq2[[]Refusal, error] {
	return func(yield func([]Refusal, error) bool) {
		if err := checkExplicable(m, spec, mu); err != nil {
			yield(nil, err)
			return
		}
		p := &problem{m: m}
		seated := newSeating(m, mu)
		hasLattice := support.Takes(support.DeferredAcceptance, m)
		for a := range m.Applicants() {
			found := refusals(m, spec, seated, a)
			err := ctx.Err()
			if err == nil && hasLattice {
				err = p.decideByLattice(ctx, found)
			}
			if !yield(found, err) || err != nil {
				return
			}
		}
	}
}

func checkExplicable(m *market.Market, spec *market.Spec, mu market.Matching) error {
	if err := support.Require(support.Explain, m); err != nil {
		return err
	}
	if err := m.Validate(mu); err != nil {
		return err
	}
	return ExplainOptions{Spec: spec}.validateSpec(m)
}

// decideByLattice sets the Attainable of each refusal that lacks one.
func (p *problem) decideByLattice(ctx context.Context, refusals []Refusal) error {
	for k, refusal := range refusals {
		if refusal.Attainable != Undecided {
			continue
		}
		answer, err := p.attainableByLattice(ctx, refusal.Pair)
		if err != nil {
			return err
		}
		refusals[k].Attainable = answer
	}
	return nil
}
