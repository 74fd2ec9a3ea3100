package lp

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/csm-toolkit/csm/internal/text/textio"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// finalLP is the LP of the last round.
type finalLP struct {
	m         *market.Market
	weights   []float64
	rows      []separation.Row
	presolved bool
}

// WriteLP writes the LP of the last round in the LP format of CPLEX. It needs
// a solution from [Solve] without presolve. Variables are named like x_ana_north.
func (s *Solution) WriteLP(w io.Writer) error { return s.export(w, (*exporter).writeLP) }

// WriteMPS is like [Solution.WriteLP], in free MPS format.
func (s *Solution) WriteMPS(w io.Writer) error { return s.export(w, (*exporter).writeMPS) }

type exporter struct {
	*finalLP
	out                   *bufio.Writer
	columnNames, rowNames []string
	taken                 map[string]int
}

func (s *Solution) export(w io.Writer, write func(*exporter)) error {
	if s.final == nil || s.final.presolved {
		return errors.New("only the paper's LP without presolve can be exported")
	}
	e := &exporter{finalLP: s.final, out: bufio.NewWriter(w), taken: map[string]int{}}
	for p := range e.m.Pairs() {
		applicant, institute := e.m.Names(p)
		e.columnNames = append(e.columnNames, e.name("x", applicant, institute))
	}
	for _, row := range e.rows {
		applicant, institute := e.m.Names(row.Pairs[0])
		switch {
		case row.Kind == separation.Applicant:
			institute = ""
		case row.Class != market.NoClass:
			applicant, institute = institute, e.m.ClassName(row.Class)
		}
		e.rowNames = append(e.rowNames, e.name(string(row.Kind), applicant, institute))
	}
	write(e)
	return e.out.Flush()
}

// name joins a prefix and up to two of the user's names, in the characters and
// the length that every solver reads. A repeated result gets a number after a dot.
func (e *exporter) name(prefix, first, second string) string {
	name := strings.Map(func(c rune) rune {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' {
			return c
		}
		return '_'
	}, strings.TrimSuffix(fmt.Sprintf("%s %.60s %.60s", prefix, first, second), " "))
	if e.taken[name]++; e.taken[name] > 1 {
		return fmt.Sprintf("%s.%d", name, e.taken[name])
	}
	return name
}

func number(v float64) []byte { return textio.AppendNumber(nil, v+0) } // adding 0 turns -0 into 0

// inequality returns a row as people write it: quotas as "at most", the rest as "at least".
func (e *exporter) inequality(k int) (terms []separation.Term, atMost bool, bound float64) {
	terms, bound = e.rows[k].Inequality(e.m, nil)
	if kind := e.rows[k].Kind; kind != separation.Applicant && kind != separation.Class {
		return terms, false, bound
	}
	for j := range terms {
		terms[j].Coef = -terms[j].Coef
	}
	return terms, true, -bound
}

func (e *exporter) writeLP() {
	objective := make([]separation.Term, len(e.weights))
	for p, weight := range e.weights {
		objective[p] = separation.Term{Pair: market.Pair(p), Coef: weight}
	}
	fmt.Fprint(e.out, "Maximize\n weight:")
	e.writeSum(objective)
	fmt.Fprint(e.out, "\nSubject To\n")
	for k, name := range e.rowNames {
		terms, atMost, bound := e.inequality(k)
		fmt.Fprintf(e.out, " %s:", name)
		e.writeSum(terms)
		fmt.Fprintf(e.out, " %s %s\n", either(atMost, "<=", ">="), number(bound))
	}
	fmt.Fprint(e.out, "Bounds\n")
	for _, name := range e.columnNames {
		fmt.Fprintf(e.out, " 0 <= %s <= 1\n", name)
	}
	fmt.Fprint(e.out, "End\n")
}

func either(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}

// termsPerLine keeps lines within the 560 characters that some readers allow.
const termsPerLine = 3

func (e *exporter) writeSum(terms []separation.Term) {
	for k, term := range terms {
		if k > 0 && k%termsPerLine == 0 {
			fmt.Fprint(e.out, "\n  ")
		}
		fmt.Fprint(e.out, either(term.Coef < 0, " -", " +"))
		if size := max(term.Coef, -term.Coef); size != 1 {
			fmt.Fprintf(e.out, " %s", number(size))
		}
		fmt.Fprintf(e.out, " %s", e.columnNames[term.Pair])
	}
}

func (e *exporter) writeMPS() {
	type entry struct {
		row  int
		coef float64
	}
	byColumn, bounds := make([][]entry, len(e.weights)), make([]float64, len(e.rows))
	fmt.Fprint(e.out, "NAME csm\nOBJSENSE\n    MAX\nROWS\n N weight\n")
	for k, name := range e.rowNames {
		terms, atMost, bound := e.inequality(k)
		fmt.Fprintf(e.out, " %s %s\n", either(atMost, "L", "G"), name)
		for _, term := range terms {
			byColumn[term.Pair] = append(byColumn[term.Pair], entry{k, term.Coef})
		}
		bounds[k] = bound
	}
	fmt.Fprint(e.out, "COLUMNS\n")
	for p, name := range e.columnNames {
		fmt.Fprintf(e.out, " %s weight %s\n", name, number(e.weights[p]))
		for _, entry := range byColumn[p] {
			fmt.Fprintf(e.out, " %s %s %s\n", name, e.rowNames[entry.row], number(entry.coef))
		}
	}
	fmt.Fprint(e.out, "RHS\n")
	for k, name := range e.rowNames {
		fmt.Fprintf(e.out, " rhs %s %s\n", name, number(bounds[k]))
	}
	fmt.Fprint(e.out, "BOUNDS\n")
	for _, name := range e.columnNames {
		fmt.Fprintf(e.out, " UP bound %s 1\n", name)
	}
	fmt.Fprint(e.out, "ENDATA\n")
}
