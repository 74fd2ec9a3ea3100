package csm

import (
	"context"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/crossing"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// Verify judges a matching of any market exactly, and gives a witness if it is not stable.
func Verify(ctx context.Context, m *market.Market, mu market.Matching) (market.Verdict, error) {
	if err := support.Require(support.Verify, m); err != nil {
		return market.Verdict{}, err
	}
	if support.Takes(support.NestedCheck, m) {
		return combinatorial.Check(m, mu)
	}
	return crossing.Check(ctx, m, mu)
}

// confirm is the last step before a matching of a laminar market is handed out.
func confirm(m *market.Market, mu market.Matching) error {
	verdict, err := combinatorial.Check(m, mu)
	if err != nil {
		return err
	}
	if !verdict.Stable() {
		return failure.Checkf("the matching found is not stable: %s", verdict.Describe(m))
	}
	return nil
}
