package importer

// The text formats of other tools share their tokens, and the way in which they
// write a list. A token is held as a cell, so that names are looked up and
// faults are located as in a table. numbered.go, threesided.go and sections.go
// have the grammars, and readings.go chooses among them.

import (
	"context"
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// FromText reads the text format of another tool, and returns the same as [FromTables].
// If from is empty, the file must show its format beyond doubt. Only PrefLib takes a capacity, which may be empty.
func FromText(ctx context.Context, src format.Source, from Format, capacity string) (*market.Spec, []string, error) {
	content, err := sheet.Content(src.Reader)
	if err != nil {
		return nil, nil, sheet.Locate(src.Name, err)
	}
	text, err := sheet.Text(src, content)
	if err != nil {
		return nil, nil, sheet.Locate(src.Name, err)
	}

	if from == PrefLib || (from == "" && sheet.IsPrefLib(src.Name, text)) {
		s, err := sheet.ReadPrefLib(src.Name, text)
		if err != nil {
			return nil, nil, err
		}
		return fromPrefLib(ctx, s, Options{Capacity: capacity, Warn: src.Warn})
	}
	if capacity != "" {
		return nil, nil, sheet.Locate(src.Name, errors.New("--capacity is for tables and PrefLib files, and this is neither"))
	}

	file := textFile{name: src.Name, lines: tokenise(text), formatGiven: from != ""}
	var r reading
	switch {
	case len(file.lines) == 0:
		r.err = sheet.Locate(src.Name, errors.New("the file is empty"))
	case file.formatGiven:
		r = file.readAs(ctx, from)
	default:
		r = file.readAsAny(ctx)
	}
	if r.err != nil {
		return nil, nil, r.err
	}
	if src.Warn != nil {
		for _, warning := range r.warnings {
			src.Warn(warning)
		}
	}
	return r.spec, r.notes, nil
}

// A textParser reads one text file in one format.
type textParser struct {
	*importer
	file        *sheet.Sheet // has no rows, and serves to name the file in messages
	format      Format
	formatGiven bool // the user has named it
}

// punctuation holds the characters that are tokens by themselves.
const punctuation = "(),;:"

func isPunctuation(c sheet.Cell) bool {
	return len(c.Text) == 1 && strings.ContainsAny(c.Text, punctuation)
}

// tokenise cuts a text into words and punctuation, and returns the lines that have any. A # starts a comment.
func tokenise(text string) []sheet.Row {
	var lines []sheet.Row
	for index, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		var tokens sheet.Row
		start := 0
		for start < len(line) {
			end := start + tokenLength(line[start:])
			token := sheet.Tidy(line[start:end])
			if token != "" {
				tokens = append(tokens, sheet.Cell{Text: token, Row: int32(index + 1), Column: int32(start + 1)})
			}
			start = end
		}
		if tokens != nil {
			lines = append(lines, tokens)
		}
	}
	return lines
}

// tokenLength returns the length in bytes of the word, space or punctuation that a text starts with.
func tokenLength(text string) int {
	end := strings.IndexFunc(text, func(c rune) bool {
		return unicode.IsSpace(c) || strings.ContainsRune(punctuation, c)
	})
	switch {
	case end < 0:
		return len(text)
	case end == 0:
		_, size := utf8.DecodeRuneInString(text)
		return size
	}
	return end
}

// whole reads a count or a quota, or records a fault that says what was expected and returns 0.
func (p textParser) whole(c sheet.Cell, expected string) int {
	n, err := strconv.Atoi(c.Text)
	if err != nil || n < 0 || n > market.MaxQuota {
		p.failf(p.file, c, "expected %s, found %q", expected, c.Text)
		return 0
	}
	return n
}

// declare defines an agent, and reports whether it could.
func (p textParser) declare(c sheet.Cell, side *names) bool {
	id, isNew := p.introduce(p.file, c, side)
	if id >= 0 && !isNew {
		p.failf(p.file, c, "%s %q is defined twice", side.kind, c.Text)
	}
	return isNew
}

// readTextList reads a list such as "a (b c) d", in which round brackets mark a tie and commas mean nothing.
func readTextList[T ~int32](p textParser, tokens []sheet.Cell, side *names) (prefs []T, tied []bool) {
	var open *sheet.Cell // the bracket of the tie that is being read, if any
	tieStart := 0        // the position at which that tie starts
	seen := map[int]bool{}
	for k, c := range tokens {
		if c.Text == "," {
			continue
		}
		switch {
		case c.Text == "(" && open == nil:
			open = &tokens[k]
			tieStart = len(prefs)
		case c.Text == ")" && open != nil:
			open = nil
		case isPunctuation(c):
			p.failf(p.file, c, "unexpected %q", c.Text)
		default:
			id := p.resolveOnce(p.file, c, side, seen)
			if id >= 0 {
				tied = append(tied, open != nil && len(prefs) > tieStart)
				prefs = append(prefs, T(id))
			}
		}
	}
	if open != nil {
		p.failf(p.file, *open, "the bracket is not closed")
	}
	return prefs, tied
}
