package importer

// algmatch and matchingproblems write a line of counts, then a line for each
// applicant, and then one for each institute. Here is one market in both:
//
//	algmatch    matchingproblems
//	2 1         2 1
//	1 1         1: 1
//	2 1         2: 1
//	1 2 2 1     1: 0: 2: 2 1
//
// Its institute has two seats, and prefers applicant 2. algmatch has one quota,
// the capacity, while matchingproblems has a lower quota before that. A single
// count means a one-to-one market, whose lines have no quotas.

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// readNumbered reads the format of algmatch or of matchingproblems.
func (p textParser) readNumbered(lines []sheet.Row) {
	counts := lines[0]
	applicantLines, instituteLines, ok := p.splitByCounts(counts, lines[1:])
	if !ok {
		return
	}

	// A list may name an agent whose line comes later, so all are defined first.
	p.declareAll(applicantLines, p.applicants)
	p.declareAll(instituteLines, p.institutes)
	if p.hasFaults() {
		return
	}

	p.addNumberedApplicants(applicantLines)
	for i, line := range instituteLines {
		// A colon follows the name and each quota. Without colons, the counts show whether there is a quota.
		tokens := withoutColons(line)
		colons := len(line) - len(tokens)
		quotas := colons - 1
		if colons == 0 {
			quotas = len(counts) - 1
		}
		p.addNumberedInstitute(p.institutes.list[i], tokens, quotas)
	}

	tool := "algmatch"
	hasAgents := len(applicantLines)+len(instituteLines) > 0
	if hasAgents && lines[1].At(1).Text == ":" {
		tool = "matchingproblems"
	}
	p.notef("%s: the format of %s.", p.file.Name, tool)
}

// splitByCounts divides the lines between the sides as the counts announce, and reports whether it could.
func (p textParser) splitByCounts(counts sheet.Row, lines []sheet.Row) (applicants, institutes []sheet.Row, ok bool) {
	if len(counts) > 2 || !isDigits(counts[0].Text) {
		p.failf(p.file, counts[0], "this is not the format of algmatch, matchingproblems or GraphMatching; "+
			"tables are imported with --applicant-prefs and --capacities")
		return nil, nil, false
	}
	numApplicants := p.whole(counts[0], "the number of applicants")
	numInstitutes := p.whole(counts[len(counts)-1], "the number of institutes")
	agents := numApplicants + numInstitutes
	if !p.hasLinesFor(agents, lines) {
		return nil, nil, false
	}
	return lines[:numApplicants], lines[numApplicants:agents], true
}

// hasLinesFor reports whether there is a line for each agent, and records a fault if not.
func (p textParser) hasLinesFor(agents int, lines []sheet.Row) bool {
	if len(lines) < agents {
		p.refusef(p.file, "the first line announces %d agents, but only %d lines follow", agents, len(lines))
		return false
	}
	// Remarks may follow the market, but a line that starts with a number suggests a wrong count.
	if len(lines) > agents && isDigits(lines[agents][0].Text) {
		p.warnf(p.file, "ignored line %d and what follows, as the first line announces only %d agents",
			lines[agents][0].Row, agents)
	}
	return true
}

func (p textParser) declareAll(lines []sheet.Row, side *names) {
	for _, line := range lines {
		p.declare(line[0], side)
	}
}

// addNumberedApplicants reads lines that have a name and a list.
func (p textParser) addNumberedApplicants(lines []sheet.Row) {
	for a, line := range lines {
		applicant := market.ApplicantSpec{Name: p.applicants.list[a], Capacity: 1}
		applicant.Prefs, applicant.Tied = readTextList[market.Institute](p, withoutColons(line)[1:], p.institutes)
		p.spec.Applicants = append(p.spec.Applicants, applicant)
	}
}

// withoutColons returns a copy of a line without the colons after its first token, which is the name.
func withoutColons(line sheet.Row) sheet.Row {
	tokens := slices.Clone(line)
	rest := slices.DeleteFunc(tokens[1:], func(c sheet.Cell) bool { return c.Text == ":" })
	return tokens[:1+len(rest)]
}

// addNumberedInstitute reads a line that has a name, the given number of quotas, and a list.
func (p textParser) addNumberedInstitute(name string, line sheet.Row, quotas int) {
	if quotas > 2 {
		p.failf(p.file, line[0], "an institute has at most two quotas, and this line has %d", quotas)
	}
	institute := market.InstituteSpec{Name: name, Capacity: 1}
	next := 1
	if quotas > 1 {
		institute.Min = p.whole(line.At(next), "a lower quota")
		next++
	}
	if quotas > 0 {
		institute.Capacity = p.whole(line.At(next), "a capacity")
		next++
	}
	if institute.Min > institute.Capacity {
		p.failf(p.file, line.At(1), "the lower quota %d is above the upper, %d", institute.Min, institute.Capacity)
	}
	institute.Prefs, institute.Tied = readTextList[market.Applicant](p, cellsFrom(line, next), p.applicants)
	p.spec.Institutes = append(p.spec.Institutes, institute)
}
