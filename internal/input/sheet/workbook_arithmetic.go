package sheet

// The calculator takes only formulas on which all spreadsheet programs agree:
//
//	sum     = product { ("+" | "-") product }
//	product = factor { ("*" | "/") factor }
//	factor  = number | cell | "-" factor | "(" sum ")" | function "(" argument { "," argument } ")"
//
// A function is SUM, MIN or MAX, and an argument is a sum or a range. A cell may
// be on any sheet, and must hold a number; a range may also have blanks. Texts,
// truth values, errors, circles and a division by zero make a result uncertain.
//
// It reads by recursive descent and computes each cell once, so its time is
// linear in the lengths of the formulas and the sizes of their ranges.

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	// maxFormulaDepth bounds the recursion through brackets and cells, and so also ends a circle.
	maxFormulaDepth = 10_000
	// maxRangeCells bounds the cells in all ranges together, which keeps the work to a few seconds.
	maxRangeCells = 50_000_000
)

var (
	numeralPattern  = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
	functionPattern = regexp.MustCompile(`^(?i)(SUM|MIN|MAX)\(`)
	// referencePattern has submatches for a sheet in quotes, a sheet without them, and a cell or a range.
	referencePattern = regexp.MustCompile(
		`^(?:'((?:[^']|'')+)'!|([\pL_][\pL\d_.]*)!)?(\$?[A-Za-z]{1,3}\$?\d+(?::\$?[A-Za-z]{1,3}\$?\d+)?)`)
)

// An operand is a cell that is not blank, as a formula sees it.
type operand struct {
	value   float64
	known   bool
	formula string // what gives the value if it is not known; empty if nothing can
}

// A calculator computes the formulas of one workbook. Once a result is uncertain, all later ones are.
type calculator struct {
	ctx        context.Context
	book       *excelize.File
	sheets     map[string]map[address]operand // by the name in lower case; filled on first use
	depth      int
	rangeCells int
	uncertain  bool
}

func newCalculator(ctx context.Context, book *excelize.File) *calculator {
	// A workbook may ask for each result to be rounded as its format shows it.
	settings := book.WorkBook.CalcPr
	rounds := settings != nil && settings.FullPrecision != nil && !*settings.FullPrecision
	return &calculator{ctx: ctx, book: book, sheets: map[string]map[address]operand{}, uncertain: rounds}
}

// giveUp marks the result as uncertain, and returns a number to go on with.
func (c *calculator) giveUp() float64 {
	c.uncertain = true
	return 0
}

// operands returns the cells of a sheet that are not blank.
func (c *calculator) operands(sheet string) map[address]operand {
	key := strings.ToLower(sheet)
	if c.sheets[key] != nil {
		return c.sheets[key]
	}
	operands := map[address]operand{}
	c.sheets[key] = operands
	file, err := sheetPath(c.book, sheet)
	if err != nil {
		c.giveUp()
		return operands
	}
	err = eachResult(c.ctx, c.book, part(c.book, file), func(cell *storedCell, isPlaceholder bool) {
		switch {
		case isPlaceholder && cell.Formula != nil && cell.Formula.Type != "array":
			operands[cell.at] = operand{formula: strings.TrimPrefix(cell.Formula.Text, "=")}
		case isPlaceholder || !cell.holdsNumber():
			operands[cell.at] = operand{}
		case cell.Value != nil:
			value, err := strconv.ParseFloat(*cell.Value, 64)
			operands[cell.at] = operand{value: value, known: err == nil}
		}
	})
	if err != nil {
		c.giveUp()
	}
	return operands
}

// cell returns the number in a cell, and whether it is certain.
func (c *calculator) cell(sheet string, at address) (float64, bool) {
	operands := c.operands(sheet)
	o := operands[at]
	if !o.known {
		f := formulaReader{calculator: c, sheet: sheet, rest: o.formula}
		o.value = f.sum()
		if strings.TrimSpace(f.rest) != "" {
			c.giveUp()
		}
		operands[at] = operand{value: o.value, known: true}
	}
	return o.value, !c.uncertain
}

// A formulaReader computes one formula as it reads it.
type formulaReader struct {
	*calculator
	sheet string
	rest  string // what is still to be read
}

// accept reads a symbol if it comes next, and reports whether it did.
func (f *formulaReader) accept(symbol string) bool {
	var found bool
	f.rest, found = strings.CutPrefix(strings.TrimSpace(f.rest), symbol)
	return found && !f.uncertain
}

// match reads what a pattern finds next, and returns its submatches or nil.
func (f *formulaReader) match(pattern *regexp.Regexp) []string {
	f.rest = strings.TrimSpace(f.rest)
	found := pattern.FindStringSubmatch(f.rest)
	if found != nil {
		f.rest = f.rest[len(found[0]):]
	}
	return found
}

// finite returns a value, and gives up on what a spreadsheet would show as an error.
func (f *formulaReader) finite(value float64) float64 {
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return f.giveUp()
	}
	return value
}

// add gives up where two numbers cancel but for their rounding, as some programs then say 0 and others do not.
func (f *formulaReader) add(a, b float64) float64 {
	const rounding = 1e-14 // just above the last of the 15 digits that a spreadsheet keeps
	total := a + b
	if total != 0 && math.Abs(total) < rounding*math.Abs(a) {
		return f.giveUp()
	}
	return f.finite(total)
}

func (f *formulaReader) sum() float64 {
	value := f.product()
	for {
		switch {
		case f.accept("+"):
			value = f.add(value, f.product())
		case f.accept("-"):
			value = f.add(value, -f.product())
		default:
			return value
		}
	}
}

func (f *formulaReader) product() float64 {
	value := f.factor()
	for {
		switch {
		case f.accept("*"):
			value = f.finite(value * f.factor())
		case f.accept("/"):
			value = f.finite(value / f.factor())
		default:
			return value
		}
	}
}

func (f *formulaReader) factor() float64 {
	f.depth++
	defer func() { f.depth-- }()
	if f.uncertain || f.depth > maxFormulaDepth {
		return f.giveUp()
	}
	if f.accept("-") {
		return -f.factor()
	}
	if f.accept("(") {
		return f.closed(f.sum())
	}
	if found := f.match(functionPattern); found != nil {
		return f.closed(f.function(strings.ToUpper(found[1])))
	}
	if found := f.match(numeralPattern); found != nil {
		value, err := strconv.ParseFloat(found[0], 64)
		if err != nil {
			return f.giveUp()
		}
		return value
	}
	sheet, r, found := f.reference()
	if !found || r.size() > 1 {
		return f.giveUp()
	}
	value, _ := f.cell(sheet, address{row: r.firstRow, column: r.firstColumn})
	return f.finite(value)
}

// closed reads the bracket that must follow a value, and returns the value.
func (f *formulaReader) closed(value float64) float64 {
	if !f.accept(")") {
		return f.giveUp()
	}
	return value
}

// reference reads a cell or a range, and reports whether one came next.
func (f *formulaReader) reference() (sheet string, r cellRange, found bool) {
	parts := f.match(referencePattern)
	if parts == nil {
		return "", cellRange{}, false
	}
	sheet = strings.ReplaceAll(parts[1], "''", "'") + parts[2]
	if sheet == "" {
		sheet = f.sheet
	}
	r, found = rangeOf(parts[3])
	return sheet, r, found
}

// function reads the arguments of a function, and applies it.
func (f *formulaReader) function(name string) float64 {
	values := f.argument()
	for f.accept(",") {
		values = append(values, f.argument()...)
	}
	switch {
	case len(values) == 0:
		return 0
	case name == "MIN":
		return slices.Min(values)
	case name == "MAX":
		return slices.Max(values)
	}
	total := 0.0
	for _, value := range values {
		total = f.add(total, value)
	}
	return total
}

// argument returns the numbers of a range, or else the value of a sum.
func (f *formulaReader) argument() []float64 {
	start := f.rest
	sheet, r, found := f.reference()
	if !found || r.size() == 1 {
		f.rest = start
		return []float64{f.sum()}
	}
	if r.size() > int64(maxRangeCells-f.rangeCells) {
		return []float64{f.giveUp()}
	}
	f.rangeCells += int(r.size())
	operands := f.operands(sheet)
	var values []float64
	for row := r.firstRow; row <= r.lastRow && !f.uncertain; row++ {
		for column := r.firstColumn; column <= r.lastColumn; column++ {
			at := address{row: row, column: column}
			if _, filled := operands[at]; filled {
				value, _ := f.cell(sheet, at)
				values = append(values, f.finite(value))
			}
		}
	}
	return values
}

func (r cellRange) size() int64 {
	return int64(r.lastRow-r.firstRow+1) * int64(r.lastColumn-r.firstColumn+1)
}
