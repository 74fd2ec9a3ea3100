package sheet

// PrefLib's ordinal files (.soc, .soi, .toc and .toi) number the alternatives,
// and write each list once, after the count of the voters who have it. Braces
// mark a tie. The header has an old style and a new one:
//
//	# NUMBER ALTERNATIVES: 2        2
//	# NUMBER VOTERS: 3              1,Oak
//	# ALTERNATIVE NAME 1: Oak       2,Elm
//	# ALTERNATIVE NAME 2: Elm       3,3,2       voters, sum of the counts, lists
//	2: 2,1                          2,2,1
//	1: {1,2}                        1,{1,2}
//
// Either becomes a table of lists, with the voters numbered from 1:
//
//	1 | 2 | 1
//	2 | 2 | 1
//	3 | 1 | 2 (tied)

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/failure"
)

// maxPrefLibAgents bounds the voters, and the alternatives. A count of a few bytes
// can ask for any number of them, and a million short lists take about 1.5 GB to import.
const maxPrefLibAgents = 1_000_000

// The keys of the new header that matter here.
const (
	keyType         = "DATA TYPE"
	keyAlternatives = "NUMBER ALTERNATIVES"
	keyVoters       = "NUMBER VOTERS"
	keyName         = "ALTERNATIVE NAME " // a number follows
)

// An Alternative is what the voters of a PrefLib file rank. The cells hold its Number.
type Alternative struct {
	Number string
	Name   string // empty if the file gives none
}

// A prefLibHeader is what a file says before its lists.
type prefLibHeader struct {
	alternatives, voters int            // or -1, if the file does not say
	names                map[int]string // by the alternative's number
	length               int            // in lines
	separator            string         // between a count and its list
}

// An order is one line of the body.
type order struct {
	count   int
	choices Row
	start   Cell
}

// IsPrefLib reports whether a file starts with a header of PrefLib, or has one of its extensions.
func IsPrefLib(name, text string) bool {
	if isOrdinalType(strings.TrimPrefix(extension(name), ".")) {
		return true
	}
	for line := range strings.Lines(text) {
		line = Tidy(line)
		if line == "" {
			continue
		}
		if !strings.HasPrefix(line, "#") {
			_, isOld := oldPrefLibHeader(text)
			return isOld
		}
		key, value := metadata(line)
		isOrdinal := key == keyType && isOrdinalType(value)
		if isOrdinal || key == keyAlternatives || strings.HasPrefix(key, keyName) {
			return true
		}
	}
	return false
}

func isOrdinalType(word string) bool {
	return slices.Contains([]string{"soc", "soi", "toc", "toi"}, strings.ToLower(word))
}

// ReadPrefLib reads a text as [Read] does a file that it knows for PrefLib's.
func ReadPrefLib(name, text string) (*Sheet, error) {
	s := &Sheet{Name: name}
	if err := s.readPrefLib(text); err != nil {
		return nil, Locate(name, err)
	}
	return s, nil
}

func (s *Sheet) readPrefLib(text string) error {
	s.Form = "the format of PrefLib"
	s.Headerless = true

	lines := strings.Split(text, "\n")
	header, isOld := oldPrefLibHeader(text)
	if !isOld {
		var err error
		header, err = s.newPrefLibHeader(lines)
		if err != nil {
			return err
		}
	}
	if err := header.addUnnamed(); err != nil {
		return err
	}
	orders, err := s.readOrders(lines, header)
	if err != nil {
		return err
	}

	for _, number := range slices.Sorted(maps.Keys(header.names)) {
		s.Alternatives = append(s.Alternatives, Alternative{Number: strconv.Itoa(number), Name: header.names[number]})
	}
	for _, o := range orders {
		for range o.count {
			voter := o.start
			voter.Text = strconv.Itoa(len(s.Rows) + 1)
			s.Rows = append(s.Rows, slices.Concat(Row{voter}, o.choices))
		}
	}
	return nil
}

// metadata cuts "# KEY: value" in two.
func metadata(line string) (key, value string) {
	key, value, _ = strings.Cut(strings.TrimPrefix(line, "#"), ":")
	return strings.ToUpper(Tidy(key)), Tidy(value)
}

// natural returns the whole number in a text, or -1.
func natural(text string) int {
	n, err := strconv.Atoi(Tidy(text))
	if err != nil || n < 0 {
		return -1
	}
	return n
}

// newPrefLibHeader reads the lines at the top that start with "#".
func (s *Sheet) newPrefLibHeader(lines []string) (prefLibHeader, error) {
	header := prefLibHeader{alternatives: -1, voters: -1, names: map[int]string{}, separator: ":"}
	for k, line := range lines {
		line = Tidy(line)
		if line != "" && !strings.HasPrefix(line, "#") {
			break
		}
		header.length++
		if err := header.set(metadata(line)); err != nil {
			return header, s.Errorf(Cell{Row: int32(k + 1), Column: 1}, "%w", err)
		}
	}
	return header, nil
}

// set takes in one line of the new header, unless its key is of no use here.
func (h *prefLibHeader) set(key, value string) error {
	switch {
	case key == keyType && !isOrdinalType(value):
		return fmt.Errorf("of PrefLib's types, only soc, soi, toc and toi can be read, and this is %.20q", value)
	case (key == keyAlternatives || key == keyVoters) && natural(value) < 0:
		return fmt.Errorf("expected a count, found %.20q", value)
	case key == keyAlternatives:
		h.alternatives = natural(value)
	case key == keyVoters:
		h.voters = natural(value)
	case strings.HasPrefix(key, keyName):
		number := natural(strings.TrimPrefix(key, keyName))
		_, repeated := h.names[number]
		if number < 0 || repeated {
			return errors.New("each name of an alternative needs a number of its own")
		}
		h.names[number] = shorten(value)
	}
	return nil
}

// oldPrefLibHeader reads the old header, and reports whether the text has one.
func oldPrefLibHeader(text string) (prefLibHeader, bool) {
	first, rest, _ := strings.Cut(text, "\n")
	header := prefLibHeader{alternatives: natural(first), names: map[int]string{}, separator: ","}
	if header.alternatives < 1 {
		return header, false
	}
	hasWords := false
	for k := range header.alternatives {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		number, name, found := strings.Cut(line, ",")
		if !found || natural(number) != k+1 {
			return header, false
		}
		header.names[k+1] = shorten(Tidy(name))
		hasWords = hasWords || strings.Trim(Tidy(name), "0123456789,() ") != ""
	}

	line, rest, _ := strings.Cut(rest, "\n")
	totals := strings.Split(line, ",")
	if len(totals) != 3 || slices.ContainsFunc(totals, func(total string) bool { return natural(total) < 0 }) {
		return header, false
	}
	header.voters = natural(totals[1])
	header.length = header.alternatives + 2

	// Without words, the lines could be those of a one-to-one market with commas, so the totals must fit too.
	lists := strings.Count(strings.TrimSpace(rest), "\n") + 1
	totalsFit := natural(totals[0]) == header.voters && natural(totals[2]) == lists && lists <= header.voters
	return header, hasWords || totalsFit
}

// addUnnamed enters the alternatives that the header counts but does not name.
func (h *prefLibHeader) addUnnamed() error {
	if h.alternatives > maxPrefLibAgents {
		return failure.Limitf("the file exceeds the limit of %d alternatives", maxPrefLibAgents)
	}
	if h.alternatives < 0 || len(h.names) == h.alternatives {
		return nil
	}
	for number := 1; number <= h.alternatives; number++ {
		if _, named := h.names[number]; !named {
			h.names[number] = ""
		}
	}
	if len(h.names) > h.alternatives {
		return fmt.Errorf("the header announces %d alternatives, but names others", h.alternatives)
	}
	return nil
}

// readOrders reads the body, and checks its counts against the limits before any is expanded.
func (s *Sheet) readOrders(lines []string, header prefLibHeader) ([]order, error) {
	var orders []order
	voters := 0
	for k := header.length; k < len(lines); k++ {
		line := Tidy(lines[k])
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		o, err := s.readOrder(line, int32(k+1), header)
		if err != nil {
			return nil, err
		}
		if o.count > maxPrefLibAgents-voters {
			return nil, failure.Limitf("the counts exceed the limit of %d voters", maxPrefLibAgents)
		}
		voters += o.count
		if err := s.countCells(o.count * (1 + len(o.choices))); err != nil {
			return nil, err
		}
		orders = append(orders, o)
	}
	if header.voters >= 0 && voters != header.voters {
		return nil, fmt.Errorf("the header announces %d voters, but the counts add up to %d", header.voters, voters)
	}
	if voters == 0 || len(header.names) == 0 {
		return nil, errors.New("no voter in this PrefLib file has a list")
	}
	return orders, nil
}

// readOrder reads a line such as "2: 3,{1,2},4". The count is in column 1, and each choice has a column.
func (s *Sheet) readOrder(line string, row int32, header prefLibHeader) (order, error) {
	count, list, _ := strings.Cut(line, header.separator)
	o := order{count: natural(count), start: Cell{Row: row, Column: 1}}
	if o.count < 0 {
		return o, s.Errorf(o.start, "expected a count of voters, %q and a list, as in PrefLib's files",
			header.separator)
	}
	if Tidy(list) == "" {
		return o, nil
	}

	inTie := false
	cell := o.start
	for entry := range strings.SplitSeq(list, ",") {
		cell.Column++
		cell.Tied = inTie
		text, opens := strings.CutPrefix(Tidy(entry), "{")
		text, closes := strings.CutSuffix(text, "}")
		if (opens && inTie) || (closes && !opens && !inTie) {
			return o, s.Errorf(cell, "the braces do not pair up")
		}
		inTie = (inTie || opens) && !closes
		if opens && closes && Tidy(text) == "" {
			continue
		}
		number := natural(text)
		if !header.admit(number) {
			return o, s.Errorf(cell, "expected the number of an alternative, found %.20q", text)
		}
		cell.Text = strconv.Itoa(number)
		o.choices = append(o.choices, cell)
	}
	if inTie {
		return o, s.Errorf(cell, "the brace is not closed")
	}
	return o, nil
}

// admit reports whether a number is an alternative's. If the header does not count them, it enters a new one.
func (h *prefLibHeader) admit(number int) bool {
	if _, known := h.names[number]; known {
		return true
	}
	if number < 0 || h.alternatives >= 0 {
		return false
	}
	h.names[number] = ""
	return true
}
