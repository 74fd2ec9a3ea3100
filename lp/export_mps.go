package lp

import "fmt"

// An mpsEntry is the coefficient that a column has in one row.
type mpsEntry struct {
	row  int
	coef float64
}

// writeMPS writes free MPS format, which goes column by column.
func (e *exporter) writeMPS() {
	fmt.Fprint(e.out, "NAME csm\nOBJSENSE\n    MAX\n")

	// This section only declares the rows. Their numbers are kept for the next two.
	fmt.Fprint(e.out, "ROWS\n N weight\n")
	byColumn := make([][]mpsEntry, len(e.columnNames))
	bounds := make([]float64, len(e.rowNames))
	for k, name := range e.rowNames {
		row := e.inequality(k)
		relation := "G"
		if row.atMost {
			relation = "L"
		}
		fmt.Fprintf(e.out, " %s %s\n", relation, name)
		for _, term := range row.terms {
			byColumn[term.Pair] = append(byColumn[term.Pair], mpsEntry{row: k, coef: term.Coef})
		}
		bounds[k] = row.bound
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
