package importer

// People spell one name in several ways, so a name is looked up in two steps.
// It is first sought as it is written, and then by a loose key that ignores
// case, spacing and leading zeros. A loose match counts only if it is the one
// name with that key, and the user is told of it. If "Ana" and "bo" are known,
// then "ana" is Ana; if "ANA" is known as well, then "ana" is unknown.
//
// Either step is one look-up in a map. Only the message for an unknown name
// compares it with every known one.

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

// names are the agents of one side, or the values of one attribute. A name's id is its index in list.
type names struct {
	kind  string // what messages call one of them
	list  []string
	exact map[string]int // ids by name
	loose map[string]int // ids by looseKey; -1 where several names share a key

	vocabulary string // the words that head a column of them, if they are agents
	noun       string // the heading that their own table has for them, in any language

	remarks []string // on names that differ only in spelling
}

func newNames(kind string) *names {
	return &names{kind: kind, exact: map[string]int{}, loose: map[string]int{}}
}

// newSide returns the names of one kind of agent.
func newSide(kind, vocabulary string) *names {
	side := newNames(kind)
	side.vocabulary = vocabulary
	return side
}

// canonical undoes what a spreadsheet does to a name that is a number: 1.0 for 1.
func canonical(text string) string {
	for _, zeros := range []string{".0", ",0", ".00", ",00"} {
		whole, cut := strings.CutSuffix(text, zeros)
		if cut && isDigits(whole) {
			return whole
		}
	}
	return text
}

// looseKey ignores case, the width of letters, the spaces and kind of apostrophe within a name, and leading zeros.
func looseKey(text string) string {
	if isDigits(text) {
		return "0" + strings.TrimLeft(text, "0")
	}
	key := norm.NFKC.String(sheet.Tidy(text))
	key = strings.Join(strings.Fields(key), " ")
	key = strings.ToLower(key)
	return strings.ReplaceAll(key, "’", "'")
}

// define returns the id of a name, and whether it is new.
func (n *names) define(name string) (id int, isNew bool) {
	if id, known := n.exact[name]; known {
		return id, false
	}
	id = len(n.list)
	n.list = append(n.list, name)
	n.exact[name] = id

	key := looseKey(canonical(name))
	similar, taken := n.loose[key]
	if !taken {
		n.loose[key] = id
		return id, true
	}
	n.loose[key] = -1
	if similar >= 0 {
		n.remark(fmt.Sprintf("%q and %q count as two %ss", n.list[similar], name, n.kind))
	}
	return id, true
}

// find returns the id of the one name that text can mean, or -1.
func (n *names) find(text string) (id int, exact bool) {
	for _, spelling := range [...]string{text, canonical(text)} {
		if id, known := n.exact[spelling]; known {
			return id, true
		}
	}
	if id, known := n.loose[looseKey(canonical(text))]; known {
		return id, false
	}
	return -1, false
}

// knows reports whether a cell holds one of the names.
func (n *names) knows(c sheet.Cell) bool {
	id, _ := n.find(c.Text)
	return id >= 0
}

// remark keeps a warning for later, so that a spelling that recurs is mentioned once.
func (n *names) remark(text string) {
	if len(n.remarks) < maxListed && !slices.Contains(n.remarks, text) {
		n.remarks = append(n.remarks, text)
	}
}

func (n *names) warnOfSpellings(warn func(string)) {
	for _, remark := range n.remarks {
		warn(remark)
	}
}

// resolve returns the id of the name in a cell, or records a fault and returns -1.
func (im *importer) resolve(s *sheet.Sheet, c sheet.Cell, n *names) int {
	if c.Text == "" {
		im.failf(s, c, "the %s is missing", n.kind)
		return -1
	}
	id, exact := n.find(c.Text)
	switch {
	case id < 0 && len(im.faults) == maxListed:
		// The nearest name is costly to find, and would not be shown.
		im.unlistedFaults++
	case id < 0:
		im.failf(s, c, "unknown %s %q%s", n.kind, c.Text, suggest.Hint(c.Text, slices.Values(n.list)))
	case !exact:
		n.remark(fmt.Sprintf("%s: read %q as the %s %q", s.Name, c.Text, n.kind, n.list[id]))
	}
	return id
}

// introduce returns the id of the name in a cell, which it defines if that is
// new. If the cell cannot be a name, it records a fault and returns -1.
func (im *importer) introduce(s *sheet.Sheet, c sheet.Cell, n *names) (id int, isNew bool) {
	if c.Text == "" {
		im.failf(s, c, "the %s is missing", n.kind)
		return -1, false
	}
	// The limit is on the name as a market file has it, where a control character takes six bytes.
	if len(textio.AppendQuoted(nil, c.Text)) > format.MaxNameLength {
		im.failf(s, c, "%w", failure.Limitf("the name exceeds the limit of %d bytes", format.MaxNameLength))
		return -1, false
	}
	return n.define(canonical(c.Text))
}

// once adds the id of the name in a cell to seen, and returns it. If it was
// there already, once records a fault and returns -1. An id of -1 passes through.
func (im *importer) once(s *sheet.Sheet, c sheet.Cell, id int, seen map[int]bool) int {
	if id >= 0 && seen[id] {
		im.failf(s, c, "%q appears a second time; keep the one that counts", c.Text)
		return -1
	}
	seen[id] = true
	return id
}

// resolveOnce is resolve for a name that may not be repeated.
func (im *importer) resolveOnce(s *sheet.Sheet, c sheet.Cell, n *names, seen map[int]bool) int {
	id := im.resolve(s, c, n)
	return im.once(s, c, id, seen)
}

// applicantTest returns a test for an applicant's name. Until the applicants
// are defined, it goes by what the other tables mention.
func (im *importer) applicantTest() func(sheet.Cell) bool {
	if len(im.applicants.list) > 0 {
		return im.applicants.knows
	}
	if im.mentioned == nil {
		im.mentioned = mentionedIn(im.tables.InstitutePrefs, im.tables.GroupPrefs, im.tables.Attributes)
	}
	return im.mentioned
}

// mentionedIn returns a test of whether a cell's text stands anywhere in some tables, which may be nil.
func mentionedIn(tables ...*sheet.Sheet) func(sheet.Cell) bool {
	mentioned := map[string]bool{}
	for _, s := range tables {
		if s == nil {
			continue
		}
		for _, row := range s.Rows {
			for _, c := range row {
				mentioned[canonical(c.Text)] = true
				// A form writes a whole ranking into one cell.
				for part := range strings.SplitSeq(c.Text, ";") {
					mentioned[canonical(strings.TrimSpace(part))] = true
				}
			}
		}
	}
	return func(c sheet.Cell) bool {
		return c.Text != "" && mentioned[canonical(c.Text)]
	}
}
