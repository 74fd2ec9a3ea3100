package lp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
	"github.com/csm-toolkit/csm/side"
)

// longestPart is how many characters of one of the user's names go into the
// name of a row or column. Two such parts stay within the 160 characters that
// CBC reads in MPS.
const longestPart = 60

// In the LP format CBC drops all names if one has over 100 characters. A name is
// cut to longestLPName there, which leaves room for the number of a repeated one.
const (
	longestLPName  = 90
	longestMPSName = 150
)

// A finalLP is the LP of the last round.
type finalLP struct {
	m           *market.Market // that of the clones, if there are any
	weights     []float64
	rows        []separation.Row
	constraints []side.Row
	presolved   bool
}

// WriteLP writes the LP of the last round in the LP format of CPLEX. It needs a
// solution from [Solve] without presolve. Variables are named like x_ana_north.
func (s *Solution) WriteLP(w io.Writer) error {
	return s.export(w, longestLPName, (*exporter).writeLP)
}

// WriteMPS is like [Solution.WriteLP], in free MPS format. It asks for a maximum
// in a section OBJSENSE, which HiGHS reads, CBC ignores and GLPK refuses.
func (s *Solution) WriteMPS(w io.Writer) error {
	return s.export(w, longestMPSName, (*exporter).writeMPS)
}

// WritePortableMPS writes free MPS format that HiGHS, CBC and GLPK read alike.
// It minimises the negated weights, so its optimum is minus that of the solution.
func (s *Solution) WritePortableMPS(w io.Writer) error {
	return s.export(w, longestMPSName, (*exporter).writePortableMPS)
}

func (s *Solution) export(w io.Writer, longestName int, write func(*exporter)) error {
	// The rows of a presolved LP are too few without the equations of presolve.
	if s.final == nil || s.final.presolved {
		return errors.New("only the paper's LP without presolve can be exported")
	}
	e := newExporter(s.final, w, longestName)
	write(e)
	return e.out.Flush()
}

// An exporter holds what both formats need.
type exporter struct {
	*finalLP
	out         *bufio.Writer // keeps the first error until it is flushed
	columnNames []string      // by pair
	rowNames    []string      // those of rows, and then of sideRows
	sideRows    []inequality
}

func newExporter(final *finalLP, w io.Writer, longestName int) *exporter {
	e := &exporter{finalLP: final, out: bufio.NewWriter(w)}
	names := newNamer(longestName)
	for p := range e.m.Pairs() {
		applicant, institute := e.m.Names(p)
		e.columnNames = append(e.columnNames, names.next("x", applicant, institute))
	}
	for _, row := range e.rows {
		first, second := subjectOf(e.m, row)
		e.rowNames = append(e.rowNames, names.next(string(row.Kind), first, second))
	}
	for _, constraint := range e.constraints {
		e.addSideRows(constraint, names)
	}
	return e
}

// addSideRows writes out a side constraint, as a row for each of its bounds.
func (e *exporter) addSideRows(constraint side.Row, names namer) {
	// Both formats want each pair once in a row, and the LP format wants some pair.
	sums := map[market.Pair]float64{}
	for _, entry := range constraint.Entries {
		sums[entry.Pair] += entry.Coefficient
	}
	if len(sums) == 0 && e.m.NumPairs() > 0 {
		sums[0] = 0
	}
	var terms []separation.Term
	for _, p := range slices.Sorted(maps.Keys(sums)) {
		terms = append(terms, separation.Term{Pair: p, Coef: sums[p]})
	}
	if constraint.Min != nil {
		e.sideRows = append(e.sideRows, inequality{terms: terms, bound: *constraint.Min})
		e.rowNames = append(e.rowNames, names.next("side", constraint.Name, "min"))
	}
	if constraint.Max != nil {
		e.sideRows = append(e.sideRows, inequality{terms: terms, atMost: true, bound: *constraint.Max})
		e.rowNames = append(e.rowNames, names.next("side", constraint.Name, "max"))
	}
}

// subjectOf returns the names of what a row is about: an applicant or a group alone,
// an institute and its class, or an applicant and an institute.
func subjectOf(m *market.Market, row separation.Row) (first, second string) {
	applicant, institute := m.Names(row.Pairs[0])
	switch {
	case row.Kind == separation.Applicant:
		return applicant, ""
	case row.Class != market.NoClass && m.IsGroup(row.Class):
		return m.ClassName(row.Class), ""
	case row.Class != market.NoClass:
		return institute, m.ClassName(row.Class)
	default:
		return applicant, institute
	}
}

// A namer makes distinct names that every solver reads.
type namer struct {
	longest int            // in characters, without the number of a repeated name
	uses    map[string]int // how often each name has been asked for
}

func newNamer(longest int) namer {
	return namer{longest: longest, uses: map[string]int{}}
}

// next joins a prefix and up to two of the user's names. A repeated result
// gets a number after a dot, which is a character that no other name has.
func (n namer) next(prefix, first, second string) string {
	name := fmt.Sprintf("%s %.*s %.*s", prefix, longestPart, first, longestPart, second)
	name = strings.TrimSuffix(name, " ")
	name = strings.Map(portable, name)
	name = name[:min(len(name), n.longest)]
	n.uses[name]++
	if n.uses[name] > 1 {
		return fmt.Sprintf("%s.%d", name, n.uses[name])
	}
	return name
}

// portable keeps the letters and digits of ASCII, and turns all else into '_'.
func portable(c rune) rune {
	if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' {
		return c
	}
	return '_'
}

// An inequality is a row as people write it: a quota as "at most", and any
// other as "at least".
type inequality struct {
	terms  []separation.Term
	atMost bool
	bound  float64
}

// inequality writes out row k.
func (e *exporter) inequality(k int) inequality {
	if k >= len(e.rows) {
		return e.sideRows[k-len(e.rows)]
	}
	row := e.rows[k]
	terms, bound := row.Inequality(e.m, nil)
	if row.Kind == separation.Applicant || row.Kind == separation.Class {
		negate(terms)
		return inequality{terms: terms, atMost: true, bound: -bound}
	}
	return inequality{terms: terms, bound: bound}
}

// number returns the text of v, in which a zero has no sign.
func number(v float64) []byte {
	if v == 0 {
		v = 0 // it may have been -0
	}
	return textio.AppendNumber(nil, v)
}
