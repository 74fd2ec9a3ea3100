package importer

// This file reads a matrix by its plan.

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// matrixEntries reads the filled cells of a matrix, row by row.
func (im *importer) matrixEntries(g *grid, p *plan) []entry {
	agentOfColumn := im.agentsAcross(g, p)
	readDown := im.applicantIn
	if p.shape == Transposed {
		readDown = im.instituteIn
	}

	var entries []entry
	seen := map[int]bool{}
	width := p.width()
	for _, row := range p.body {
		im.checkWidth(g.Sheet, row, width)
		name := p.nameIn(row)
		agentOfRow := im.once(g.Sheet, name, readDown(g, name), seen)
		if agentOfRow < 0 {
			continue
		}
		for k, c := range row {
			if agentOfColumn[k] < 0 || isBlank(c) {
				continue
			}
			e := entry{applicant: agentOfRow, institute: agentOfColumn[k], cell: c}
			if p.shape == Transposed {
				e.applicant, e.institute = e.institute, e.applicant
			}
			entries = append(entries, e)
		}
	}
	return entries
}

// agentsAcross returns whose each column is, or -1 for a column that is nobody's.
func (im *importer) agentsAcross(g *grid, p *plan) []int {
	side := g.institutes
	read := im.instituteIn
	if p.shape == Transposed {
		side = im.applicants
		read = im.applicantIn
	}
	takesNewNames := p.shape == Transposed && g.definesApplicants

	agents := slices.Repeat([]int{-1}, len(p.roles))
	seen := map[int]bool{}
	for _, k := range p.columnsOf(cells) {
		name := p.agents[k]
		if !takesNewNames && name.Text != "" && !side.knows(name) {
			im.failUnknownHeading(p, k, name, side)
			continue
		}
		agents[k] = im.once(g.Sheet, p.heading(k), read(g, name), seen)
	}
	return agents
}

func (im *importer) failUnknownHeading(p *plan, column int, name sheet.Cell, side *names) {
	hint := ""
	// The nearest name is costly to find, and past the limit it would not be shown.
	if im.numFaults() < maxListed {
		hint = suggest.Hint(name.Text, slices.Values(side.list))
	}
	im.failf(p.Sheet, name, "unknown %s %q%s; if the column is nobody's, say %s",
		side.kind, name.Text, hint, p.flagFor(Unused, column))
}
