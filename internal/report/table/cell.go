package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// floatDigits is how many significant digits a float64 is written with: few
// enough to hide rounding, so that 0.1 + 0.2 reads 0.3.
const floatDigits = 10

// formatCell returns a cell as text. Only a string can hold what a user wrote, so only that is escaped.
func formatCell(cell any, escape func(string) string) string {
	switch v := cell.(type) {
	case nil:
		return ""
	case string:
		return escape(v)
	case int:
		return strconv.Itoa(v)
	case bool:
		if v {
			return "yes"
		}
		return "no"
	case float64:
		return formatFloat(v)
	default:
		return fmt.Sprint(v)
	}
}

// formatFloat rounds, but never before the point while a float64 holds those digits.
func formatFloat(v float64) string {
	const wholeFrom = 1e9
	const wholeBelow = 1e15
	if size := math.Abs(v); wholeFrom <= size && size < wholeBelow {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', floatDigits, 64)
}

func formatRow(row []any, escape func(string) string) []string {
	texts := make([]string, len(row))
	for k, cell := range row {
		texts[k] = formatCell(cell, escape)
	}
	return texts
}

func (t Table) formatHeader(escape func(string) string) []string {
	texts := make([]string, len(t.Header))
	for k, name := range t.Header {
		texts[k] = escape(name)
	}
	return texts
}

// Visible writes control characters as escapes, so that a name cannot break a line or steer a terminal.
func Visible(text string) string {
	if !strings.ContainsFunc(text, isHidden) {
		return text
	}
	var visible strings.Builder
	for _, c := range text {
		if isHidden(c) {
			quoted := strconv.QuoteRuneToASCII(c)
			visible.WriteString(strings.Trim(quoted, "'"))
		} else {
			visible.WriteRune(c)
		}
	}
	return visible.String()
}

// isHidden reports whether c acts on the text around it: it is a control
// character, changes the direction of writing, or ends a line or a paragraph.
// So are the code points that are no character, such as U+FFFE, which XML forbids.
func isHidden(c rune) bool {
	if c <= unicode.MaxLatin1 {
		return unicode.IsControl(c)
	}
	return unicode.In(c, unicode.Bidi_Control, unicode.Zl, unicode.Zp, unicode.Noncharacter_Code_Point)
}

// width returns how many columns of a terminal a visible text takes. Most text
// is ASCII, which needs no look-up.
func width(text string) int {
	beyondASCII := func(c rune) bool { return c > '~' }
	if strings.ContainsFunc(text, beyondASCII) {
		return twwidth.Width(text)
	}
	return len(text)
}
