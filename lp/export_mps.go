package lp

import "fmt"

// An mpsEntry is the coefficient that a column has in one row.
type mpsEntry struct {
	row  int
	coef float64
}

// MPS has no standard way to ask for a maximum, so there are two forms.
const (
	maximisingHead = `* This LP is to be maximised. HiGHS reads that from the section OBJSENSE.
* CBC ignores the section, and needs: cbc FILE -max -solve
* GLPK refuses it. Delete its two lines, and run: glpsol --freemps FILE --max
* csm relax --portable writes a form that all three read alike.
NAME csm
OBJSENSE
    MAX
`
	// The word FREE spares CBC from guessing whether the fields stand in fixed columns.
	portableHead = `* The weights are negated and minimised, so the optimum is minus the greatest weight.
NAME csm FREE
`
)

func (e *exporter) writeMPS() {
	fmt.Fprint(e.out, maximisingHead)
	e.writeSections(1)
}

func (e *exporter) writePortableMPS() {
	fmt.Fprint(e.out, portableHead)
	e.writeSections(-1)
}

// writeSections writes free MPS format, which goes column by column. The weights are multiplied by sign.
func (e *exporter) writeSections(sign float64) {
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
		// CBC would take a field that starts in column 15 for one of fixed MPS, and misread the line.
		const misleadingLength = 12
		if len(name) == misleadingLength {
			name += " "
		}
		fmt.Fprintf(e.out, " %s weight %s\n", name, number(sign*e.weights[p]))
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
