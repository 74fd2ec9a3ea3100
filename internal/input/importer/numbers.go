package importer

// A point or a comma in a number may be its decimal mark, or may group its
// thousands. Most numbers settle that themselves: "2,5" and "1.234,5" have a
// decimal comma, and "1.000.000" has no decimals. The doubtful ones have a
// single mark before three digits, as "1.000" has. These follow --decimal, or
// else the other numbers of their table: beside "2,5" it is a thousand, and
// beside "2.5" it is one. Finding that out takes one pass over the table.

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
)

const (
	// plainPattern is a number with at most one mark, such as "-2,5" or "1e-3".
	// Three digits of exponent span every float64, and keep an exact share small.
	plainPattern = `^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?$`

	// groupedPattern is a number whose thousands may be grouped, such as "1.234,5" or "1,000".
	groupedPattern = `^[-+]?[1-9]\d{0,2}((,\d{3})+(\.\d*)?|(\.\d{3})+(,\d*)?)$`

	// ordinalPattern is a rank such as "2", "#2", "2nd", "Rank 2" or "Second choice".
	ordinalPattern = `(?i)^(?:#|choice ?|rank ?)?` +
		`(\d+ ?(?:st|nd|rd|th|º|°)?|first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth)` +
		`(?: choice| preference)?$`
)

// A numberReader reads the numbers of one table.
type numberReader struct {
	mark                     byte // the decimal mark, or 0 if nothing settles it
	plain, grouped, ordinals *regexp.Regexp
}

func (im *importer) newNumberReader(s *sheet.Sheet) *numberReader {
	r := &numberReader{
		plain:    regexp.MustCompile(plainPattern),
		grouped:  regexp.MustCompile(groupedPattern),
		ordinals: regexp.MustCompile(ordinalPattern),
	}
	switch im.Decimal {
	case "point":
		r.mark = '.'
	case "comma":
		r.mark = ','
	default:
		r.mark = r.detectMark(s)
	}
	return r
}

// detectMark returns the decimal mark of a table, or 0 if it is in doubt.
func (r *numberReader) detectMark(s *sheet.Sheet) byte {
	shown := map[byte]bool{}
	for _, row := range s.Rows {
		for _, c := range row {
			text := bare(strings.TrimSuffix(c.Text, "%"))
			last := strings.LastIndexAny(text, ".,")
			if last >= 0 && !shown[text[last]] && r.showsMark(text) {
				shown[text[last]] = true
			}
		}
	}
	switch {
	case shown[','] && shown['.']:
		return 0
	case shown[',']:
		return ','
	case shown['.']:
		return '.'
	case s.Semicolons:
		// Spreadsheets put semicolons between cells where the comma is decimal, so a point cannot be assumed.
		return 0
	}
	return '.'
}

// showsMark reports whether the last mark in a text can only be a decimal one.
func (r *numberReader) showsMark(text string) bool {
	if r.grouped.MatchString(text) {
		return strings.Contains(text, ".") && strings.Contains(text, ",")
	}
	return r.plain.MatchString(text)
}

// bare drops the spaces and apostrophes that group digits, and takes a typographic minus for a hyphen.
func bare(text string) string {
	mayChange := func(c rune) bool { return c == ' ' || c == '\'' || c > '~' }
	if !strings.ContainsFunc(text, mayChange) {
		return text
	}
	const separators = " \u00a0\u202f\u2009'’"
	runes := []rune(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"))
	var kept []rune
	for k, c := range runes {
		// An apostrophe at the start is how a spreadsheet marks a cell as text.
		atStart := k == 0
		beforeThreeDigits := k+3 < len(runes) && isDigits(string(runes[k+1:k+4]))
		if (atStart || beforeThreeDigits) && strings.ContainsRune(separators, c) {
			continue
		}
		kept = append(kept, c)
	}
	return string(kept)
}

// looksNumeric reports whether a cell is meant as a number, even an ambiguous one.
func (r *numberReader) looksNumeric(c sheet.Cell) bool {
	text := bare(strings.TrimSuffix(c.Text, "%"))
	return isDigits(text) || r.plain.MatchString(text) || r.grouped.MatchString(text) || r.ordinals.MatchString(c.Text)
}

// numeral returns a number in Go's spelling.
func (r *numberReader) numeral(text string) (string, error) {
	text = bare(text)
	switch {
	case isDigits(text):
		return text, nil
	case r.grouped.MatchString(text):
		return r.ungroup(text)
	case r.plain.MatchString(text):
		return strings.Replace(text, ",", ".", 1), nil
	}
	return "", fmt.Errorf("%q is not a number", text)
}

// ungroup is numeral for a text that matches groupedPattern. Only its last mark can be decimal.
func (r *numberReader) ungroup(text string) (string, error) {
	last := strings.LastIndexAny(text, ".,")
	mark := text[last]

	var isDecimal bool
	switch {
	case strings.IndexAny(text, ".,") < last:
		// Among several marks, the decimal one differs from the rest.
		isDecimal = strings.IndexByte(text, mark) == last
	case r.mark != 0:
		isDecimal = mark == r.mark
	default:
		return "", fmt.Errorf("in %q the mark could be decimal or could group thousands; "+
			"say which with --decimal point or --decimal comma", text)
	}

	if !isDecimal {
		return strings.ReplaceAll(text, string(mark), ""), nil
	}
	whole := strings.NewReplacer(".", "", ",", "").Replace(text[:last])
	return whole + "." + text[last+1:], nil
}

// number reads a score, a weight or a priority. "50%" is 0.5.
func (r *numberReader) number(text string) (float64, error) {
	text, percent := strings.CutSuffix(text, "%")
	numeral, err := r.numeral(text)
	if err != nil {
		return 0, err
	}
	if percent {
		// Dividing afterwards would round a second time.
		numeral += "e-2"
	}
	v, err := strconv.ParseFloat(numeral, 64)
	if err != nil || math.Abs(v) > market.MaxWeight {
		return 0, fmt.Errorf("%q is out of range", text)
	}
	// Rounding could make two long integers equal, and so make a tie that nobody wrote.
	isInteger := isDigits(strings.TrimLeft(numeral, "+-"))
	if isInteger && !decimal.Survives(numeral, v) {
		return 0, fmt.Errorf("%q has more digits than a 64-bit float holds", text)
	}
	return v, nil
}

// rank reads a number, or an ordinal such as "1st" or "Second choice".
func (r *numberReader) rank(text string) (float64, error) {
	if !isDigits(text) && r.ordinals.MatchString(text) {
		return float64(ordinal(text)), nil
	}
	return r.number(text)
}

// seats reads a whole number of seats.
func (r *numberReader) seats(text string) (int, error) {
	v, err := r.number(text)
	if err != nil {
		return 0, err
	}
	if v != math.Trunc(v) || v < 0 || v > market.MaxQuota || strings.HasSuffix(text, "%") {
		return 0, fmt.Errorf("%q is not a whole number of seats", text)
	}
	return int(v), nil
}

// lowerBound reads a number of seats, or a share of the capacity, which is rounded down.
func (r *numberReader) lowerBound(text string, capacity int) (int, error) {
	return r.bound(text, capacity, 0)
}

// upperBound is like lowerBound, but a share above 0% is at least one seat, so
// that a small institute does not shut a class out by rounding.
func (r *numberReader) upperBound(text string, capacity int) (int, error) {
	return r.bound(text, capacity, 1)
}

// bound reads a number of seats or a share. A share above 0% gives no fewer seats than least.
func (r *numberReader) bound(text string, capacity, least int) (int, error) {
	percentText, isShare := strings.CutSuffix(text, "%")
	if !isShare {
		seats, err := r.seats(text)
		if err != nil {
			return 0, fmt.Errorf("%w; a share is written like 25%%", err)
		}
		return seats, nil
	}

	numeral, err := r.numeral(percentText)
	if err != nil {
		return 0, err
	}
	// The arithmetic is exact, as in floating point 29% of 100 seats would round down to 28.
	percent, ok := new(big.Rat).SetString(numeral)
	if !ok || percent.Sign() < 0 || percent.Cmp(big.NewRat(100, 1)) > 0 {
		return 0, fmt.Errorf("%q is not a share from 0%% to 100%%", text)
	}
	if percent.Sign() == 0 {
		return 0, nil
	}
	seats := new(big.Rat).Mul(percent, big.NewRat(int64(capacity), 100))
	rounded := new(big.Int).Quo(seats.Num(), seats.Denom())
	return max(int(rounded.Int64()), least), nil
}
