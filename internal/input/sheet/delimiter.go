package sheet

// Unless a file declares its delimiter, each candidate is tried on the first
// rows, and the one that splits the most of them wins. That takes O(1) time, as
// the sample is bounded.
//
// In a draw the comma loses to the tab and the semicolon, as it may be a decimal
// comma or part of a name. It wins only if it looks like neither:
//
//	Smith, Ann;2,5      semicolons
//	ann,maths;physics   commas

import (
	"regexp"
	"slices"
	"strings"
)

// The sample reaches well past any titles above a table, and is quick to read once for each candidate.
const (
	sampleRows  = 200
	sampleBytes = 1 << 20
)

// cutDeclaration reads a first line such as "sep=;", by which Excel names the
// delimiter. It returns 0 if there is none. The line is left blank, to keep the rows' numbers.
func cutDeclaration(text string) (rest string, delimiter rune) {
	// A spreadsheet that has saved the line as a row may have quoted it, and added blank cells.
	declaration := regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t]*\n`)
	match := declaration.FindStringSubmatch(text)
	if match == nil {
		return text, 0
	}
	lineBreak := len(match[0]) - 1
	return text[lineBreak:], []rune(match[1])[0]
}

// detectDelimiter returns the likeliest delimiter, or a comma if none splits any row.
func detectDelimiter(text string) rune {
	sample := text[:min(len(text), sampleBytes)]
	best := ','
	most := 0
	for _, candidate := range []rune{'\t', ';', ',', '|'} {
		split := countSplitRows(sample, candidate)
		winsDraw := split == most && candidate == ',' && commaJoinsWords(sample)
		if split > most || winsDraw {
			best = candidate
			most = split
		}
	}
	return best
}

// countSplitRows counts the first rows that a delimiter splits into two cells or more.
func countSplitRows(sample string, delimiter rune) int {
	reader := newLenientReader(trimAfterQuotes(sample, delimiter), delimiter)
	split := 0
	for range sampleRows {
		record, err := reader.Read()
		if err != nil {
			break
		}
		// A tab beside a comma or a semicolon only pads a cell.
		onlyPads := delimiter == '\t' && slices.ContainsFunc(record, hasDelimiterAtEdge)
		if len(record) > 1 && !onlyPads {
			split++
		}
	}
	return split
}

// hasDelimiterAtEdge reports whether a cell starts or ends with a comma or a semicolon.
func hasDelimiterAtEdge(cell string) bool {
	return strings.Trim(cell, ",;") != cell
}

// commaJoinsWords reports whether the first comma has a letter straight after
// it, and no semicolon, tab or quotation mark before it.
func commaJoinsWords(text string) bool {
	return regexp.MustCompile(`^[^;\t,"]*,\pL`).MatchString(text)
}
