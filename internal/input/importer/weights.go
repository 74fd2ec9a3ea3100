package importer

import (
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

	g := im.newGrid(s, im.institutes, im.WeightShape)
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

// weightEntries reads the table by its plan.
func (im *importer) weightEntries(g *grid) []entry {
	plans := im.planWeights(g)
	if len(plans) == 0 {
		im.refusef(g.Sheet, `weights are pairs with the columns "applicant", "institute" and "weight", `+
			"or a matrix of applicants and institutes")
		return nil
	}
	p := im.choose(plans)
	if p == nil {
		return nil
	}
	g.shape = p.shape
	im.adopt(p, im.institutes.knows)
	if p.shape == Pairs {
		return im.pairEntries(g, p)
	}
	return im.matrixEntries(g, p)
}

// planWeights plans the table as pairs or as a matrix, as far as --weight-shape allows each.
func (im *importer) planWeights(g *grid) []*plan {
	headsWeight := func(c sheet.Cell) bool { return mentions(c, "weight") }
	mayBePairs := g.shape == "" || g.shape == Pairs
	if mayBePairs {
		if p := im.planPairsByHeadings(g, headsWeight); p != nil {
			return branch([]*plan{p}, Value, func(k int) bool { return headsWeight(p.heading(k)) })
		}
	}
	if g.shape != Pairs {
		if p := im.planMatrix(g); p != nil {
			return []*plan{p}
		}
	}
	if mayBePairs {
		return im.planPairsByCells(g)
	}
	return nil
}
