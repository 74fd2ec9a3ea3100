package importer

// This file writes known markets in random layouts. The import may give the
// same market or stop, but must never give another.
//
// A layout is left out only where it is also a valid table of another market:
//
//   - Without a header, the names come first and the other columns keep their order.
//   - Without a header, no stray column holds numbers or names. They could be
//     choices, or a capacity or a min.
//   - Without a header, the applicants' lists have no title. It could be an
//     applicant who lists nothing.
//   - Choices are not headed 1, 2, 3 if those are also names and Cells is given.
//     That is a matrix.
//   - Where the applicants go across their own matrix, no stray column has numbers under a
//     heading in another language. It could be an applicant whom no institute lists, and it gets a warning.
//   - Pairs of scores have no second column of scores.
//   - A matrix has a blank corner only if the names come first. It is never
//     square, as with numbers for names it could then be read either way round.

import (
	"encoding/csv"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/market"
)

func TestRandomLayoutsGiveTheirMarketOrStop(t *testing.T) {
	const trials = 70 // of each kind, which takes about a second in all
	kinds := layoutKinds()
	total := 0
	totalRead := 0
	for k, name := range slices.Sorted(maps.Keys(kinds)) {
		t.Run(name, func(t *testing.T) {
			tally := tryLayouts(t, kinds[name], uint64(k), trials)
			total += trials
			totalRead += tally.read
			t.Logf("%d read, %d stopped, %d misread", tally.read, tally.stopped, tally.misread)
			if tally.misread > 0 {
				t.Errorf("%d of %d gave another market; the shortest:\n%s",
					tally.misread, trials, tally.shortestMisread)
			}
			// A reader that stops at a whole kind must not hide behind the others.
			if tally.stopped > trials*4/5 {
				t.Errorf("%d of %d stopped; the shortest:\n%s", tally.stopped, trials, tally.shortestStop)
			}
		})
	}
	if 2*totalRead <= total {
		t.Errorf("only %d of %d layouts were read, want most", totalRead, total)
	}
}

// This shows that the known markets are valid, so that a stop above is due to the layout alone.
func TestPlainLayoutsAreAlwaysRead(t *testing.T) {
	const trials = 50
	tally := tryLayouts(t, func(*layoutWriter) {}, 0, trials)
	if tally.read != trials {
		t.Errorf("only %d of %d were read:\n%s\n%s", tally.read, trials, tally.shortestStop, tally.shortestMisread)
	}
}

// layoutKinds returns the ways to rewrite a market's plain tables. All but one
// change a single table, so that a failure points to its cause.
func layoutKinds() map[string]func(w *layoutWriter) {
	shapes := map[string]func(w *layoutWriter, side knownSide) (string, Cells){
		"lists":                (*layoutWriter).lists,
		"lists without header": (*layoutWriter).listsWithoutHeader,
		"lists in one cell":    (*layoutWriter).listsInOneCell,
		"pairs":                (*layoutWriter).pairs,
		"matrix by owner":      (*layoutWriter).matrixByOwner,
		"matrix by choice":     (*layoutWriter).matrixByChoice,
	}
	shapeNames := slices.Sorted(maps.Keys(shapes))
	kinds := map[string]func(w *layoutWriter){
		"capacities":                func(w *layoutWriter) { w.seats = w.capacities(true) },
		"capacities without header": func(w *layoutWriter) { w.seats = w.capacities(false) },
		"all tables": func(w *layoutWriter) {
			w.prefs, w.Cells = shapes[anyOf(w.rng, shapeNames...)](w, w.applicants)
			w.ranking, w.InstituteCells = shapes[anyOf(w.rng, shapeNames...)](w, w.institutes)
			w.seats = w.capacities(!w.oneIn(4))
		},
	}
	for name, write := range shapes {
		kinds["applicants' "+name] = func(w *layoutWriter) { w.prefs, w.Cells = write(w, w.applicants) }
		kinds["institutes' "+name] = func(w *layoutWriter) { w.ranking, w.InstituteCells = write(w, w.institutes) }
	}
	return kinds
}

// A layoutTally counts the outcomes of some imports, and keeps examples to print.
type layoutTally struct {
	read, stopped, misread        int
	shortestStop, shortestMisread string
}

func tryLayouts(t *testing.T, rewrite func(w *layoutWriter), seed uint64, trials int) layoutTally {
	var tally layoutTally
	for trial := range trials {
		w := newLayoutWriter(rand.New(rand.NewPCG(seed, uint64(trial))))
		rewrite(w)
		spec, _, err := w.run(t)
		if err != nil {
			tally.stopped++
			report := fmt.Sprintf("trial %d\n%s\nerror: %v", trial, w.printed(), err)
			tally.shortestStop = shorterReport(tally.shortestStop, report)
			continue
		}
		got := linesByName(spec)
		want := linesByName(w.spec())
		if slices.Equal(got, want) {
			tally.read++
			continue
		}
		tally.misread++
		report := fmt.Sprintf("trial %d\n%s\n got: %q\nwant: %q",
			trial, w.printed(), linesNotIn(got, want), linesNotIn(want, got))
		tally.shortestMisread = shorterReport(tally.shortestMisread, report)
	}
	return tally
}

func shorterReport(kept, report string) string {
	if kept == "" || len(report) < len(kept) {
		return report
	}
	return kept
}

// linesByName writes a line for each agent, and sorts them, so that the order of a table's rows does not count.
func linesByName(spec *market.Spec) []string {
	applicant := func(a market.Applicant) string { return spec.Applicants[a].Name }
	institute := func(i market.Institute) string { return spec.Institutes[i].Name }
	var lines []string
	for _, a := range spec.Applicants {
		list := listText(a.Prefs, a.Tied, institute)
		lines = append(lines, fmt.Sprintf("applicant %s ..%d:%s", a.Name, a.Capacity, list))
	}
	for _, i := range spec.Institutes {
		list := listText(i.Prefs, i.Tied, applicant)
		lines = append(lines, fmt.Sprintf("institute %s %d..%d:%s", i.Name, i.Min, i.Capacity, list))
	}
	slices.Sort(lines)
	return lines
}

func linesNotIn(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}

// A knownSide is one side of a generated market.
type knownSide struct {
	isApplicants bool
	names        []string
	others       []string // the names of the other side
	lists        [][]int  // by owner: indices into others, best first
}

// longestKnownList is the number of ordinals that each language below has.
const longestKnownList = 4

// A layoutWriter holds a known market, and the tables in which it is written so far.
type layoutWriter struct {
	files
	rng                    *rand.Rand
	language               layoutLanguage
	applicants, institutes knownSide
	capacity, min          []int
	hasMins                bool
}

// newLayoutWriter draws a market, and writes it in tables that leave no doubt.
func newLayoutWriter(rng *rand.Rand) *layoutWriter {
	w := &layoutWriter{rng: rng, language: englishHeadings()}
	if w.oneIn(2) {
		w.language = anyOf(rng, germanHeadings(), frenchHeadings(), spanishHeadings())
	}

	people := []string{"Ana", "Ben Okoye", "Chloé", "Dev", "Eli", "Femi", "Gus", "Hana", "Ivo"}
	topics := []string{"Optics", "Robotics", "Tides", "Game theory", "Bees"}
	applicants := w.drawNames(people[:6+rng.IntN(4)], "S%02d", 40711)
	institutes := w.drawNames(topics[:3+rng.IntN(3)], "P%d", 101)
	w.applicants = w.drawSide(applicants, institutes)
	w.applicants.isApplicants = true
	w.institutes = w.drawSide(institutes, applicants)

	w.hasMins = w.oneIn(2)
	w.seats = "institute,capacity,min\n"
	for i, name := range institutes {
		w.capacity = append(w.capacity, 1+rng.IntN(4))
		w.min = append(w.min, 0)
		if w.hasMins {
			w.min[i] = rng.IntN(2)
		}
		w.seats += fmt.Sprintf("%s,%d,%d\n", name, w.capacity[i], w.min[i])
	}
	w.prefs = plainPairs("applicant,institute,rank\n", w.applicants)
	w.ranking = plainPairs("institute,applicant,rank\n", w.institutes)
	return w
}

// drawNames returns the words, or as many codes, numbers from 1, or numbers from a larger start.
func (w *layoutWriter) drawNames(words []string, codeFormat string, start int) []string {
	style := w.rng.IntN(4)
	var names []string
	for k, word := range words {
		inEachStyle := []string{word, fmt.Sprintf(codeFormat, k+1), strconv.Itoa(k + 1), strconv.Itoa(start + k)}
		names = append(names, inEachStyle[style])
	}
	return names
}

// drawSide draws lists that are either all as long as they can be, or of mixed lengths.
func (w *layoutWriter) drawSide(names, others []string) knownSide {
	side := knownSide{names: names, others: others}
	longest := min(len(others), longestKnownList)
	mixed := w.oneIn(2)
	for range names {
		length := longest
		if mixed {
			length = 1 + w.rng.IntN(longest)
		}
		side.lists = append(side.lists, w.rng.Perm(len(others))[:length])
	}
	return side
}

func plainPairs(header string, side knownSide) string {
	var text strings.Builder
	text.WriteString(header)
	for owner, list := range side.lists {
		for position, other := range list {
			fmt.Fprintf(&text, "%s,%s,%d\n", side.names[owner], side.others[other], position+1)
		}
	}
	return text.String()
}

// spec returns the market that the tables stand for.
func (w *layoutWriter) spec() *market.Spec {
	var spec market.Spec
	for a, name := range w.applicants.names {
		applicant := market.ApplicantSpec{Name: name, Capacity: 1}
		for _, i := range w.applicants.lists[a] {
			applicant.Prefs = append(applicant.Prefs, market.Institute(i))
		}
		spec.Applicants = append(spec.Applicants, applicant)
	}
	for i, name := range w.institutes.names {
		institute := market.InstituteSpec{Name: name, Capacity: w.capacity[i], Min: w.min[i]}
		for _, a := range w.institutes.lists[i] {
			institute.Prefs = append(institute.Prefs, market.Applicant(a))
		}
		spec.Institutes = append(spec.Institutes, institute)
	}
	return &spec
}

func (w *layoutWriter) printed() string {
	return fmt.Sprintf("capacities:\n%s\napplicants (cells %q):\n%s\ninstitutes (cells %q):\n%s",
		w.seats, w.Cells, w.prefs, w.InstituteCells, w.ranking)
}

func (w *layoutWriter) oneIn(n int) bool {
	return w.rng.IntN(n) == 0
}

func anyOf[T any](rng *rand.Rand, options ...T) T {
	return options[rng.IntN(len(options))]
}

// A writtenColumn is a heading and then a cell for each row. The first column of a table has the names.
type writtenColumn []string

func (w *layoutWriter) sideHeading(isApplicants bool) string {
	if isApplicants {
		return anyOf(w.rng, w.language.applicant...)
	}
	return anyOf(w.rng, w.language.institute...)
}

func (w *layoutWriter) nameColumn(names []string, isApplicants bool) writtenColumn {
	return append(writtenColumn{w.sideHeading(isApplicants)}, names...)
}

// Each shape returns its table, and what the flag must say of its numbers.

func (w *layoutWriter) lists(side knownSide) (string, Cells) {
	columns := w.listColumns(side)
	return w.withHeader(columns, w.strays(side.names, side.others)), ""
}

func (w *layoutWriter) listsWithoutHeader(side knownSide) (string, Cells) {
	return w.withoutHeader(w.listColumns(side), !side.isApplicants), ""
}

func (w *layoutWriter) listColumns(side knownSide) []writtenColumn {
	columns := []writtenColumn{w.nameColumn(side.names, side.isApplicants)}
	for position, heading := range w.choiceHeadings(side) {
		column := writtenColumn{heading}
		for _, list := range side.lists {
			cell := ""
			if position < len(list) {
				cell = side.others[list[position]]
			}
			column = append(column, cell)
		}
		columns = append(columns, column)
	}
	return columns
}

func (w *layoutWriter) choiceHeadings(side knownSide) []string {
	count := min(len(side.others), longestKnownList)
	if w.oneIn(3) {
		return w.language.ordinals[:count]
	}
	pattern := anyOf(w.rng, w.language.numbered...)
	couldBeMatrix := side.others[0] == "1" && w.Cells != ""
	if w.oneIn(8) && !couldBeMatrix {
		pattern = "%d"
	}
	var headings []string
	for position := range count {
		headings = append(headings, fmt.Sprintf(pattern, position+1))
	}
	return headings
}

func (w *layoutWriter) listsInOneCell(side knownSide) (string, Cells) {
	separator := anyOf(w.rng, ";", "; ")
	ending := anyOf(w.rng, "", ";")
	choices := writtenColumn{w.language.wholeList}
	for _, list := range side.lists {
		var names []string
		for _, other := range list {
			names = append(names, side.others[other])
		}
		choices = append(choices, strings.Join(names, separator)+ending)
	}
	columns := []writtenColumn{w.nameColumn(side.names, side.isApplicants), choices}
	if w.oneIn(4) {
		return w.withoutHeader(columns, !side.isApplicants), ""
	}
	return w.withHeader(columns, w.strays(side.names, side.others)), ""
}

func (w *layoutWriter) pairs(side knownSide) (string, Cells) {
	cells := anyOf(w.rng, Ranks, Scores)
	owners := writtenColumn{w.sideHeading(side.isApplicants)}
	others := writtenColumn{w.sideHeading(!side.isApplicants)}
	values := writtenColumn{w.language.rank}
	if cells == Scores {
		values[0] = w.language.score
	}
	// A list's rows follow the order of the names, so that only the numbers give the ranking.
	for owner, list := range side.lists {
		for _, other := range slices.Sorted(slices.Values(list)) {
			owners = append(owners, side.names[owner])
			others = append(others, side.others[other])
			values = append(values, writtenValue(list, other, cells))
		}
	}
	strays := w.strays(owners[1:], side.others)
	strays = slices.DeleteFunc(strays, func(stray writtenColumn) bool { return stray[0] == values[0] })
	text := w.withHeader([]writtenColumn{owners, others, values}, strays)

	// The heading says what the numbers are, unless the applicants' flag would contradict it.
	if w.Cells == "" {
		return text, ""
	}
	return text, cells
}

// writtenValue returns the rank or score that a list gives to an agent, or a blank.
func writtenValue(list []int, other int, cells Cells) string {
	position := slices.Index(list, other)
	switch {
	case position < 0:
		return ""
	case cells == Ranks:
		return strconv.Itoa(position + 1)
	default:
		return strconv.Itoa(longestKnownList - position)
	}
}

// matrixByOwner gives a row to each list. For the institutes, that is the transposed shape.
func (w *layoutWriter) matrixByOwner(side knownSide) (string, Cells) {
	cells := anyOf(w.rng, Ranks, Scores)
	columns := []writtenColumn{w.nameColumn(side.names, side.isApplicants)}
	for other, name := range side.others {
		column := writtenColumn{name}
		for _, list := range side.lists {
			column = append(column, writtenValue(list, other, cells))
		}
		columns = append(columns, column)
	}
	return w.matrixText(columns, w.strays(side.names, side.others)), cells
}

// matrixByChoice gives a column to each list. For the applicants, that is the transposed shape.
func (w *layoutWriter) matrixByChoice(side knownSide) (string, Cells) {
	cells := anyOf(w.rng, Ranks, Scores)
	columns := []writtenColumn{w.nameColumn(side.others, !side.isApplicants)}
	for owner, list := range side.lists {
		column := writtenColumn{side.names[owner]}
		for other := range side.others {
			column = append(column, writtenValue(list, other, cells))
		}
		columns = append(columns, column)
	}
	if side.isApplicants && w.language.score != "Score" {
		return w.matrixText(columns, w.someOf(w.textStrays(side.others))), cells
	}
	return w.matrixText(columns, w.strays(side.others, side.names)), cells
}

func (w *layoutWriter) matrixText(columns, strays []writtenColumn) string {
	if w.oneIn(4) {
		columns[0][0] = ""
		return w.title() + rowsAsCSV(slices.Concat(columns, strays), 0)
	}
	return w.withHeader(columns, strays)
}

func (w *layoutWriter) capacities(hasHeader bool) string {
	capacities := writtenColumn{anyOf(w.rng, w.language.capacity...)}
	mins := writtenColumn{anyOf(w.rng, w.language.min...)}
	for i, capacity := range w.capacity {
		capacities = append(capacities, strconv.Itoa(capacity))
		mins = append(mins, strconv.Itoa(w.min[i]))
	}
	columns := []writtenColumn{w.nameColumn(w.institutes.names, false), capacities}
	if w.hasMins {
		columns = append(columns, mins)
	}
	if !hasHeader {
		return w.withoutHeader(columns, true)
	}
	// Here a result is the number of seats that were taken.
	return w.withHeader(columns, w.strays(w.institutes.names, []string{"0", "1", "2"}))
}

// strays returns some columns that are no part of the market, for rows with the given names.
func (w *layoutWriter) strays(names, results []string) []writtenColumn {
	scores := anyOf(w.rng, []string{"1", "2", "3", "4"}, []string{"58", "64", "71.5", "90"})
	years := anyOf(w.rng, []string{"1", "2", "3"}, []string{"2025", "2026"})
	return w.someOf(append(w.textStrays(names),
		w.drawColumn(w.language.score, names, scores),
		w.drawColumn(w.language.year, names, years),
		w.drawColumn(w.language.result, names, results),
	))
}

// textStrays returns the stray columns whose cells alone show what they are.
func (w *layoutWriter) textStrays(names []string) []writtenColumn {
	times := writtenColumn{w.language.timestamp}
	addresses := writtenColumn{w.language.email}
	for _, name := range names {
		id := slices.Index(names, name)
		times = append(times, fmt.Sprintf("2026-03-02 09:%02d:30", id))
		addresses = append(addresses, fmt.Sprintf("user%d@example.org", id))
	}
	remarks := []string{"", "", "Not on Fridays, please.", "Ask me again in the spring."}
	return []writtenColumn{times, addresses, w.drawColumn(w.language.comment, names, remarks)}
}

// drawColumn draws one of the values for each name. A name that comes again keeps its value.
func (w *layoutWriter) drawColumn(heading string, names, values []string) writtenColumn {
	column := writtenColumn{heading}
	drawn := map[string]string{}
	for _, name := range names {
		if _, found := drawn[name]; !found {
			drawn[name] = anyOf(w.rng, values...)
		}
		column = append(column, drawn[name])
	}
	return column
}

func (w *layoutWriter) someOf(columns []writtenColumn) []writtenColumn {
	return slices.DeleteFunc(columns, func(writtenColumn) bool { return !w.oneIn(5) })
}

// withHeader puts the stray columns anywhere, and at times shuffles all the columns.
func (w *layoutWriter) withHeader(columns, strays []writtenColumn) string {
	for _, stray := range strays {
		columns = slices.Insert(columns, w.rng.IntN(len(columns)+1), stray)
	}
	if w.oneIn(4) {
		w.rng.Shuffle(len(columns), func(j, k int) { columns[j], columns[k] = columns[k], columns[j] })
	}
	return w.title() + rowsAsCSV(columns, 0)
}

// withoutHeader puts stray columns of text anywhere after the names.
func (w *layoutWriter) withoutHeader(columns []writtenColumn, mayHaveTitle bool) string {
	names := columns[0][1:]
	for _, stray := range w.someOf(w.textStrays(names)) {
		columns = slices.Insert(columns, 1+w.rng.IntN(len(columns)), stray)
	}
	if mayHaveTitle {
		return w.title() + rowsAsCSV(columns, 1)
	}
	return rowsAsCSV(columns, 1)
}

func (w *layoutWriter) title() string {
	if !w.oneIn(4) {
		return ""
	}
	return w.language.title + anyOf(w.rng, "\n", "\n\n", ",,\n")
}

// rowsAsCSV writes the columns from a row on, where row 0 is the header.
func rowsAsCSV(columns []writtenColumn, firstRow int) string {
	var rows [][]string
	for r := firstRow; r < len(columns[0]); r++ {
		var row []string
		for _, column := range columns {
			row = append(row, column[r])
		}
		rows = append(rows, row)
	}
	var text strings.Builder
	if err := csv.NewWriter(&text).WriteAll(rows); err != nil {
		panic(err) // A strings.Builder takes any text.
	}
	return text.String()
}

// A layoutLanguage has the headings that a speaker of one language might write.
type layoutLanguage struct {
	applicant, institute, capacity, min     []string
	numbered, ordinals                      []string // for the columns of choices
	wholeList, rank, score, title           string
	timestamp, email, comment, year, result string
}

func englishHeadings() layoutLanguage {
	return layoutLanguage{
		applicant: []string{"Student", "Applicant", "Candidate", "student_id"},
		institute: []string{"Project", "Institute", "Topic", "project_name"},
		capacity:  []string{"Capacity", "Seats", "Max", "Max students"},
		min:       []string{"Min", "Minimum", "Min students"},
		numbered:  []string{"Choice %d", "Preference %d", "pref_%d", "Rank %d"},
		ordinals:  []string{"First choice", "Second choice", "Third choice", "Fourth choice"},
		wholeList: "Preferences",
		rank:      "Rank",
		score:     "Score",
		title:     "Spring allocation 2026",
		timestamp: "Timestamp",
		email:     "Email address",
		comment:   "Comments",
		year:      "Year",
		result:    "Assigned",
	}
}

func germanHeadings() layoutLanguage {
	return layoutLanguage{
		applicant: []string{"Schüler", "Bewerber", "Teilnehmer"},
		institute: []string{"Projekt", "Kurs", "Thema"},
		capacity:  []string{"Plätze", "Kapazität"},
		min:       []string{"Minimum", "Mindestzahl"},
		numbered:  []string{"Wahl %d", "%d. Wunsch"},
		ordinals:  []string{"Erstwunsch", "Zweitwunsch", "Drittwunsch", "Viertwunsch"},
		wholeList: "Wünsche",
		rank:      "Rang",
		score:     "Punkte",
		title:     "Verteilung im Frühjahr 2026",
		timestamp: "Zeitstempel",
		email:     "E-Mail-Adresse",
		comment:   "Bemerkung",
		year:      "Jahrgang",
		result:    "Zuteilung",
	}
}

func frenchHeadings() layoutLanguage {
	return layoutLanguage{
		applicant: []string{"Étudiant", "Élève", "Candidat"},
		institute: []string{"Projet", "Sujet"},
		capacity:  []string{"Capacité", "Places"},
		min:       []string{"Minimum", "Effectif minimal"},
		numbered:  []string{"Choix %d", "Vœu %d"},
		ordinals:  []string{"Premier choix", "Deuxième choix", "Troisième choix", "Quatrième choix"},
		wholeList: "Vœux",
		rank:      "Rang",
		score:     "Points",
		title:     "Répartition du printemps 2026",
		timestamp: "Horodateur",
		email:     "Adresse e-mail",
		comment:   "Commentaire",
		year:      "Année",
		result:    "Affectation",
	}
}

func spanishHeadings() layoutLanguage {
	return layoutLanguage{
		applicant: []string{"Estudiante", "Alumno"},
		institute: []string{"Proyecto", "Tema"},
		capacity:  []string{"Plazas", "Capacidad", "Cupo"},
		min:       []string{"Mínimo"},
		numbered:  []string{"Opción %d", "%dª preferencia"},
		ordinals:  []string{"Primera opción", "Segunda opción", "Tercera opción", "Cuarta opción"},
		wholeList: "Preferencias",
		rank:      "Posición",
		score:     "Puntuación",
		title:     "Reparto de primavera 2026",
		timestamp: "Marca temporal",
		email:     "Correo electrónico",
		comment:   "Comentarios",
		year:      "Año",
		result:    "Asignación",
	}
}
