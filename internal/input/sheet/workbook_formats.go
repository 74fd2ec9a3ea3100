package sheet

// A workbook stores a number, and its format says what the author sees. A format
// may round the number or put words beside it, which changes nothing here. But it
// alone shows that the number is a date, a truth value, a share or a code:
//
//	stored    format          text
//	2.345     0.00            2.345
//	12        0 "seats/year"  12
//	0.5       # ?/?           0.5
//	7         000             007
//	7         "S-"000         S-007
//	45292.75  d/m/yy h:mm     2024-01-01 18:00:00
//	0.125     0%              0.125, or with percents 12.5%

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/xuri/excelize/v2"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
)

// A formatKind is what a format makes of a number.
type formatKind uint8

const (
	plainFormat    formatKind = iota
	percentFormat             // it shows a hundred times the number
	codeFormat                // it sets digits after a hyphen or the like, as in 000-0000
	dateFormat                // a day
	dateTimeFormat            // a day and a time
	timeFormat                // a time of day
	durationFormat            // hours that may pass 24
	isoDateFormat             // the cell stores its date as text, and not as a number
)

// A cellFormat is all that is needed to read one cell's number.
type cellFormat struct {
	kind     formatKind
	from1904 bool // the workbook counts its days from 1904, and not from 1900
}

// cellFormats returns the formats of the numbers on a sheet, except the plain ones.
func cellFormats(ctx context.Context, book *excelize.File, name string) (map[address]cellFormat, error) {
	file, err := sheetPath(book, name)
	if err != nil {
		return nil, err
	}
	kinds := styleKinds(book)
	if len(kinds) == 0 {
		return nil, nil // That spares a pass over the sheet.
	}
	properties := book.WorkBook.WorkbookPr
	from1904 := properties != nil && properties.Date1904
	formats := map[address]cellFormat{}
	err = eachCell(ctx, part(book, file), func(c *storedCell) {
		kind := kinds[c.Style]
		switch {
		case c.Value == nil || kind == plainFormat:
		case c.Type == "d":
			formats[c.at] = cellFormat{kind: isoDateFormat}
		case c.holdsNumber():
			formats[c.at] = cellFormat{kind: kind, from1904: from1904}
		}
	})
	return formats, err
}

// styleKinds returns the kinds of the workbook's styles by their indices, except the plain ones.
func styleKinds(book *excelize.File) map[int]formatKind {
	if book.Styles == nil || book.Styles.CellXfs == nil {
		return nil
	}
	custom := map[int]formatKind{}
	if book.Styles.NumFmts != nil {
		for _, format := range book.Styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = kindOfCode(format.FormatCode)
		}
	}
	kinds := map[int]formatKind{}
	for k, style := range book.Styles.CellXfs.Xf {
		if style.NumFmtID == nil {
			continue
		}
		kind, isCustom := custom[*style.NumFmtID]
		if !isCustom {
			kind = builtInKind(*style.NumFmtID)
		}
		if kind != plainFormat {
			kinds[k] = kind
		}
	}
	return kinds
}

// builtInKind returns the kind of a format that a workbook gives by its number
// alone. Those from 27 to 36 and from 50 on belong to East Asian and Thai locales.
func builtInKind(id int) formatKind {
	between := func(first, last int) bool { return first <= id && id <= last }
	switch {
	case between(9, 10):
		return percentFormat
	case id == 22:
		return dateTimeFormat
	case id == 46:
		return durationFormat
	case between(18, 21), between(32, 33), between(45, 47):
		return timeFormat
	case between(14, 17), between(27, 36), between(50, 58), between(71, 81):
		return dateFormat
	}
	return plainFormat
}

var (
	// literalPattern finds what a format does not interpret: quoted text, an escaped
	// character, one that sets a width or a filling, and a colour, condition or locale in brackets.
	literalPattern = regexp.MustCompile(`"[^"]*"|\\.|[_*].|\[[^\]]*\]`)
	elapsedPattern = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	// secondsPattern finds the only digits that a time may have, which are those of a part of a second.
	secondsPattern = regexp.MustCompile(`s[.,]0+`)
	// joinedPattern finds a separator between a word or a digit and a digit, in the first section.
	joinedPattern = regexp.MustCompile(`^[^;]*([x0#]-[0#]|0:0)`)
)

// kindOfCode returns the kind of a format such as `0.0 "days"` or `[$-409]d-mmm-yy;@`.
func kindOfCode(code string) formatKind {
	bare := literalPattern.ReplaceAllStringFunc(strings.ToLower(code), maskLiteral)
	bare = strings.ReplaceAll(bare, "general", "#")
	bare = secondsPattern.ReplaceAllString(bare, "s")

	hasDigits := strings.ContainsAny(bare, "0#?")
	hasTime := strings.ContainsAny(bare, "hs")
	// An "m" is a month, unless hours or seconds make it a minute.
	hasDay := strings.ContainsAny(bare, "yd") || (strings.Contains(bare, "m") && !hasTime)
	switch {
	case strings.Contains(bare, "%"):
		return percentFormat
	case hasDigits && joinedPattern.MatchString(bare):
		return codeFormat
	case hasDigits:
		return plainFormat
	case strings.Contains(bare, "["):
		return durationFormat
	case hasDay && hasTime:
		return dateTimeFormat
	case hasDay:
		return dateFormat
	case hasTime:
		return timeFormat
	}
	return plainFormat
}

// maskLiteral rewrites a match of literalPattern so that none of it passes for a symbol of the
// format. A letter or a digit becomes "x", and a slash, which is no fraction's here, becomes "-".
func maskLiteral(literal string) string {
	if elapsedPattern.MatchString(literal) {
		return literal
	}
	if literal[0] != '"' && literal[0] != '\\' {
		return ""
	}
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return 'x'
		case r == '-' || r == '/':
			return '-'
		case r == ':':
			return r
		}
		return ' '
	}, strings.TrimSuffix(literal[1:], `"`))
}

// text returns the text of a cell, given its value as it is stored and as it is shown.
func (f cellFormat) text(stored, shown string, percents bool) string {
	if f.kind == isoDateFormat {
		return isoDateText(stored)
	}
	if stored == shown && f.kind == plainFormat {
		return stored
	}
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil || math.IsInf(value, 0) || math.IsNaN(value) {
		return stored
	}
	switch {
	case f.kind >= dateFormat:
		return f.dateText(stored, value)
	case percents && f.kind == percentFormat && strings.Contains(shown, "%"):
		share := decimal.Rat(value)
		percentage := share.Mul(share, big.NewRat(100, 1))
		return decimal.String(percentage) + "%"
	case percents && strings.HasSuffix(shown, "%"):
		// The sign is only text, as in 0"%", so the number is the percentage itself.
		return stored + "%"
	case f.kind == codeFormat && value >= 0 && value == math.Trunc(value):
		return shown
	case shownSaysMore(shown, value):
		return shown
	}
	return stored
}

// shownSaysMore reports whether a cell shows a truth value, or its exact number, perhaps with leading zeros.
func shownSaysMore(shown string, stored float64) bool {
	if shown == "TRUE" || shown == "FALSE" {
		return true
	}
	number, err := strconv.ParseFloat(shown, 64)
	return err == nil && number == stored && !strings.ContainsAny(shown, "eE")
}

// dateText writes a count of days as a date, a time or both, to the nearest
// second. It keeps a day or a time that the format hides, so that the texts sort as the numbers do.
func (f cellFormat) dateText(stored string, days float64) string {
	const (
		secondsInDay = 24 * 60 * 60
		year10000    = 2_958_466 // No spreadsheet shows a date from this day on.
		march1900    = 61        // Spreadsheets count a 29 February before it, which never was.
	)
	if days < 0 || days >= year10000 {
		return stored
	}
	seconds := int64(math.Round(days * secondsInDay))
	if f.kind == durationFormat || (f.kind == timeFormat && seconds < secondsInDay) {
		return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
	}
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if f.from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if days < march1900 {
		epoch = epoch.AddDate(0, 0, 1)
	}
	moment := time.Unix(epoch.Unix()+seconds, 0).UTC()
	if f.kind == dateFormat && seconds%secondsInDay == 0 {
		return moment.Format(time.DateOnly)
	}
	return moment.Format(time.DateTime)
}

// isoDateText brings a date that is stored as text into the form of the others.
func isoDateText(stored string) string {
	moment, err := time.Parse("2006-01-02T15:04:05", strings.TrimSuffix(stored, "Z"))
	if err != nil {
		return stored
	}
	return moment.Round(time.Second).Format(time.DateTime)
}
