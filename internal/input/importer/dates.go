package importer

// A priority needs only the order of some dates. So a column is read in each way
// round that its dates allow, and the user is asked only if two of those ways
// order it differently. "3/2/26" and "3/4/26" are in that order either way, and
// beside "3/14/26" the month must come first. But "3/2/26" and "2/4/26" need
// --date-order. For n dates this takes O(n log n) time.

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// The patterns apply to a text in lower case, with single spaces.
const (
	// datePattern has three parts, any weekday before them, and then the rest of the text.
	datePattern = `^(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?` +
		`(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/]|\. ?| )` +
		`(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/]|\. ?|,? )` +
		`(\d{1,4})\.?(?:(?:t|,? (?:at )?)(.+))?$`

	// clockPattern has the hour, minute, second, its fraction, "a" or "p", a zone's name, and an offset in three parts.
	clockPattern = `^(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?: ?([ap])\.? ?m\.?)?` +
		`(?: ?([a-z]{1,5}))?(?: ?([-+])(\d{1,2})(?::?(\d\d))?)?$`

	// firstShortYear is the earliest year that two digits can mean. A priority
	// goes by the past, so the century from then on takes in births as well as forms.
	firstShortYear = 1940

	monthNames = "january february march april may june july august september october november december"
)

// The ways round that a date can be, as --date-order names them.
const (
	dayFirst   = "day-first"
	monthFirst = "month-first"
	yearFirst  = "year-first"
)

// A moment is a date, a time of day, or both.
type moment struct {
	parts []string      // the date's three, as they are written; nil for a time alone
	clock time.Duration // since midnight, less any known offset from UTC
	zone  string        // "utc" if the offset is known, and else the zone's name, if any
}

type dateReader struct {
	date, clock *regexp.Regexp
}

func newDateReader() dateReader {
	return dateReader{date: regexp.MustCompile(datePattern), clock: regexp.MustCompile(clockPattern)}
}

// plainDate evens out case and spaces. Forms put a narrow space before "AM".
func plainDate(text string) string {
	return strings.ToLower(strings.Join(strings.Fields(strings.ReplaceAll(text, "−", "-")), " "))
}

// mostlyDates reports whether more than half of the cells are meant as dates or times, even impossible ones.
func (r dateReader) mostlyDates(cells []sheet.Cell) bool {
	dates := 0
	for _, c := range cells {
		text := plainDate(c.Text)
		if r.date.MatchString(text) || r.clock.MatchString(text) {
			dates++
		}
	}
	return 2*dates > len(cells)
}

// moment reads all of a text but the way round that its date is.
func (r dateReader) moment(text string) (moment, error) {
	var m moment
	rest := plainDate(text)
	if date := r.date.FindStringSubmatch(rest); date != nil {
		m.parts = date[1:4]
		rest = date[4]
	}
	if m.parts != nil && rest == "" {
		return m, nil
	}
	clock := r.clock.FindStringSubmatch(rest)
	if clock == nil {
		return m, fmt.Errorf("%q is not a date or a time, such as 2026-03-02 09:14", text)
	}
	sinceMidnight, ok := timeOfDay(clock[1:6])
	if !ok {
		return m, fmt.Errorf("%q has an impossible time of day", text)
	}
	offset, zone, err := zoneOffset(clock[6:])
	if err != nil {
		return m, fmt.Errorf("in %q %w", text, err)
	}
	m.clock = sinceMidnight - offset
	m.zone = zone
	return m, nil
}

// datePart returns the value of a few digits, and 0 for a part that is absent or a word.
func datePart(text string) int {
	value, err := strconv.Atoi(text)
	if err != nil {
		return 0
	}
	return value
}

// timeOfDay takes the first five parts of clockPattern, and reports whether a clock can show them.
func timeOfDay(parts []string) (time.Duration, bool) {
	hour := datePart(parts[0])
	minute := datePart(parts[1])
	second := datePart(parts[2])
	nanosecond := datePart((parts[3] + "000000000")[:9])
	half := parts[4]
	if hour > 23 || minute > 59 || second > 59 || (half != "" && hour > 12) {
		return 0, false
	}
	if half != "" {
		hour %= 12
	}
	if half == "p" {
		hour += 12
	}
	seconds := (hour*60+minute)*60 + second
	return time.Duration(seconds)*time.Second + time.Duration(nanosecond), true
}

// zoneOffset takes the last four parts of clockPattern. Its zone is as that of a moment.
func zoneOffset(parts []string) (offset time.Duration, zone string, err error) {
	name := parts[0]
	sign := parts[1]
	base, known := zoneHours(name)
	if sign == "" && !known {
		return 0, name, nil
	}
	if sign == "" {
		return time.Duration(base) * time.Hour, "utc", nil
	}

	// No place on Earth is further than this from UTC.
	const maxHours = 14
	hours := datePart(parts[2])
	minutes := datePart(parts[3])
	fromUTC := name == "" || (known && base == 0)
	if !fromUTC || hours > maxHours || minutes > 59 {
		return 0, "", errors.New("the time zone is not one such as GMT+1 or -05:00")
	}
	offset = time.Duration(hours*60+minutes) * time.Minute
	if sign == "-" {
		offset = -offset
	}
	return offset, "utc", nil
}

// zoneHours returns how far a named zone is ahead of UTC. It omits names with several meanings, such as CST and IST.
func zoneHours(name string) (hours int, known bool) {
	switch name {
	case "z", "utc", "gmt", "wet":
		return 0, true
	case "cet", "west":
		return 1, true
	case "cest", "eet":
		return 2, true
	case "eest":
		return 3, true
	case "edt":
		return -4, true
	case "est":
		return -5, true
	case "mdt":
		return -6, true
	case "mst", "pdt":
		return -7, true
	case "pst":
		return -8, true
	}
	return 0, false
}

// monthNumber reads a month's number, or its English name or the start of that. It returns 0 for any other word.
func monthNumber(text string) int {
	if isDigits(text) {
		return datePart(text)
	}
	startsSo := func(name string) bool { return strings.HasPrefix(name, text) }
	return 1 + slices.IndexFunc(strings.Fields(monthNames), startsSo)
}

// arranged returns the parts of the date, taken one way round unless the date itself shows another.
func (m moment) arranged(order string) (year, month, day string) {
	p := m.parts
	switch {
	case !isDigits(p[0]):
		return p[2], p[0], p[1]
	case len(p[0]) > 2 || order == yearFirst:
		return p[0], p[1], p[2]
	case !isDigits(p[1]) || order == dayFirst:
		return p[2], p[1], p[0]
	}
	return p[2], p[0], p[1]
}

// instant returns the moment with its date taken one way round, and reports whether there is such a day.
func (m moment) instant(order string) (time.Time, bool) {
	if m.parts == nil {
		return time.Time{}.Add(m.clock), true
	}
	yearText, monthText, dayText := m.arranged(order)
	year := datePart(yearText)
	if len(yearText) == 2 {
		year = firstShortYear + (year+100-firstShortYear%100)%100
	}
	month := time.Month(monthNumber(monthText))
	day := datePart(dayText)

	// The calendar carries a day or a month too many into the next, which gives it away.
	date := time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
	exists := date.Month() == month && date.Day() == day && (len(yearText) == 2 || len(yearText) == 4)
	return date.Add(m.clock), exists
}

// A dateReading is a column of dates, taken one way round.
type dateReading struct {
	order      string
	instants   []time.Time
	impossible []int // the indices of the dates that do not exist this way round
}

func readingOf(moments []moment, order string) dateReading {
	reading := dateReading{order: order}
	for k, m := range moments {
		instant, exists := m.instant(order)
		reading.instants = append(reading.instants, instant)
		if !exists {
			reading.impossible = append(reading.impossible, k)
		}
	}
	return reading
}

// positions returns how many instants are earlier than each. A float64 could not hold an instant itself exactly.
func (r dateReading) positions() []float64 {
	sorted := slices.SortedFunc(slices.Values(r.instants), time.Time.Compare)
	positions := make([]float64, len(sorted))
	for k, instant := range r.instants {
		earlier, _ := slices.BinarySearchFunc(sorted, instant, time.Time.Compare)
		positions[k] = float64(earlier)
	}
	return positions
}

// readDates returns a number for each of some cells that rises with its date, or records a fault.
func (im *importer) readDates(s *sheet.Sheet, r dateReader, cells []sheet.Cell) []float64 {
	moments, ok := im.readMoments(s, r, cells)
	if !ok {
		return nil
	}
	var readings []dateReading
	for _, order := range im.dateOrders(cells) {
		readings = append(readings, readingOf(moments, order))
	}

	// If no way round fits every date, the one that fits most shows best which cells are wrong.
	slices.SortStableFunc(readings, func(a, b dateReading) int {
		return cmp.Compare(len(a.impossible), len(b.impossible))
	})
	best := readings[0]
	for _, k := range best.impossible {
		im.failf(s, cells[k], "the priority: there is no date %q, in a column that is read %s", cells[k].Text, best.order)
	}
	if len(best.impossible) > 0 {
		return nil
	}

	positions := best.positions()
	for _, other := range readings[1:] {
		if len(other.impossible) > 0 || slices.Equal(positions, other.positions()) {
			continue
		}
		k := 0
		for best.instants[k].Equal(other.instants[k]) {
			k++
		}
		im.failf(s, cells[k], "%q could be %s or %s, and that changes who comes first; "+
			"say --date-order %s or --date-order %s", cells[k].Text,
			moments[k].spelt(best.order), moments[k].spelt(other.order), best.order, other.order)
		return nil
	}
	if len(readings) > 1 && len(readings[1].impossible) > 0 {
		im.notef("The dates are read %s, as some do not exist otherwise.", best.order)
	}
	return positions
}

// spelt writes a date that exists in a way that nobody can misread.
func (m moment) spelt(order string) string {
	m.clock = 0
	date, _ := m.instant(order)
	return date.Format("2 January 2006")
}

// dateOrders returns the ways round that a column may be. A year of two digits
// is taken to come first only between hyphens, as a short form of 2026-03-02.
func (im *importer) dateOrders(cells []sheet.Cell) []string {
	if im.DateOrder != "" {
		return []string{im.DateOrder}
	}
	short := regexp.MustCompile(`^\d\d-\d\d-\d\d(\D|$)`)
	if slices.ContainsFunc(cells, func(c sheet.Cell) bool { return short.MatchString(c.Text) }) {
		return []string{dayFirst, monthFirst, yearFirst}
	}
	return []string{dayFirst, monthFirst}
}

// readMoments reads some cells, and reports whether all of them are moments that can be compared.
func (im *importer) readMoments(s *sheet.Sheet, r dateReader, cells []sheet.Cell) ([]moment, bool) {
	var moments []moment
	for _, c := range cells {
		m, err := r.moment(c.Text)
		if err != nil {
			im.failf(s, c, "the priority: %w", err)
			continue
		}
		moments = append(moments, m)
	}
	if len(moments) < len(cells) {
		return nil, false
	}
	for k, m := range moments {
		if (m.parts == nil) != (moments[0].parts == nil) {
			im.failf(s, cells[k], "%q cannot be compared with %q, as only one has a date", cells[k].Text, cells[0].Text)
			return nil, false
		}
		if m.zone != moments[0].zone {
			im.failf(s, cells[k], "%q cannot be compared with %q; give every time an offset such as GMT+1, or none",
				cells[k].Text, cells[0].Text)
			return nil, false
		}
	}
	return moments, true
}
