package lp

import (
	"fmt"
	"math"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// termsPerLine keeps lines within the 560 characters that some readers allow,
// as a name may have 100.
const termsPerLine = 3

// writeLP writes the LP format of CPLEX, which goes row by row.
func (e *exporter) writeLP() {
	if len(e.columnNames) == 0 {
		e.writeLPWithoutPairs()
		return
	}
	objective := make([]separation.Term, len(e.weights))
	for p, weight := range e.weights {
		objective[p] = separation.Term{Pair: market.Pair(p), Coef: weight}
	}
	fmt.Fprint(e.out, "Maximize\n weight:")
	e.writeSum(objective)

	fmt.Fprint(e.out, "\nSubject To\n")
	for k, name := range e.rowNames {
		row := e.inequality(k)
		relation := ">="
		if row.atMost {
			relation = "<="
		}
		fmt.Fprintf(e.out, " %s:", name)
		e.writeSum(row.terms)
		fmt.Fprintf(e.out, " %s %s\n", relation, number(row.bound))
	}

	fmt.Fprint(e.out, "Bounds\n")
	for _, name := range e.columnNames {
		fmt.Fprintf(e.out, " 0 <= %s <= 1\n", name)
	}
	fmt.Fprint(e.out, "End\n")
}

// writeLPWithoutPairs makes up a variable that is 0, as GLPK wants a term in the
// objective, and a row. Any side constraints hold, or there would be no solution to export.
func (e *exporter) writeLPWithoutPairs() {
	fmt.Fprint(e.out, "Maximize\n weight: 0 nothing\nSubject To\n no_pairs: nothing <= 0\nEnd\n")
}

// writeSum writes terms like " + 2 x_ana_north - x_bo_north".
func (e *exporter) writeSum(terms []separation.Term) {
	for k, term := range terms {
		if k > 0 && k%termsPerLine == 0 {
			fmt.Fprint(e.out, "\n  ")
		}
		if term.Coef < 0 {
			fmt.Fprint(e.out, " -")
		} else {
			fmt.Fprint(e.out, " +")
		}
		size := math.Abs(term.Coef)
		if size != 1 {
			fmt.Fprintf(e.out, " %s", number(size))
		}
		fmt.Fprintf(e.out, " %s", e.columnNames[term.Pair])
	}
}
