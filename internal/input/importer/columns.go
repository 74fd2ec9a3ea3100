package importer

// Columns are found by their headings, and that of the names by what it holds as well.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// columnHeaded returns the first column with a heading, or -1. An empty heading matches none.
func columnHeaded(header sheet.Row, heading string) int {
	return slices.IndexFunc(header, func(c sheet.Cell) bool {
		return heading != "" && looseKey(c.Text) == looseKey(heading)
	})
}

// columnMeaning returns the first column whose heading means a word of a vocabulary, or -1.
func columnMeaning(header sheet.Row, vocabulary string) int {
	return slices.IndexFunc(header, func(c sheet.Cell) bool { return means(c, vocabulary) })
}

// columnMentioning returns the first column whose heading has a word of a vocabulary, or -1.
func columnMentioning(header sheet.Row, vocabulary string) int {
	return slices.IndexFunc(header, func(c sheet.Cell) bool { return mentions(c, vocabulary) })
}

// pickName gives the role of the name, unless a flag has. It goes to the first of the
// candidates with the best nameScore. The test known is for a name that other tables have.
func (p *plan) pickName(candidates []int, known func(sheet.Cell) bool) {
	if len(p.name) > 0 {
		return
	}
	if len(candidates) == 0 {
		p.objectf("no column is left for the names; --name-column gives one")
		return
	}
	best := candidates[0]
	bestScore := -1
	rival := -1
	for _, k := range candidates {
		score := p.nameScore(k, known)
		if score > bestScore {
			best = k
			bestScore = score
			rival = -1
		} else if score == bestScore && score > knownPoints {
			rival = k
		}
	}
	// Two columns of known names would give different markets. In capacities, the first column is the usual place.
	isUsual := best == 0 && (p.shape == "" || p.header == nil)
	if !isUsual && rival >= 0 && !p.agree(best, rival) {
		p.objectf("both %s and %s could hold the names; say %s or %s",
			p.label(best), p.label(rival), p.flagFor(Name, best), p.flagFor(Name, rival))
	}
	p.assign(Name, p.widenName(best, candidates, known)...)
	for _, k := range []int{best - 1, best + 1} {
		if len(p.name) == 1 && slices.Contains(candidates, k) && p.headsOneName(best, k) && p.table != AttributesTable {
			p.warnf("column %s tells all apart, so it alone gives the names; %s joins two",
				p.label(best), p.flagWith(Name, p.positions([]int{min(k, best), max(k, best)}, "+")))
		}
	}
}

// agree reports whether two columns have the same text in every row.
func (p *plan) agree(j, k int) bool {
	return !slices.ContainsFunc(p.body, func(row sheet.Row) bool { return row.At(j).Text != row.At(k).Text })
}

// widenName returns the columns of a first and a last name, if the other tables know people
// by both, or if the best single column is one of the two and takes different people for one.
func (p *plan) widenName(best int, candidates []int, known func(sheet.Cell) bool) []int {
	name := []int{best}
	most := p.knownShare(name, known)
	for _, k := range candidates {
		if !slices.Contains(candidates, k+1) {
			continue
		}
		pair := []int{k, k + 1}
		for _, columns := range [][]int{pair, {k + 1, k}} {
			if share := p.knownShare(columns, known); share > most {
				name = columns
				most = share
			}
		}
		areNames := p.headsOneName(k, k+1)
		if areNames && len(name) == 1 && slices.Contains(pair, best) && p.distinct(pair...) > p.distinct(best) {
			name = pair
		}
	}
	return name
}

func (p *plan) headsOneName(j, k int) bool {
	return headsPartOfName(p.heading(j)) && headsPartOfName(p.heading(k))
}

// headsPartOfName knows "Surname", "Vorname", "Prénom", "Nombre", "Cognome", "Achternaam" and their like.
func headsPartOfName(heading sheet.Cell) bool {
	text := strings.ToLower(heading.Text)
	has := func(part string) bool { return strings.Contains(text, part) }
	return slices.ContainsFunc([]string{"name", "nom", "naam", "navn", "apellido"}, has) && !has("user")
}

// knownShare returns the part of the first rows whose name, in some columns, is known.
func (p *plan) knownShare(columns []int, known func(sheet.Cell) bool) float64 {
	var names []sheet.Row
	for _, row := range sample(p.body) {
		names = append(names, sheet.Row{joined(row, columns)})
	}
	return fraction(names, 0, known)
}

// The points that a column gets as the column of names. Their sizes put the
// evidence in order: names that other tables know count most, then a different
// name in each row, and the heading settles what is left.
const (
	knownPoints    = 100 // if all its cells are known, and otherwise in proportion
	distinctPoints = 8   // if all its cells differ, and otherwise in proportion

	nameHeadingPoints  = 3 // for a heading such as "Full name"
	agentHeadingPoints = 2 // for one such as "Student"
	otherHeadingPoints = 1
)

// nameScore says how much a column looks like the one that names the rows.
func (p *plan) nameScore(column int, known func(sheet.Cell) bool) int {
	score := p.headingPoints(column)
	if score == 0 {
		return 0
	}
	distinct := float64(p.distinct(column)) / float64(max(1, len(p.body)))
	// Where names are numbers, a few years or capacities are known names by chance. So each counts only once.
	knownOnce := p.share(column, known) * float64(p.variety(column)) / float64(max(1, len(p.sample(column))))
	return score + int(knownPoints*knownOnce) + int(distinctPoints*distinct)
}

// headingPoints returns 0 for timestamps and for the row numbers that a script
// adds, which differ in every row and yet are no names.
func (p *plan) headingPoints(column int) int {
	heading := p.heading(column)
	switch {
	case p.isEmpty(column), p.mostly(column, looksLikeTime), mentions(heading, clockWords),
		saysOnly(heading, attributeWords, resultWords):
		return 0
	case heading.Text == "":
		// An empty corner stands over names, unless there are only numbers under it.
		if p.share(column, func(c sheet.Cell) bool { return !isDigits(c.Text) }) > 0 {
			return agentHeadingPoints
		}
		return 0
	case p.namesSomeoneElse(heading):
		return otherHeadingPoints
	case mentions(heading, "name"):
		return nameHeadingPoints
	case mentions(heading, applicantWords, instituteWords):
		return agentHeadingPoints
	}
	return otherHeadingPoints
}

// namesSomeoneElse reports whether a heading in a table of applicants is one such as "Tutor name" or "School name".
func (p *plan) namesSomeoneElse(heading sheet.Cell) bool {
	hasApplicantsDown := p.table == ApplicantPrefsTable && p.shape != Transposed || p.table == AttributesTable
	others := groupWords + " " + instituteWords + " partner parent guardian friend"
	return hasApplicantsDown && mentions(heading, "name") && mentions(heading, others) &&
		!mentions(heading, applicantWords, "your")
}

// looksLikeTime reports whether a cell starts with a date and has a time of day, as a form's timestamp does.
func looksLikeTime(c sheet.Cell) bool {
	date, clock, _ := strings.Cut(strings.Replace(c.Text, "T", " ", 1), " ")
	isDate := len(date) >= len("1/2/26") && strings.Trim(date, digits+"-./,") == ""
	return isDate && strings.Contains(clock, ":")
}
