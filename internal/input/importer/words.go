package importer

// A heading is understood by its words. It is split into lower-case words, and
// these are looked up in small vocabularies. "Student ID" and "Student's grade"
// both mention an applicant, but only the first means one.

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// A vocabulary is a string of words with spaces between them. Those of the
// sides start with csm's own word, which sideColumn prefers to its synonyms.
const (
	applicantWords = "applicant student resident candidate pupil participant person doctor"
	instituteWords = "institute institution hospital project school programme program department course " +
		"university college centre center topic"
	groupWords    = "group supervisor lecturer advisor adviser tutor mentor professor teacher"
	nameWords     = "name id"
	choiceWords   = "choice pref preference rank ranking option wish pick priority preferred favourite favorite"
	clockWords    = "timestamp time date submitted"
	capacityWords = "capacity capacities seat place max maximum upper quota size slot cap position spot"
	minWords      = "min minimum lower"
	maxWords      = "max maximum upper"
	ordinalWords  = "first second third fourth fifth sixth seventh eighth ninth tenth"

	// These head columns that are no plain choices, whatever they hold.
	attributeWords = "year age grade score mark gpa semester level point credit skill progress duration total sum average"
	remarkWords    = "comment reason why note explain remark"
	backupWords    = "backup reserve alternative alternate fallback"
	avoidWords     = "not least avoid unwanted exclude excluded veto dislike never worst"
	resultWords    = "assigned allocated allocation assignment result matched previous current"

	// These name rows that are no agent's. "Max" and "Min" are not among them, as people are called so.
	summaryWords  = "total subtotal sum average mean"
	boundRowWords = "capacity capacities seat place quota slot spot maximum minimum"

	labelWords = applicantWords + " " + instituteWords + " " + nameWords + " " + clockWords +
		" number no code email full your address"
)

// words splits a heading such as "StudentID" or "1st choice" into lower-case words and numbers.
func words(heading string) []string {
	var spaced strings.Builder
	previous := ' '
	for _, c := range heading {
		startsCapital := unicode.IsUpper(c) && unicode.IsLower(previous)
		startsOrEndsNumber := unicode.IsDigit(c) != unicode.IsDigit(previous)
		if startsCapital || startsOrEndsNumber {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(c))
		previous = c
	}
	return strings.FieldsFunc(spaced.String(), func(c rune) bool {
		return !unicode.IsLetter(c) && !unicode.IsDigit(c)
	})
}

// among reports whether a word is in one of the vocabularies, perhaps as "students" or "studentid".
func among(word string, vocabularies ...string) bool {
	for _, vocabulary := range vocabularies {
		for known := range strings.FieldsSeq(vocabulary) {
			if word == known || word == known+"s" || word == known+"id" {
				return true
			}
		}
	}
	return false
}

// mentions reports whether a heading has a word of one of the vocabularies.
func mentions(c sheet.Cell, vocabularies ...string) bool {
	return slices.ContainsFunc(words(c.Text), func(word string) bool {
		return among(word, vocabularies...)
	})
}

// saysOnly reports whether a heading has words, and all of them are in the vocabularies.
func saysOnly(c sheet.Cell, vocabularies ...string) bool {
	all := words(c.Text)
	for _, word := range all {
		if !among(word, vocabularies...) {
			return false
		}
	}
	return len(all) > 0
}

// means reports whether a heading says just that, as "Student name" says applicant, and "student 7" does not.
func means(c sheet.Cell, vocabulary string) bool {
	return mentions(c, vocabulary) && saysOnly(c, vocabulary, nameWords, "number no code assigned")
}

// isLabel reports whether a cell heads a column that identifies its row, such
// as a name, or the address and timestamp that a form adds.
func isLabel(c sheet.Cell) bool {
	return saysOnly(c, labelWords)
}

// ordinal returns the number in a heading, or 0 if it has none. "Choice 2",
// "2nd (3 points)" and "Your top 3 [Second]" all give 2.
//
// The first number that is spelt out, or stands by a word for a choice, or has
// an ending such as "nd", is the answer. Failing that, it is the last number.
func ordinal(heading string) int {
	// A form puts its question before a square bracket, and people put remarks in round ones.
	heading = heading[strings.LastIndex(heading, "[")+1:]
	heading, _, _ = strings.Cut(heading, "(")

	all := words(heading)
	last := 0
	for k, word := range all {
		if position := slices.Index(strings.Fields(ordinalWords), word); position >= 0 {
			return position + 1
		}
		n, err := strconv.Atoi(word)
		if err != nil {
			continue
		}
		markedBefore := k > 0 && among(all[k-1], choiceWords)
		markedAfter := k+1 < len(all) && among(all[k+1], "st nd rd th", choiceWords)
		if markedBefore || markedAfter {
			return n
		}
		last = n
	}
	return last
}

// foreignOrdinal returns the number of a heading such as "Zweitwunsch" or "Primera opción", or 0. It knows
// how the first ordinals start in German, Dutch, French, Spanish, Italian and Portuguese.
func foreignOrdinal(heading string) int {
	starts := []string{
		"erst eerst premi prim",
		"zweit tweed deuxi second segund",
		"dritt derde troisi terce terz",
		"viert vierd quatri cuart quart",
		"fünft vijfd cinqui quint",
	}
	for _, word := range words(heading) {
		for k, list := range starts {
			if slices.ContainsFunc(strings.Fields(list), func(start string) bool { return strings.HasPrefix(word, start) }) {
				return k + 1
			}
		}
	}
	return 0
}
