package importer

// A form puts its question in the heading of each institute's column:
//
//	Your rank [Robotics]     Google Forms, LimeSurvey
//	Your rank - Robotics     Qualtrics
//	Q01_Rank->Robotics       Moodle's questionnaire
//	17|Robotics              Moodle's fair allocation
//	Your rank [Project 3]    for the institute 3

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// instituteHeadings returns, by column, the institutes that a header names after its first cell.
// It reports whether it found them only by cutting words away, other than a question before brackets.
func (im *importer) instituteHeadings(
	g *grid, header sheet.Row, rows []sheet.Row,
) (found map[int]sheet.Cell, reworded bool) {
	collect := func(nameIn func(sheet.Cell, *names) sheet.Cell) {
		found = map[int]sheet.Cell{}
		for k := 1; k < len(header); k++ {
			if name := nameIn(header[k], g.institutes); g.institutes.knows(name) {
				found[k] = name
			}
		}
	}
	collect(inBrackets)
	if len(found) > 0 {
		return found, false
	}

	collect(afterQuestion)
	if len(found) == 0 {
		collect(numberIn)
	}
	isApplicant := im.applicantTest()
	institutesGoDown := means(header[0], g.institutes.vocabulary)
	for k, name := range found {
		// "Student 3" is not the column of the institute 3.
		question := sheet.Cell{Text: questionIn(header[k], name)}
		if institutesGoDown || isApplicant(header[k]) || means(question, applicantWords) {
			delete(found, k)
		}
		// "Choice 2" is not the column of the institute 2, and "Why - Robotics" holds no rank.
		if isDigits(name.Text) && countsChoices(header[k]) || columnFraction(rows, k, g.isText) > 0.5 {
			delete(found, k)
		}
	}
	return found, len(found) > 0
}

// inBrackets returns the name in a heading: the heading itself, or what it has in square brackets at its end.
func inBrackets(c sheet.Cell, known *names) sheet.Cell {
	open := strings.Index(c.Text, "[")
	if open >= 0 && strings.HasSuffix(c.Text, "]") && !known.knows(c) {
		c.Text = sheet.Tidy(c.Text[open+1 : len(c.Text)-1])
	}
	return c
}

// afterQuestion returns the longest known name that ends a heading after a mark, or else the heading.
func afterQuestion(c sheet.Cell, known *names) sheet.Cell {
	text := strings.TrimSuffix(c.Text, "]")
	for k, mark := range text {
		if !strings.ContainsRune("-–>:|[?.", mark) {
			continue
		}
		name := c
		name.Text = sheet.Tidy(text[k+len(string(mark)):])
		if known.knows(name) {
			return name
		}
	}
	return c
}

// numberIn returns the number at the end of a heading, or else the heading.
func numberIn(c sheet.Cell, _ *names) sheet.Cell {
	all := words(c.Text)
	// A code such as "S03" is a name of its own.
	if len(all) > 1 && isDigits(all[len(all)-1]) && strings.ContainsAny(c.Text, " _") {
		c.Text = all[len(all)-1]
	}
	return c
}

// countsChoices reports whether the word before a heading's last number is one for a choice or a rank.
func countsChoices(c sheet.Cell) bool {
	all := words(c.Text)
	return len(all) > 1 && among(all[len(all)-2], choiceWords) && !among(all[len(all)-2], "option")
}

// questionIn returns what a heading says before the name in it.
func questionIn(heading, name sheet.Cell) string {
	question := heading.Text[:max(0, strings.LastIndex(heading.Text, name.Text))]
	// Moodle numbers the items, and that is no question.
	if !slices.ContainsFunc(words(question), func(word string) bool { return !isDigits(word) }) {
		return ""
	}
	return question
}

func startsWith(heading sheet.Cell, question string) bool {
	return strings.HasPrefix(heading.Text, question)
}
