package importer

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// readWeights keeps the weights of the pairs that applicants list. It drops the
// rest without a warning, as a matrix often has a number in every cell.
func (im *importer) readWeights() {
	s := im.tables.Weights
	if s == nil {
		return
	}
	type pair struct{ applicant, institute int }
	listed := map[pair]bool{}
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			listed[pair{a, int(i)}] = true
		}
	}

	g := im.newGrid(s, im.institutes, im.WeightShape, "--weight-shape")
	weighted := map[pair]bool{}
	for _, e := range im.weightEntries(g) {
		weight, err := g.numbers.number(e.cell.Text)
		p := pair{e.applicant, e.institute}
		switch {
		case err != nil:
			im.failf(s, e.cell, "the weight: %w", err)
		case weighted[p]:
			im.failf(s, e.cell, "%q at %q has a weight already",
				im.applicants.list[e.applicant], im.institutes.list[e.institute])
		case listed[p]:
			weighted[p] = true
			im.spec.Weights = append(im.spec.Weights, market.WeightSpec{
				Applicant: market.Applicant(e.applicant),
				Institute: market.Institute(e.institute),
				Weight:    weight,
			})
		}
	}
	im.notef("%s: %s; %s, with weights for %d of the applicants' %d listings.",
		s.Name, s.Form, g.shape, len(weighted), len(listed))
}

// weightEntries reads the table as pairs, or else as a matrix, as far as --weight-shape allows each.
func (im *importer) weightEntries(g *grid) []entry {
	headsWeight := func(c sheet.Cell) bool { return mentions(c, "weight") && !im.ignored(c) }
	if g.shape == "" || g.shape == Pairs {
		found := im.findPairs(g, headsWeight)
		if found {
			g.shape = Pairs
			return im.pairEntries(g, slices.IndexFunc(g.Rows[g.header], headsWeight))
		}
	}
	if g.shape != Pairs {
		found := im.findMatrix(g)
		if found {
			if g.shape == "" {
				im.orient(g)
			}
			return im.matrixEntries(g)
		}
	}
	im.refusef(g.Sheet, `weights are pairs with the columns "applicant", "institute" and "weight", `+
		"or a matrix of applicants and institutes")
	return nil
}
