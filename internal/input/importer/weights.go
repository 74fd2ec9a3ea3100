package importer

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// readWeights keeps the weights of the pairs that applicants list.
func (im *importer) readWeights() {
	s := im.tables.Weights
	if s == nil {
		return
	}
	g := &grid{Sheet: s, numbers: im.newNumberReader(s), flag: "--weight-shape", shape: im.WeightShape}
	type pair [2]int
	listed, seen := map[pair]bool{}, map[pair]bool{}
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			listed[pair{a, int(i)}] = true
		}
	}
	for _, e := range im.weightEntries(g) {
		weight, err := g.numbers.number(e.cell.Text)
		p := pair{e.applicant, e.institute}
		switch {
		case err != nil:
			im.failf(s, e.cell, "the weight: %w", err)
		case seen[p]:
			im.failf(s, e.cell, "%q at %q has a weight already", im.applicants.list[p[0]], im.institutes.list[p[1]])
		case listed[p]:
			seen[p] = true
			im.spec.Weights = append(im.spec.Weights, market.WeightSpec{Applicant: market.Applicant(p[0]), Institute: market.Institute(p[1]), Weight: weight})
		}
	}
	im.notef("%s: %s; %s, with weights for %d of the applicants' %d listings.", s.Name, s.Form, g.shape, len(seen), len(listed))
}

func (im *importer) weightEntries(g *grid) []entry {
	isWeight := func(c sheet.Cell) bool { return mentions(c, "weight") && !im.ignored(c) }
	if (g.shape == "" || g.shape == Pairs) && im.findPairs(g, isWeight) {
		g.shape = Pairs
		return im.pairEntries(g, slices.IndexFunc(g.Rows[g.header], isWeight))
	}
	if g.shape == Pairs || !im.findMatrix(g) {
		im.refusef(g.Sheet, "weights are pairs with the columns \"applicant\", \"institute\" and \"weight\", or a matrix of applicants and institutes")
		return nil
	}
	if g.shape == "" {
		im.orient(g)
	}
	return im.matrixEntries(g)
}
