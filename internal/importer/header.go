package importer

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/csm-toolkit/csm/internal/sheet"
)

// The words by which columns are known, apart by spaces.
const (
	applicantWords = "applicant student resident candidate pupil participant person doctor"
	instituteWords = "institute institution hospital project school programme program department course university college centre center"
	nameWords      = "name id"
	choiceWords    = "choice pref preference rank ranking option wish pick priority"
	clockWords     = "timestamp time date submitted"
	capacityWords  = "capacity capacities seat place max maximum upper quota size slot cap position spot"
	minWords       = "min minimum lower floor"
)

// words splits a heading such as "StudentID" or "1st choice" into lower-case words and numbers.
func words(heading string) []string {
	var split strings.Builder
	previous := ' '
	for _, c := range heading {
		if unicode.IsUpper(c) && unicode.IsLower(previous) || unicode.IsDigit(c) != unicode.IsDigit(previous) {
			split.WriteByte(' ')
		}
		split.WriteRune(unicode.ToLower(c))
		previous = c
	}
	return strings.FieldsFunc(split.String(), func(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) })
}

func among(word string, vocabularies ...string) bool {
	return slices.ContainsFunc(vocabularies, func(vocabulary string) bool {
		for known := range strings.FieldsSeq(vocabulary) {
			if word == known || word == known+"s" || word == known+"id" {
				return true
			}
		}
		return false
	})
}

// mentions reports whether a heading has a word of one of the vocabularies.
func mentions(c sheet.Cell, vocabularies ...string) bool {
	return slices.ContainsFunc(words(c.Text), func(word string) bool { return among(word, vocabularies...) })
}

// means reports whether a heading says just that, as "Student name" says applicant, and "student 7" does not.
func means(c sheet.Cell, vocabulary string) bool {
	return mentions(c, vocabulary) && !slices.ContainsFunc(words(c.Text), func(word string) bool {
		return !among(word, vocabulary, nameWords, "number no code assigned")
	})
}

// column returns the index of the first heading that means something, or -1.
func column(header sheet.Row, vocabulary string) int {
	return slices.IndexFunc(header, func(c sheet.Cell) bool { return means(c, vocabulary) })
}

// ordinal returns the number in a heading such as "Choice 2", "2nd" or "Second choice", or 0.
func ordinal(heading string) int {
	for _, word := range slices.Backward(words(heading)) {
		if k := slices.Index(strings.Fields("first second third fourth fifth sixth seventh eighth ninth tenth"), word); k >= 0 {
			return k + 1
		}
		if n, err := strconv.Atoi(word); err == nil {
			return n
		}
	}
	return 0
}

// headerRows is how far down a header is looked for.
const headerRows = 20

// findHeader returns the index of the first row near the top that is a header, or -1.
func findHeader(s *sheet.Sheet, isHeader func(sheet.Row) bool) int {
	if s.Headerless {
		return -1
	}
	return slices.IndexFunc(s.Rows[:min(len(s.Rows), headerRows)], isHeader)
}

// below returns the rows under a header, and reports those above it.
func (im *importer) below(s *sheet.Sheet, header int) []sheet.Row {
	for _, row := range s.Rows[:max(header, 0)] {
		im.skipTitle(s, row)
	}
	return s.Rows[header+1:]
}

func (im *importer) skipTitle(s *sheet.Sheet, row sheet.Row) {
	title := row[slices.IndexFunc(row, func(c sheet.Cell) bool { return c.Text != "" })]
	im.warnf(s, "took row %d (%.40q) for a title, and skipped it", title.Row, title.Text)
}

func (im *importer) ignored(heading sheet.Cell) bool {
	return slices.ContainsFunc(im.IgnoreColumns, func(name string) bool { return looseKey(name) == looseKey(heading.Text) })
}

// nameColumn picks, among the first columns of a form export, the one that names the row.
func (im *importer) nameColumn(s *sheet.Sheet, header sheet.Row, rows []sheet.Row, known func(sheet.Cell) bool) int {
	best, most := 0, -1
	for k, heading := range header {
		score := 0
		for _, row := range rows {
			if known(row.At(k)) {
				score += 8
			}
		}
		switch {
		case im.NameColumn != "" && looseKey(heading.Text) == looseKey(im.NameColumn):
			return k
		case im.ignored(heading) || mentions(heading, clockWords):
			continue
		case mentions(heading, "name"):
			score += 3
		case mentions(heading, applicantWords, instituteWords):
			score += 2
		case heading.Text != "":
			score++
		}
		if score > most {
			best, most = k, score
		}
	}
	if best > 0 || len(header) > 1 && s != im.tables.Attributes {
		im.notef("%s: the names are in column %q; --name-column picks another.", s.Name, header[best].Text)
	}
	return best
}

// checkWidth notes a row that goes on past its header, which is how a stray delimiter shows.
func (im *importer) checkWidth(s *sheet.Sheet, header, row sheet.Row) {
	if len(row) > len(header) {
		im.failf(s, row[len(row)-1], "%q stands under no heading; is a comma in this row part of a name or a number?", row[len(row)-1].Text)
	}
}
