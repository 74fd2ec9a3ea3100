package lp

// This file puts an exact dual solution into the names of a certificate. The
// solution itself comes from dual.go.

import (
	"context"
	"math/big"

	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// Certify solves the paper's LP without presolve, and returns its dual solution
// in exact fractions, with a bound less than one unit above the total of mu. If it
// finds none, as when mu is not the best, the error matches csm.ErrCrossCheck.
// It takes the markets that [Solve] does, and of opts uses Solver, Lattice and Progress.
//
// The result has not been through [certificate.Check]. The function csm.Certify adds that.
func Certify(
	ctx context.Context, m *market.Market, mu market.Matching, objective certificate.Objective, opts Options,
) (*certificate.Certificate, error) {
	if err := support.Require(support.PaperRows, m); err != nil {
		return nil, err
	}
	if err := m.Validate(mu); err != nil {
		return nil, err
	}
	units, unit, err := objective.Weights(m)
	if err != nil {
		return nil, market.Unsupportedf("%v", err)
	}
	target := new(big.Int)
	for _, p := range mu {
		target.Add(target, &units[p])
	}
	m, units, err = manyToOne(m, units)
	if err != nil {
		return nil, err
	}

	c, err := newCutter(ctx, m, Options{
		Solver:     opts.Solver,
		Families:   separation.All,
		NoPresolve: true,
		Lattice:    opts.Lattice,
		Progress:   opts.Progress,
	})
	if err != nil {
		return nil, err
	}
	defer c.model.close()
	search := newDualSearch(c, units, target)
	multipliers, err := search.run(ctx)
	if err != nil {
		return nil, err
	}
	multipliers, err = search.complete(ctx, multipliers)
	if err != nil {
		return nil, err
	}

	proof := &certificate.Certificate{Objective: objective}
	for k := range multipliers {
		if multipliers[k].Sign() == 0 {
			continue
		}
		row := nameRow(m, c.rows[k])
		row.Multiplier = new(big.Rat).SetFrac(&multipliers[k], big.NewInt(ticksPerUnit))
		row.Multiplier.Mul(row.Multiplier, unit)
		proof.Rows = append(proof.Rows, row)
	}
	return proof, nil
}

// manyToOne returns the market of the clones and their weights, or its arguments if no clones are needed.
func manyToOne(m *market.Market, units []big.Int) (*market.Market, []big.Int, error) {
	if m.ManyToOne() {
		return m, units, nil
	}
	cloning, err := m.Clone()
	if err != nil {
		return nil, nil, err
	}
	cloneUnits := make([]big.Int, cloning.Market.NumPairs())
	for p := range cloning.Market.Pairs() {
		cloneUnits[p].Set(&units[cloning.Original(p)])
	}
	return cloning.Market, cloneUnits, nil
}

// nameRow names an applicant, class, comb or tuple row.
func nameRow(m *market.Market, row separation.Row) certificate.Row {
	named := certificate.Row{Kind: string(row.Kind)}
	switch {
	case row.Kind == separation.Applicant:
		named.Applicants = []string{m.ApplicantName(m.Applicant(row.Pairs[0]))}
		return named
	case m.IsGroup(row.Class):
		named.Group = m.ClassName(row.Class)
	default:
		named.Institute = m.InstituteName(m.Owner(row.Class))
		named.Class = m.ClassName(row.Class)
	}
	if row.Kind == separation.Class {
		return named
	}
	for _, p := range row.Pairs {
		applicant, institute := m.Names(p)
		named.Applicants = append(named.Applicants, applicant)
		if m.IsGroup(row.Class) {
			named.Institutes = append(named.Institutes, institute)
		}
	}
	return named
}
