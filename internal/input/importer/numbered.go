package importer

// Three formats have the counts of the two sides, then a line for each
// applicant, and then one for each institute. Here is one market in all:
//
//	algmatch    matchingproblems    Glasgow
//	                                0
//	                                2
//	2 1         2 1                 1
//	1 1         1: 1                1 1
//	2 1         2: 1                2 1
//	1 2 2 1     1: 0: 2: 2 1        1 2 2 1
//
// Its institute has two seats, and prefers applicant 2. matchingproblems has a
// lower quota before the capacity. In a one-to-one market the lines have no
// quotas, and a single count may stand for both sides.

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// readNumbered reads a file with two sides in the format of algmatch, matchingproblems or Glasgow.
func (p textParser) readNumbered(lines []sheet.Row) {
	counts, body := p.splitCounts(lines)
	if p.hasFaults() {
		return
	}
	numApplicants := p.whole(counts[0], "the number of applicants")
	numInstitutes := p.whole(counts[len(counts)-1], "the number of institutes")
	agents := numApplicants + numInstitutes
	if p.hasFaults() || !p.hasLinesFor(agents, body) {
		return
	}
	applicantLines := body[:numApplicants]
	instituteLines := body[numApplicants:agents]

	// A list may name an agent whose line comes later, so all are defined first.
	p.declareAll(applicantLines, p.applicants)
	p.declareAll(instituteLines, p.institutes)
	p.checkRemarks(body, agents, p.institutes)
	if p.hasFaults() {
		return
	}

	p.addNumberedApplicants(applicantLines)
	for i, line := range instituteLines {
		tokens := withoutColons(line)
		quotas := p.numQuotas(len(line)-len(tokens), len(counts))
		if quotas > 0 && p.formatGiven && (p.format == AlgmatchOneToOne || p.format == GlasgowOneToOne) {
			p.failf(p.file, line[0], "the colons mark a quota, and a one-to-one market has none")
		}
		p.addNumberedInstitute(p.institutes.list[i], tokens, quotas)
	}
	p.notef("%s: %s.", p.file.Name, p.format.title())
}

// splitCounts returns the one or two counts at the top and the lines below them, or records a fault.
func (p textParser) splitCounts(lines []sheet.Row) (counts sheet.Row, body []sheet.Row) {
	first := lines[0]
	if p.format != Glasgow && p.format != GlasgowOneToOne {
		if len(first) > 2 {
			p.failf(p.file, first[0], "expected the number of applicants and the number of institutes")
		}
		return first, lines[1:]
	}
	const headerLines = 3
	if len(lines) < headerLines || first[0].Text != "0" || slices.ContainsFunc(lines[:headerLines], hasSeveralTokens) {
		p.failf(p.file, first[0], "the Glasgow format starts with three lines: "+
			"0, the number of applicants, and the number of institutes")
		return nil, nil
	}
	return sheet.Row{lines[1][0], lines[2][0]}, lines[headerLines:]
}

func hasSeveralTokens(line sheet.Row) bool { return len(line) > 1 }

// numQuotas returns how many quotas stand in an institute's line. Where a
// colon follows the name and each quota, the colons tell.
func (p textParser) numQuotas(colons, counts int) int {
	switch {
	case colons > 1:
		return colons - 1
	case p.format == Algmatch || p.format == Glasgow:
		return 1
	case p.format == MatchingProblems && colons == 0:
		return counts - 1
	}
	return 0
}

// hasLinesFor reports whether there is a line for each agent, and records a fault if not.
func (p textParser) hasLinesFor(agents int, lines []sheet.Row) bool {
	if len(lines) < agents {
		p.refusef(p.file, "the header announces %d agents, but only %d lines follow", agents, len(lines))
		return false
	}
	return true
}

// checkRemarks looks at what follows the agents' lines. Remarks may, but a line that
// could define one more agent of the last side suggests a wrong count.
func (p textParser) checkRemarks(lines []sheet.Row, agents int, last *names) {
	if len(lines) == agents || !isDigits(lines[agents][0].Text) {
		return
	}
	line := lines[agents]
	hasWords := slices.ContainsFunc(line, func(c sheet.Cell) bool { return !isDigits(c.Text) && !isPunctuation(c) })
	if hasWords || last.knows(line[0]) || p.formatGiven {
		p.warnf(p.file, "ignored line %d and what follows, as the header announces only %d agents", line[0].Row, agents)
		return
	}
	p.failf(p.file, line[0], "this looks like one more %s, but the header announces only %d agents; "+
		"mend the counts, or name the format with --from to ignore the rest of the file", last.kind, agents)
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
