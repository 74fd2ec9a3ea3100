package constraints

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"

	"github.com/csm-toolkit/csm/internal/input/importer"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// namesOf returns the names that each column may hold. Those of the constraints are yet to be defined.
func namesOf(m *market.Market) map[string]*importer.Names {
	var applicants, institutes, groups, classes []string
	for a := range m.Applicants() {
		applicants = append(applicants, m.ApplicantName(a))
	}
	for i := range m.Institutes() {
		institutes = append(institutes, m.InstituteName(i))
	}
	for c := range market.Class(m.NumClasses()) {
		name := m.ClassName(c)
		if m.IsGroup(c) {
			groups = append(groups, name)
		} else if name != "" {
			classes = append(classes, name)
		}
	}
	return map[string]*importer.Names{
		"name":      importer.NewNames("constraint", nil),
		"applicant": importer.NewNames("applicant", applicants),
		"institute": importer.NewNames("institute", institutes),
		"group":     importer.NewNames("group", groups),
		"class":     importer.NewNames("class", classes),
	}
}

// readTerm reads the term of a row. Only an empty cell is no condition: an
// institute of "none" may be meant as unmatched, and must not cover every institute.
func (t *table) readTerm(row sheet.Row) (side.Term, error) {
	var term side.Term
	for _, key := range termKeys() {
		text := t.cell(row, key).Text
		if text == "" {
			continue
		}
		var err error
		switch key {
		case "applicant":
			term.Applicant, err = t.names[key].Find(text)
		case "institute":
			term.Institute, err = t.institute(text)
		case "group":
			term.Group, err = t.names[key].Find(text)
		case "class":
			term.Class, err = t.names[key].Find(text)
		case "top":
			term.Top, err = t.top(text)
		case "coefficient":
			term.Coefficient, term.Of, err = t.coefficient(text)
		}
		if err != nil {
			return side.Term{}, t.faultf(row, key, "%w", err)
		}
	}
	return term, nil
}

func (t *table) institute(text string) (string, error) {
	name, err := t.names["institute"].Find(text)
	if err == nil {
		return name, nil
	}
	if _, groupErr := t.names["group"].Find(text); groupErr == nil {
		return "", fmt.Errorf(`%q is a group and no institute, so its column is "group"`, text)
	}
	return "", err
}

func (t *table) top(text string) (int, error) {
	v, err := t.number(text)
	if err != nil {
		return 0, fmt.Errorf("top: %w", err)
	}
	// No list is longer than the market has pairs.
	if v != math.Trunc(v) || v < 1 || v > market.MaxPairs {
		return 0, fmt.Errorf("top must be a whole number from 1 to %d, not %s", market.MaxPairs, text)
	}
	return int(v), nil
}

// coefficient reads a number, or a quantity, which may be spelt like "Applicant rank".
func (t *table) coefficient(text string) (*float64, side.Quantity, error) {
	quantity := side.Quantity(strings.Join(strings.Fields(strings.ToLower(text)), "_"))
	switch {
	case quantity == side.Weight && !t.m.HasWeights():
		return nil, "", errors.New("its coefficient is the weight, and the market has no weights")
	case quantity == side.Weight, quantity == side.ApplicantRank, quantity == side.InstituteRank:
		return nil, quantity, nil
	case !strings.ContainsFunc(text, unicode.IsDigit):
		return nil, "", fmt.Errorf(
			"unknown coefficient %q: give a number, weight, applicant_rank or institute_rank", text)
	}
	v, err := t.number(text)
	if err != nil {
		return nil, "", fmt.Errorf("coefficient: %w", err)
	}
	return &v, "", nil
}

// number refuses a percentage, which in a table of quotas is a share of the seats, and here would not be.
func (t *table) number(text string) (float64, error) {
	if strings.HasSuffix(text, "%") {
		return 0, fmt.Errorf("%q is a share, and a constraint takes plain numbers only", text)
	}
	return t.numbers.Read(text)
}

// numberCells returns the columns that hold numbers, so that a name such as
// "2.1" has no say in what the decimal mark is.
func (t *table) numberCells(body []sheet.Row) *sheet.Sheet {
	numbers := &sheet.Sheet{Semicolons: t.Semicolons}
	for _, row := range body {
		cells := sheet.Row{t.cell(row, "min"), t.cell(row, "max"), t.cell(row, "top"), t.cell(row, "coefficient")}
		numbers.Rows = append(numbers.Rows, cells)
	}
	return numbers
}
