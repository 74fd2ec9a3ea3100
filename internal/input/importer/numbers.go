package importer

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
)

// A numberReader reads the numbers of one table, which tell together whether its decimal mark is a point or a comma.
type numberReader struct {
	mark                     byte // 0 if nothing settles it
	plain, grouped, ordinals *regexp.Regexp
}

func (im *importer) newNumberReader(s *sheet.Sheet) *numberReader {
	r := &numberReader{
		mark:     map[string]byte{"point": '.', "comma": ','}[im.Decimal],
		plain:    regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d{1,3})?$`),
		grouped:  regexp.MustCompile(`^[-+]?[1-9]\d{0,2}((,\d{3})+(\.\d*)?|(\.\d{3})+(,\d*)?)$`),
		ordinals: regexp.MustCompile(`(?i)^(?:#|choice ?|rank ?)?(\d+ ?(?:st|nd|rd|th|º|°)?|first|second|third|fourth|fifth|sixth|seventh|eighth|ninth|tenth)(?: choice| preference)?$`),
	}
	if r.mark != 0 {
		return r
	}
	marks := map[byte]bool{}
	for _, row := range s.Rows {
		for _, c := range row {
			text := bare(strings.TrimSuffix(c.Text, "%"))
			if k := strings.LastIndexAny(text, ".,"); k >= 0 && !marks[text[k]] && r.showsMark(text) {
				marks[text[k]] = true
			}
		}
	}
	if marks[','] && !marks['.'] {
		r.mark = ','
	} else if !marks[','] && (marks['.'] || !s.Semicolons) {
		r.mark = '.'
	}
	return r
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
	if !strings.ContainsFunc(text, func(c rune) bool { return c == ' ' || c == '\'' || c > '~' }) {
		return text
	}
	var kept []rune
	runes := []rune(strings.ReplaceAll(strings.TrimSpace(text), "−", "-"))
	for k, c := range runes {
		groups := k+3 < len(runes) && isDigits(string(runes[k+1:k+4])) || k == 0
		if !groups || !strings.ContainsRune(" \u00a0\u202f\u2009'’", c) {
			kept = append(kept, c)
		}
	}
	return string(kept)
}

// numeral returns a number in Go's spelling.
func (r *numberReader) numeral(text string) (string, error) {
	if text = bare(text); isDigits(text) {
		return text, nil
	}
	if !r.grouped.MatchString(text) {
		if !r.plain.MatchString(text) {
			return "", fmt.Errorf("%q is not a number", text)
		}
		return strings.Replace(text, ",", ".", 1), nil
	}
	last := strings.LastIndexAny(text, ".,")
	mark, onlyOne := text[last], strings.IndexAny(text, ".,") == last
	if onlyOne && r.mark == 0 {
		return "", fmt.Errorf("in %q the mark could be decimal or could group thousands; say which with --decimal point or --decimal comma", text)
	}
	if onlyOne && mark != r.mark || !onlyOne && strings.IndexByte(text, mark) < last {
		return strings.ReplaceAll(text, string(mark), ""), nil
	}
	return strings.NewReplacer(".", "", ",", "").Replace(text[:last]) + "." + text[last+1:], nil
}

// number reads a score, a weight or a priority. "50%" is 0.5.
func (r *numberReader) number(text string) (float64, error) {
	text, percent := strings.CutSuffix(text, "%")
	numeral, err := r.numeral(text)
	if err != nil {
		return 0, err
	}
	if percent {
		numeral += "e-2"
	}
	v, err := strconv.ParseFloat(numeral, 64)
	if err != nil || math.Abs(v) > market.MaxWeight {
		return 0, fmt.Errorf("%q is out of range", text)
	}
	if isDigits(strings.TrimLeft(numeral, "+-")) && !decimal.Survives(numeral, v) {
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

// whole reads a capacity or a bound.
func (r *numberReader) whole(text string) (int, error) {
	v, err := r.number(text)
	if err == nil && (v != math.Trunc(v) || v < 0 || v > market.MaxQuota || strings.HasSuffix(text, "%")) {
		err = errors.New(strconv.Quote(text) + " is not a whole number of seats")
	}
	return int(v), err
}

// looksNumeric reports whether a cell is meant as a number, even an ambiguous one.
func (r *numberReader) looksNumeric(c sheet.Cell) bool {
	text := bare(strings.TrimSuffix(c.Text, "%"))
	return isDigits(text) || r.plain.MatchString(text) || r.grouped.MatchString(text) || r.ordinals.MatchString(c.Text)
}
