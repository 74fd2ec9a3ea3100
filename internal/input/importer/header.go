package importer

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// The words by which columns are known, apart by spaces.
const (
	applicantWords = "applicant student resident candidate pupil participant person doctor"
	instituteWords = "institute institution hospital project school programme program department course university college centre center"
	nameWords      = "name id"
	choiceWords    = "choice pref preference rank ranking option wish pick priority preferred favourite favorite"
	clockWords     = "timestamp time date submitted"
	capacityWords  = "capacity capacities seat place max maximum upper quota size slot cap position spot"
	minWords       = "min minimum lower"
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

// ordinal returns the number in a heading such as "Choice 2", "2nd (3 points)" or "Your top 3 [Second]", or 0.
func ordinal(heading string) int {
	heading, _, _ = strings.Cut(heading[strings.LastIndex(heading, "[")+1:], "(")
	all, number := words(heading), 0
	for k, word := range all {
		if n := slices.Index(strings.Fields("first second third fourth fifth sixth seventh eighth ninth tenth"), word); n >= 0 {
			return n + 1
		}
		n, err := strconv.Atoi(word)
		if err == nil && (k > 0 && among(all[k-1], choiceWords) || k+1 < len(all) && among(all[k+1], "st nd rd th", choiceWords)) {
			return n
		} else if err == nil {
			number = n
		}
	}
	return number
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

// below returns the rows under a header, without a last one that sums them up, and reports what it skips.
func (im *importer) below(s *sheet.Sheet, header int) []sheet.Row {
	for _, row := range s.Rows[:max(header, 0)] {
		im.skipTitle(s, row)
	}
	rows := s.Rows[header+1:]
	for len(rows) > 1 && !s.Headerless {
		last := rows[len(rows)-1][0]
		if !among(looseKey(last.Text), "total sum average mean") || im.applicants.knows(last) || im.institutes.knows(last) {
			break
		}
		im.warnf(s, "took row %d (%q) for a summary of the others, and skipped it", last.Row, last.Text)
		rows = rows[:len(rows)-1]
	}
	return rows
}

func (im *importer) skipTitle(s *sheet.Sheet, row sheet.Row) {
	title := row[slices.IndexFunc(row, func(c sheet.Cell) bool { return c.Text != "" })]
	im.warnf(s, "took row %d (%.40q) for a title, and skipped it", title.Row, title.Text)
}

// named reports whether a flag names a heading, and notes that the flag has found its column.
func (im *importer) named(name string, heading sheet.Cell) bool {
	if name == "" || looseKey(name) != looseKey(heading.Text) {
		return false
	}
	im.columnsFound[name] = true
	return true
}

func (im *importer) ignored(heading sheet.Cell) bool {
	return slices.ContainsFunc(im.IgnoreColumns, func(name string) bool { return im.named(name, heading) })
}

// columnsWhere returns the indices of the headings that pass a test and are not ignored.
func (im *importer) columnsWhere(header sheet.Row, test func(k int) bool) (columns []int) {
	for k, heading := range header {
		if !im.ignored(heading) && test(k) {
			columns = append(columns, k)
		}
	}
	return columns
}

func headings(header sheet.Row, columns []int) (texts []string) {
	for _, k := range columns {
		texts = append(texts, header[k].Text)
	}
	return texts
}

// columnShare returns the part of a column's filled cells that pass a test. It looks at the first rows only.
func columnShare(rows []sheet.Row, column int, test func(sheet.Cell) bool) float64 {
	var cells []sheet.Row
	for _, row := range rows[:min(len(rows), sampleRows)] {
		cells = append(cells, sheet.Row{row.At(column)})
	}
	return share(cells, 0, test)
}

// nameColumn picks, among the candidates, the column that names the rows: the one
// whose names other tables know, that has a different one in each row, and whose heading says so.
func (im *importer) nameColumn(s *sheet.Sheet, header sheet.Row, candidates []int, rows []sheet.Row, known func(sheet.Cell) bool) int {
	if k := slices.IndexFunc(header, func(c sheet.Cell) bool { return im.named(im.NameColumn, c) }); k >= 0 {
		return k
	}
	best, most := 0, -1
	for _, k := range candidates {
		score, seen := headingScore(header[k]), map[string]bool{"": true}
		if header[k].Text == "" && columnShare(rows, k, func(c sheet.Cell) bool { return !isDigits(c.Text) }) > 0 {
			score = 2 // a blank corner over names, and not over the row numbers that a script adds
		}
		for _, row := range rows {
			seen[row.At(k).Text] = true
		}
		if score > 0 {
			score += int(100*columnShare(rows, k, known)) + 8*(len(seen)-1)/max(1, len(rows))
		}
		if score > most {
			best, most = k, score
		}
	}
	if best > 0 || len(candidates) > 1 && s != im.tables.Attributes {
		im.notef("%s: the names are in column %q; --name-column picks another.", s.Name, header[best].Text)
	}
	return best
}

func headingScore(heading sheet.Cell) int {
	switch {
	case heading.Text == "" || mentions(heading, clockWords):
		return 0
	case mentions(heading, "name"):
		return 3
	case mentions(heading, applicantWords, instituteWords):
		return 2
	}
	return 1
}

// mentionedIn tests whether a cell's text stands anywhere in some tables.
func mentionedIn(tables ...*sheet.Sheet) func(sheet.Cell) bool {
	mentioned := map[string]bool{}
	for _, s := range tables {
		for k := 0; s != nil && k < len(s.Rows); k++ {
			for _, c := range s.Rows[k] {
				mentioned[canonical(c.Text)] = true
			}
		}
	}
	return func(c sheet.Cell) bool { return c.Text != "" && mentioned[canonical(c.Text)] }
}

// checkWidth notes a row that goes on past its header, which is how a stray delimiter shows.
func (im *importer) checkWidth(s *sheet.Sheet, header, row sheet.Row) {
	if len(row) > len(header) {
		im.failf(s, row[len(row)-1], "%q stands under no heading; is a comma in this row part of a name or a number?", row[len(row)-1].Text)
	}
}
