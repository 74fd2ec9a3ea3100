package csm

import (
	"context"
	"errors"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/market"
)

// A problem is a market together with its lattice, once something has needed
// that. The steps of one call share a problem, so the lattice is built once.
// If the market keeps its ties, the lattice is that of the ties as written.
type problem struct {
	m *market.Market

	built *combinatorial.Lattice
	none  error // the [*combinatorial.NoStableError], if building has shown that
}

// lattice returns what [combinatorial.NewLattice] does.
func (p *problem) lattice(ctx context.Context) (*combinatorial.Lattice, error) {
	if p.built != nil || p.none != nil {
		return p.built, p.none
	}
	lattice, err := combinatorial.NewLattice(ctx, p.m.BreakTies())
	if isNoStable(err) {
		p.none = err
	}
	p.built = lattice
	return lattice, err
}

// top returns the applicant-optimal stable matching. It does not build the lattice for that alone.
func (p *problem) top(ctx context.Context) (market.Matching, error) {
	switch {
	case p.built != nil:
		return p.built.Top(), nil
	case p.none != nil:
		return nil, p.none
	}
	return combinatorial.ApplicantOptimal(ctx, p.m.BreakTies())
}

func isNoStable(err error) bool {
	return errors.As(err, new(*combinatorial.NoStableError))
}
