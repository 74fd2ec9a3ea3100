package importer

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
	"github.com/csm-toolkit/csm/internal/text/textio"
)

// names are the agents of one side, or the values of one attribute.
type names struct {
	kind  string
	list  []string
	exact map[string]int
	loose map[string]int // -1 where several names share a key

	remarks []string // on names that differ only in spelling
}

func newNames(kind string) *names {
	return &names{kind: kind, exact: map[string]int{}, loose: map[string]int{}}
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// canonical undoes what a spreadsheet does to a name that is a number: 1.0 for 1.
func canonical(text string) string {
	for _, zeros := range []string{".0", ",0", ".00", ",00"} {
		if whole, cut := strings.CutSuffix(text, zeros); cut && isDigits(whole) {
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
	return strings.ReplaceAll(strings.ToLower(strings.Join(strings.Fields(norm.NFKC.String(sheet.Tidy(text))), " ")), "’", "'")
}

// define returns the number of a name, and whether it is new.
func (n *names) define(name string) (id int, isNew bool) {
	if id, known := n.exact[name]; known {
		return id, false
	}
	id, key := len(n.list), looseKey(canonical(name))
	n.exact[name], n.list = id, append(n.list, name)
	if twin, taken := n.loose[key]; !taken {
		n.loose[key] = id
	} else if n.loose[key] = -1; twin >= 0 {
		n.remark(fmt.Sprintf("%q and %q count as two %ss", n.list[twin], name, n.kind))
	}
	return id, true
}

func (n *names) remark(text string) {
	if len(n.remarks) < maxProblems && !slices.Contains(n.remarks, text) {
		n.remarks = append(n.remarks, text)
	}
}

// find returns the number of the one name that text can mean, or -1.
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

func (n *names) knows(c sheet.Cell) bool {
	id, _ := n.find(c.Text)
	return id >= 0
}

func (n *names) warn(warn func(string)) {
	for _, remark := range n.remarks {
		warn(remark)
	}
}

// resolve returns the number of the name in a cell, or notes a fault and returns -1.
func (im *importer) resolve(s *sheet.Sheet, c sheet.Cell, n *names) int {
	id, exact := n.find(c.Text)
	switch {
	case c.Text == "":
		im.failf(s, c, "the %s is missing", n.kind)
		return -1
	case id < 0 && len(im.problems) == maxProblems: // the nearest name is costly, and would not be shown
		im.unlisted++
	case id < 0:
		im.failf(s, c, "unknown %s %q%s", n.kind, c.Text, suggest.Hint(c.Text, slices.Values(n.list)))
	case !exact:
		n.remark(fmt.Sprintf("%s: read %q as the %s %q", s.Name, c.Text, n.kind, n.list[id]))
	}
	return id
}

// introduce returns the number of the name in a cell, which it defines if that is new, or notes a fault and returns -1.
func (im *importer) introduce(s *sheet.Sheet, c sheet.Cell, n *names) (id int, isNew bool) {
	if c.Text == "" {
		im.failf(s, c, "the %s is missing", n.kind)
		return -1, false
	}
	// A name of control characters takes six times its length in a market file.
	if len(textio.AppendQuoted(nil, c.Text)) > format.MaxNameLength {
		im.failf(s, c, "the name exceeds the limit of %d bytes", format.MaxNameLength)
		return -1, false
	}
	return n.define(canonical(c.Text))
}

// isBlank reports whether a cell is empty, or holds a word that people and programs put for nothing.
func isBlank(c sheet.Cell) bool {
	return c.Text == "" || len(c.Text) <= 4 && slices.Contains([]string{"-", "--", "–", "—", "n/a", "na", "nan", "none", "null"}, strings.ToLower(c.Text))
}
