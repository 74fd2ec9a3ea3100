package packing

// This file finds the witness that a point lies outside the polytope.

import (
	"context"
	"errors"
	"fmt"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// An OutsideError proves that a point lies outside the polytope: by violated
// rows, or else by a cut that is not stable.
type OutsideError struct {
	// Market is the one that the witness speaks of. For the stability rows of a
	// many-to-many market that is the market of the clones, and Cloning is set.
	Market  *market.Market
	Cloning *market.Cloning
	Rows    []separation.Row // the most violated of each kind at each institute

	Cut     *Outcome       // nil if the witness is Rows
	Verdict market.Verdict // on Cut
}

// Error describes the cut, or else the first of the rows.
func (e *OutsideError) Error() string {
	if e.Cut != nil {
		return fmt.Sprintf("the point lies outside the polytope: the cut at height %s is not stable, as %s",
			e.Cut.From.RatString(), e.Verdict.Describe(e.Market))
	}
	row := e.Rows[0]
	return fmt.Sprintf("the point lies outside the polytope: it violates the %s row %s by %.6g",
		row.Kind, row.Format(e.Market), row.Violation)
}

// Separate returns nil if x lies in the polytope of a market that
// [separation.Supports], and an [*OutsideError] if it does not. It agrees with
// [Decompose]: a point that packs is inside, and so is a noisy one that meets every row.
func Separate(ctx context.Context, m *market.Market, x market.Point) error {
	if err := separation.Supports(m); err != nil {
		return err
	}
	_, err := Decompose(ctx, m, x)
	if errors.Is(err, errTooNoisy) {
		return nil
	}
	return err
}

// checkQuotas returns an [*OutsideError] if x breaks a capacity or an upper bound,
// or has a value outside [0, 1]. These rows hold in every market.
func checkQuotas(m *market.Market, x market.Point) error {
	rows := separation.BrokenQuotas(m, x)
	if len(rows) > 0 {
		return &OutsideError{Market: m, Rows: rows}
	}
	return nil
}

// checkRows returns an [*OutsideError] if x violates any of the paper's rows,
// which must describe m.
func checkRows(ctx context.Context, m *market.Market, x market.Point) error {
	outside := &OutsideError{Market: m}

	// The oracles take only many-to-one markets, so they are asked about the clones.
	// The quotas come first, because they can be shown in the market's own names.
	if !m.ManyToOne() {
		if err := checkQuotas(m, x); err != nil {
			return err
		}
		cloning, err := m.Clone()
		if err != nil {
			return err
		}
		outside.Market = cloning.Market
		outside.Cloning = cloning
		x = spreadOverClones(m, cloning, x)
	}

	oracle, err := separation.NewOracle(outside.Market)
	if err != nil {
		return err
	}
	outside.Rows, err = oracle.MostViolated(ctx, x)
	if err != nil {
		return err
	}
	if len(outside.Rows) > 0 {
		return outside
	}
	return nil
}
