package importer

// Headings help only in English. The evidence here holds in any language: what
// the cells of a column are, and whether headings count up, as "Wahl 1" and "Wahl 2" do.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/internal/text/suggest"
)

// sampleCells is how many filled cells show what a column holds. That is
// enough to outvote a few odd ones, and keeps a test as cheap on a long table as on a short one.
const sampleCells = 200

// sample returns the first filled cells of a column in the body, however far down they are.
func (p *plan) sample(column int) []sheet.Cell {
	if p.samples == nil {
		p.samples = make([][]sheet.Cell, len(p.roles))
		for _, row := range p.body {
			for k, c := range row {
				if len(p.samples[k]) < sampleCells && !isBlank(c) {
					p.samples[k] = append(p.samples[k], c)
				}
			}
		}
	}
	return p.samples[column]
}

// share returns the part of a column's sample that passes a test, or 0 if the column is empty.
func (p *plan) share(column int, test func(sheet.Cell) bool) float64 {
	passed := 0
	for _, c := range p.sample(column) {
		if test(c) {
			passed++
		}
	}
	return float64(passed) / float64(max(1, len(p.sample(column))))
}

// mostly reports whether at least half of a column's sample passes a test.
func (p *plan) mostly(column int, test func(sheet.Cell) bool) bool {
	return p.share(column, test) >= 0.5
}

func (p *plan) isEmpty(column int) bool { return len(p.sample(column)) == 0 }

// variety counts the different texts in a column's sample.
func (p *plan) variety(column int) int {
	seen := map[string]bool{}
	for _, c := range p.sample(column) {
		seen[c.Text] = true
	}
	return len(seen)
}

// distinct counts the different names that some columns give the rows of the body.
func (p *plan) distinct(columns ...int) int {
	seen := map[string]bool{}
	for _, row := range p.body {
		seen[joined(row, columns).Text] = true
	}
	delete(seen, "")
	return len(seen)
}

// echoes reports whether a column often repeats what one of some others has in
// the same row. Lists do that by a rare slip, but a year or last term's result does it all the time.
func (p *plan) echoes(column int, others []int, split func(sheet.Cell) []sheet.Cell) bool {
	filled := 0
	repeats := 0
	for _, row := range p.body[:min(len(p.body), sampleCells)] {
		c := row.At(column)
		if isBlank(c) {
			continue
		}
		filled++
		isSame := func(other sheet.Cell) bool { return other.Text == c.Text }
		hasSame := func(k int) bool { return k != column && slices.ContainsFunc(split(row.At(k)), isSame) }
		if slices.ContainsFunc(others, hasSame) {
			repeats++
		}
	}
	// Some people give one choice in every box. Without a heading or numbers to hint at a stray column, it takes more.
	if p.header == nil && !p.mostly(column, func(c sheet.Cell) bool { return isDigits(c.Text) }) {
		return repeats >= 2 && 2*repeats >= filled
	}
	return repeats >= 2 && 10*repeats >= filled
}

// isNear reports whether a text is a known name, or might be one misspelt.
func (n *names) isNear(c sheet.Cell) bool {
	return n.knows(c) || suggest.Hint(c.Text, slices.Values(n.list)) != ""
}

// isUnlike reports whether a text has no digit, while the first known names all have one.
func (n *names) isUnlike(c sheet.Cell) bool {
	lacksDigit := func(name string) bool { return !hasDigit(name) }
	return lacksDigit(c.Text) && !slices.ContainsFunc(n.list[:min(len(n.list), sampleCells)], lacksDigit)
}

// stem returns a heading without its number, so that "Wahl 1" and "Wahl 2" have
// the same. It reports whether there was a number. A remark in round brackets does not count.
func stem(heading string) (rest string, numbered bool) {
	heading, _, _ = strings.Cut(heading, "(")
	all := words(heading)
	kept := slices.DeleteFunc(slices.Clone(all), func(word string) bool {
		return isDigits(word) || slices.Contains(strings.Fields(ordinalWords), word)
	})
	numbered = len(kept) < len(all)
	// These end ordinal numbers in English and in French.
	kept = slices.DeleteFunc(kept, func(word string) bool { return among(word, "st nd rd th er re e ère ème") })
	return strings.Join(kept, " "), numbered
}

// seriesIn returns the sets of two or more columns whose headings differ only in their numbers, from left to right.
func seriesIn(header sheet.Row) [][]int {
	var all [][]int
	index := map[string]int{}
	for k, heading := range header {
		rest, numbered := stem(heading.Text)
		if !numbered {
			continue
		}
		if _, found := index[rest]; !found {
			index[rest] = len(all)
			all = append(all, nil)
		}
		all[index[rest]] = append(all[index[rest]], k)
	}
	return slices.DeleteFunc(all, func(series []int) bool { return len(series) < 2 })
}

// countsUp reports whether the headings of a series have the numbers 1, 2 and so on, or start from 0.
func countsUp(header sheet.Row, series []int) bool {
	var numbers []int
	for _, k := range series {
		numbers = append(numbers, ordinal(header[k].Text))
	}
	slices.Sort(numbers)
	for k, number := range numbers {
		if number != numbers[0]+k {
			return false
		}
	}
	return numbers[0] <= 1
}

// haveOneStem reports whether two texts differ only in their numbers.
func haveOneStem(a, b string) bool {
	rest, numbered := stem(a)
	other, alsoNumbered := stem(b)
	return numbered && alsoNumbered && rest == other
}

// sharesStem reports whether a text differs from one of the first known names only in its number.
func (n *names) sharesStem(text string) bool {
	first := n.list[:min(len(n.list), sampleCells)]
	_, numbered := stem(text)
	return numbered && slices.ContainsFunc(first, func(name string) bool { return haveOneStem(text, name) })
}

// describesPeople reports whether a heading is that of a number about a person, such as a year or a score.
func (im *importer) describesPeople(heading sheet.Cell) bool {
	if heading.Text != "" && looseKey(heading.Text) == looseKey(im.Priority) {
		return true
	}
	return mentions(heading, attributeWords) && saysOnly(heading, attributeWords, applicantWords, "of in study seconds")
}
