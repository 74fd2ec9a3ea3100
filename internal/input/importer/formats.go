package importer

import (
	"errors"
	"strconv"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// A Format is the text format of another tool, as --from names it. The empty one is detected.
type Format string

// The formats. Algmatch and MatchingProblems include their files with three sides.
const (
	Algmatch         Format = "algmatch"
	AlgmatchOneToOne Format = "algmatch-one-to-one"
	MatchingProblems Format = "matchingproblems"
	Glasgow          Format = "glasgow"
	GlasgowOneToOne  Format = "glasgow-one-to-one"
	GraphMatching    Format = "graphmatching"
	PrefLib          Format = "preflib"
)

// FormatNames returns the words that --from takes.
func FormatNames() []string {
	return []string{
		string(Algmatch), string(AlgmatchOneToOne), string(MatchingProblems),
		string(Glasgow), string(GlasgowOneToOne), string(GraphMatching), string(PrefLib),
	}
}

var (
	errUnknownFormat = errors.New("this is not the format of algmatch, matchingproblems, Glasgow, GraphMatching " +
		"or PrefLib; tables are imported with --applicant-prefs and --capacities")
	errNoPairs = errors.New("no applicant and institute list each other, so the market has no pairs")
)

// title names a format with numbered lines in the report.
func (f Format) title() string {
	switch f {
	case AlgmatchOneToOne:
		return "the format of algmatch, one-to-one"
	case Glasgow:
		return "the Glasgow format, with capacities"
	case GlasgowOneToOne:
		return "the Glasgow format, one-to-one"
	}
	return "the format of " + string(f)
}

// likelyFormats returns the formats that a file's counts and colons allow, the most usual first.
func likelyFormats(lines []sheet.Row) []Format {
	first := lines[0]
	switch {
	case isKeyword(first[0]):
		return []Format{GraphMatching}
	case announcesThreeSides(first):
		// The lines of the projects tell this tool's files from those of matchingproblems.
		return []Format{Algmatch}
	case len(first) > 2 || !isDigits(first[0].Text):
		return nil
	case len(first) == 1 && first[0].Text == "0":
		return []Format{Glasgow, GlasgowOneToOne}
	}

	hasColons := institutesHaveColons(lines)
	switch {
	case len(first) == 1 && hasColons:
		return []Format{MatchingProblems}
	case len(first) == 1:
		return []Format{AlgmatchOneToOne}
	case hasColons:
		// A capacity may follow a colon without having one of its own.
		return []Format{MatchingProblems, Algmatch}
	}
	return []Format{Algmatch, AlgmatchOneToOne}
}

// institutesHaveColons looks at the first institute's line, in a file whose counts are in its first line.
func institutesHaveColons(lines []sheet.Row) bool {
	applicants, err := strconv.Atoi(lines[0][0].Text)
	if err != nil || applicants >= len(lines)-1 {
		return false
	}
	return indexOfToken(lines[1+applicants], ":") >= 0
}
