package importer

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// FromText reads the text format of algmatch, matchingproblems or
// GraphMatching, and returns the same as [FromTables].
func FromText(ctx context.Context, src format.Source) (*market.Spec, []string, error) {
	content, err := sheet.Content(src.Reader)
	var text string
	if err == nil {
		text, err = sheet.Text(src, content)
	}
	if err != nil {
		return nil, nil, sheet.Locate(src.Name, err)
	}
	p := peerFile{newImporter(ctx, Tables{}, Options{Warn: src.Warn}), &sheet.Sheet{Name: src.Name}}
	if lines := tokenise(text); len(lines) == 0 {
		p.refusef(p.file, "the file is empty")
	} else if strings.HasPrefix(lines[0][0].Text, "@") {
		p.readSections(lines)
	} else {
		p.readNumbered(lines)
	}
	return p.finish()
}

type peerFile struct {
	*importer
	file *sheet.Sheet
}

const marks = "(),;:"

// tokenise cuts the lines that are not empty into words and marks. A # starts a comment.
func tokenise(text string) (lines []sheet.Row) {
	for number, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		line += " "
		var row sheet.Row
		for start := 0; start < len(line); {
			end := start + strings.IndexFunc(line[start:], func(c rune) bool { return unicode.IsSpace(c) || strings.ContainsRune(marks, c) })
			if end == start {
				_, size := utf8.DecodeRuneInString(line[start:])
				end += size
			}
			if word := sheet.Tidy(line[start:end]); word != "" {
				row = append(row, sheet.Cell{Text: word, Row: int32(number + 1), Column: int32(start + 1)})
			}
			start = end
		}
		if row != nil {
			lines = append(lines, row)
		}
	}
	return lines
}

func isMark(c sheet.Cell) bool { return len(c.Text) == 1 && strings.ContainsAny(c.Text, marks) }

func (p peerFile) whole(c sheet.Cell, what string) int {
	n, err := strconv.Atoi(c.Text)
	if err != nil || n < 0 || n > market.MaxQuota {
		p.failf(p.file, c, "expected %s, found %q", what, c.Text)
		return 0
	}
	return n
}

// declare defines an agent, and reports whether it could.
func (p peerFile) declare(c sheet.Cell, n *names) bool {
	id, isNew := p.introduce(p.file, c, n)
	if id >= 0 && !isNew {
		p.failf(p.file, c, "%s %q is defined twice", n.kind, c.Text)
	}
	return isNew
}

// peerList reads names in which round brackets mark a tie.
func peerList[T ~int32](p peerFile, tokens []sheet.Cell, known *names) (prefs []T, tied []bool) {
	var open *sheet.Cell
	first, seen := 0, map[int]bool{}
	for _, c := range tokens {
		switch {
		case c.Text == ",":
		case c.Text == "(" && open == nil:
			open, first = &c, len(prefs)
		case c.Text == ")" && open != nil:
			open = nil
		case isMark(c):
			p.failf(p.file, c, "unexpected %q", c.Text)
		default:
			if id := p.once(p.file, c, p.resolve(p.file, c, known), seen); id >= 0 {
				prefs, tied = append(prefs, T(id)), append(tied, open != nil && len(prefs) > first)
			}
		}
	}
	if open != nil {
		p.failf(p.file, *open, "the bracket is not closed")
	}
	return prefs, tied
}

// readNumbered reads a line of counts, then one for each applicant and each
// institute. matchingproblems puts colons after the name and the two quotas;
// algmatch has none, and one quota. A single count means one-to-one, without quotas.
func (p peerFile) readNumbered(lines []sheet.Row) {
	counts := lines[0]
	if len(counts) > 2 || !isDigits(counts[0].Text) {
		p.failf(p.file, counts[0], "this is not the format of algmatch, matchingproblems or GraphMatching for two sides; "+
			"tables are imported with --applicant-prefs and --capacities")
		return
	}
	applicants, institutes := p.whole(counts[0], "the number of applicants"), p.whole(counts[len(counts)-1], "the number of institutes")
	if lines = lines[1:]; len(lines) < applicants+institutes {
		p.refusef(p.file, "the first line announces %d agents, but only %d lines follow", applicants+institutes, len(lines))
		return
	}
	if rest := lines[applicants+institutes:]; len(rest) > 0 && isDigits(rest[0][0].Text) {
		p.warnf(p.file, "ignored line %d and what follows, as the first line announces only %d agents", rest[0][0].Row, applicants+institutes)
	}
	for _, line := range lines[:applicants] {
		p.declare(line[0], p.applicants)
	}
	for _, line := range lines[applicants:][:institutes] {
		p.declare(line[0], p.institutes)
	}
	if p.problems != nil {
		return
	}
	colons := applicants+institutes > 0 && lines[0].At(1).Text == ":"
	for k, line := range lines[:applicants] {
		applicant := market.ApplicantSpec{Name: p.applicants.list[k], Capacity: 1}
		applicant.Prefs, applicant.Tied = peerList[market.Institute](p, withoutColons(line)[1:], p.institutes)
		p.spec.Applicants = append(p.spec.Applicants, applicant)
	}
	for k, line := range lines[applicants:][:institutes] {
		// With colons they show how many quotas there are; without, the first line does.
		quotas := len(line) - len(withoutColons(line)) - 1
		if quotas < 0 {
			quotas = len(counts) - 1
		}
		p.addNumberedInstitute(p.institutes.list[k], withoutColons(line), quotas)
	}
	p.notef("%s: the format of %s.", p.file.Name, map[bool]string{true: "matchingproblems", false: "algmatch"}[colons])
}

func withoutColons(line sheet.Row) sheet.Row {
	return append(line[:1:1], slices.DeleteFunc(slices.Clone(line[1:]), func(c sheet.Cell) bool { return c.Text == ":" })...)
}

func (p peerFile) addNumberedInstitute(name string, line sheet.Row, quotas int) {
	institute, next := market.InstituteSpec{Name: name, Capacity: 1}, 1
	if quotas > 2 {
		p.failf(p.file, line[0], "an institute has at most two quotas, and this line has %d", quotas)
	}
	if quotas > 1 {
		institute.Min, next = p.whole(line.At(next), "a lower quota"), next+1
	}
	if quotas > 0 {
		institute.Capacity, next = p.whole(line.At(next), "a capacity"), next+1
	}
	if institute.Min > institute.Capacity {
		p.failf(p.file, line.At(1), "the lower quota %d is above the upper, %d", institute.Min, institute.Capacity)
	}
	institute.Prefs, institute.Tied = peerList[market.Applicant](p, line[min(next, len(line)):], p.applicants)
	p.spec.Institutes = append(p.spec.Institutes, institute)
}
