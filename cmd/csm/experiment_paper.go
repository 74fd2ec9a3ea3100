package main

import (
	"context"
	"os"
	"path/filepath"

	"github.com/csm-toolkit/csm/experiments"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/lp"
)

// runPaper recomputes the paper's claims. Unlike a study, it writes a file only if --out is given.
func (c *experimentCmd) runPaper(ctx context.Context) (*report, error) {
	claims, err := experiments.Paper(ctx, c.config)
	if err != nil {
		return nil, err
	}
	r := claimsReport(claims, c.config.Solver.Name())
	if c.command.Flags().Changed("out") {
		if err := os.MkdirAll(c.config.Dir, 0o755); err != nil {
			return nil, err
		}
		r.addFile(filepath.Join(c.config.Dir, "paper.csv"), fillWithTables(table.CSV, claimTable(claims)))
	}
	return r, nil
}

func claimsReport(claims []experiments.Claim, solver lp.SolverName) *report {
	r := &report{}
	r.add("solver", string(solver))
	r.add("claims", listOf(claims, claimFields))
	r.show(claimTable(claims))

	tally := map[experiments.Verdict]int{}
	for _, claim := range claims {
		tally[claim.Verdict]++
	}
	r.say("%d claims hold, %d errata are confirmed, %d do not hold, and %d are undecided for want of a solver. "+
		"The LPs ran in %s.",
		tally[experiments.Holds], tally[experiments.Erratum], tally[experiments.Fails], tally[experiments.Undecided],
		solver)
	switch {
	case tally[experiments.Fails] > 0:
		r.exit = exitNo
	case tally[experiments.Undecided] > 0:
		r.exit = exitUndecided
	}
	return r
}

func claimFields(claim experiments.Claim) object {
	return object{
		field("place", claim.Place),
		field("claim", claim.Statement),
		field("computed", claim.Computed),
		field("verdict", string(claim.Verdict)),
		field("needs", claim.Needs),
	}
}

// claimWrap is narrower than a table's default, as two columns of sentences stand side by side.
const claimWrap = 40

func claimTable(claims []experiments.Claim) table.Table {
	return table.Table{
		Name:   "claims",
		Title:  "The paper, recomputed",
		Header: []string{"place", "claim", "computed", "verdict", "needs"},
		Rows: mapped(claims, func(claim experiments.Claim) []any {
			return []any{claim.Place, claim.Statement, claim.Computed, string(claim.Verdict), claim.Needs}
		}),
		Wrap: claimWrap,
	}
}
