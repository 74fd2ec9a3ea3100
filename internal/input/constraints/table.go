package constraints

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/importer"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// A table gathers the rows of a sheet into constraints.
type table struct {
	*sheet.Sheet
	m       *market.Market
	header  sheet.Row
	columns map[string]int             // by key
	names   map[string]*importer.Names // by key
	numbers importer.Numbers

	constraints []side.Constraint
	rows        [][]sheet.Row // for each constraint, the row of each term
}

func readTable(ctx context.Context, s *sheet.Sheet, m *market.Market, warn func(string)) ([]side.Constraint, error) {
	header := importer.SkipToHeader(ctx, s, isHeader, warn)
	if header < 0 {
		return nil, fmt.Errorf(`side constraints are a JSON object with the key "constraints", `+
			"or a table under a header with some of the columns %s", strings.Join(allKeys(), ", "))
	}
	t := &table{Sheet: s, m: m, names: namesOf(m)}
	if err := t.readHeader(s.Rows[header]); err != nil {
		return nil, err
	}
	body := s.Rows[header+1:]
	t.numbers = importer.NewNumbers(ctx, t.numberCells(body))
	for _, row := range body {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := t.readRow(row); err != nil {
			return nil, err
		}
	}

	// These warnings come first, as a name in two spellings may be why a constraint lacks its bounds.
	for _, key := range allKeys() {
		if names, found := t.names[key]; found {
			names.WarnOfSpellings(func(remark string) { warn(s.Name + ": " + remark) })
		}
	}
	t.warnOfLastRow(body, warn)
	if err := t.checkRepeatedTerms(); err != nil {
		return nil, err
	}
	if err := t.checkBareRows(); err != nil {
		return nil, err
	}
	if _, err := side.Compile(m, t.constraints); err != nil {
		return nil, t.locate(err)
	}
	return t.constraints, nil
}

// readRow adds a row's bounds and term to the constraint that it names.
func (t *table) readRow(row sheet.Row) error {
	if err := t.checkHeadings(row); err != nil {
		return err
	}
	nameCell := t.cell(row, "name")
	if nameCell.Text == "" {
		return t.Errorf(nameCell, "the name is missing; every row needs the name of its constraint")
	}
	name, k, isNew := t.names["name"].Define(nameCell.Text)
	if isNew {
		t.constraints = append(t.constraints, side.Constraint{Name: name})
		t.rows = append(t.rows, nil)
	}

	c := &t.constraints[k]
	if err := t.readBound(row, "min", &c.Min); err != nil {
		return err
	}
	if err := t.readBound(row, "max", &c.Max); err != nil {
		return err
	}
	term, err := t.readTerm(row)
	if err != nil {
		return err
	}
	c.Terms = append(c.Terms, term)
	t.rows[k] = append(t.rows[k], row)
	return nil
}

// readBound sets a bound if the row has it, and checks it against what earlier rows said.
func (t *table) readBound(row sheet.Row, key string, bound **float64) error {
	c := t.cell(row, key)
	if importer.IsBlank(c) {
		return nil
	}
	v, err := t.number(c.Text)
	if err != nil {
		return t.faultf(row, key, "%s: %w", key, err)
	}
	if *bound != nil && **bound != v {
		return t.faultf(row, key, "%s is %g here, but %g in an earlier row", key, v, **bound)
	}
	*bound = &v
	return nil
}

// warnOfLastRow tells of a table that has no rows, or may end in a row of
// totals. That row is kept, as "total" is also a good name for a constraint.
func (t *table) warnOfLastRow(body []sheet.Row, warn func(string)) {
	if len(body) == 0 {
		warn(t.Name + ": the table has a header and no constraints")
		return
	}
	name := t.cell(body[len(body)-1], "name")
	isSummary := slices.Contains([]string{"total", "sum", "average", "mean"}, strings.ToLower(name.Text))
	if isSummary && len(body) > 1 {
		warn(fmt.Sprintf("%s: took row %d (%q) for a constraint; delete it if it sums up the others",
			t.Name, name.Row, name.Text))
	}
}

// checkRepeatedTerms refuses two rows of one constraint with the same term. They
// would count its pairs twice, where a min in one and a max in the other suggest a range.
func (t *table) checkRepeatedTerms() error {
	// A term holds its coefficient by a pointer, which cannot be compared.
	type termValue struct {
		side.Term
		number float64
	}
	for k, c := range t.constraints {
		rowOf := map[termValue]int32{}
		for j, term := range c.Terms {
			value := termValue{Term: term, number: 1}
			if term.Coefficient != nil {
				value.number = *term.Coefficient
				value.Coefficient = nil
			}
			row := t.rows[k][j]
			if earlier, found := rowOf[value]; found {
				return t.faultf(row, "name", "this row has the same term as row %d; for a range, put the min and "+
					"the max in one row, and to count the pairs twice, give one row twice the coefficient", earlier)
			}
			rowOf[value] = t.cell(row, "name").Row
		}
	}
	return nil
}

// checkBareRows refuses a row that has no cell of a term, unless it is the whole of its constraint.
func (t *table) checkBareRows() error {
	for k, c := range t.constraints {
		for j, term := range c.Terms {
			if term == (side.Term{}) && len(c.Terms) > 1 {
				return t.faultf(t.rows[k][j], "name", "this row has no term, and others of its name exist; "+
					"move its bounds to one of them, or give it the coefficient 1 to count all pairs")
			}
		}
	}
	return nil
}

// faultf returns an error that names the cell of a row under a key, and the row's constraint.
func (t *table) faultf(row sheet.Row, key, message string, args ...any) error {
	return t.Errorf(t.cell(row, key), "constraint %q: %w", t.cell(row, "name").Text, fmt.Errorf(message, args...))
}

// locate turns a refusal by the market into an error at a cell.
func (t *table) locate(err error) error {
	var fault *side.Error
	if !errors.As(err, &fault) {
		return err
	}
	row := t.rows[fault.Constraint][max(fault.Term, 0)]
	// Each cell of a term has passed alone, so what is left is a class that its institute lacks.
	if fault.Term >= 0 && t.cell(row, "class").Text != "" {
		return t.faultf(row, "class", "%w", fault.Err)
	}
	return t.faultf(row, "name", "%w", fault.Err)
}
