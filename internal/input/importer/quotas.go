package importer

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// every stands for "*": every institute, or every value.
const every = -1

// A rule is one row of the quota table.
type rule struct {
	institute    int
	terms        []term // by rising column, so that the order in which they are written does not matter
	lower, upper sheet.Cell
	class        sheet.Cell
}

// A term asks for one value of an attribute, or makes a class of each.
type term struct {
	*attribute
	column, value int
}

// rank orders the rules that make the same class: the one for an institute wins, and then the one that names more values.
func (r rule) rank() int {
	rank := 0
	if r.institute != every {
		rank = len(r.terms) + 1
	}
	for _, t := range r.terms {
		if t.value != every {
			rank++
		}
	}
	return rank
}

// name returns the class whose terms have the given values, or "" if the rule makes no such class.
func (r rule) name(valueOf func(term) int) string {
	parts := make([]string, len(r.terms))
	for k, t := range r.terms {
		value := valueOf(t)
		if value < 0 || t.value != every && t.value != value {
			return ""
		}
		parts[k] = t.name + "=" + t.values.list[value]
	}
	return strings.Join(parts, " & ")
}

func (im *importer) readQuotas() {
	s := im.tables.Quotas
	if s == nil || im.tables.Attributes != nil && im.attributes.header == nil {
		return
	}
	rules := im.readRules(s)
	applied := make([]map[market.Applicant]bool, len(im.spec.Institutes))
	for i := range applied {
		applied[i] = map[market.Applicant]bool{}
	}
	for a, applicant := range im.spec.Applicants {
		for _, i := range applicant.Prefs {
			applied[i][market.Applicant(a)] = true
		}
	}
	maker := im.newClassMaker(s, rules)
	for i := 0; i < len(applied) && im.ctx.Err() == nil; i++ {
		pool := slices.DeleteFunc(slices.Clone(im.spec.Institutes[i].Prefs), func(a market.Applicant) bool { return !applied[i][a] })
		im.spec.Institutes[i].Classes = maker.classesOf(i, pool)
	}
	im.notef("%s: %s; %d rules.", s.Name, s.Form, len(rules))
}

func (im *importer) readRules(s *sheet.Sheet) (rules []rule) {
	const classWords = "class group category rule"
	header := findHeader(s, func(row sheet.Row) bool { return column(row, classWords) >= 0 && column(row, instituteWords) >= 0 })
	if header < 0 {
		im.refusef(s, "quotas need a header with the columns \"institute\", \"class\", \"min\" and \"max\"")
		return nil
	}
	names := s.Rows[header]
	columns := []int{column(names, instituteWords), column(names, classWords),
		slices.IndexFunc(names, func(c sheet.Cell) bool { return mentions(c, minWords) }),
		slices.IndexFunc(names, func(c sheet.Cell) bool { return mentions(c, "max maximum upper") })}
	if columns[2] < 0 && columns[3] < 0 {
		im.refusef(s, "quotas need a column \"min\" or \"max\"")
		return nil
	}
	for k, c := range names {
		if !slices.Contains(columns, k) && c.Text != "" && !im.ignored(c) {
			im.warnf(s, "ignored column %q", c.Text)
		}
	}
	for _, row := range im.below(s, header) {
		im.checkWidth(s, names, row)
		r, known := rule{institute: every, class: row.At(columns[1]), lower: boundCell(names, row, columns[2]), upper: boundCell(names, row, columns[3])}, true
		if c := row.At(columns[0]); c.Text != "*" {
			r.institute = im.resolve(s, c, im.institutes)
			known = r.institute >= 0
		}
		if r.terms = im.readTerms(s, r.class); known && r.terms != nil {
			rules = append(rules, r)
		}
	}
	return rules
}

// boundCell carries a % in the heading down to the number.
func boundCell(header, row sheet.Row, column int) sheet.Cell {
	c := row.At(column)
	if h := header.At(column); (strings.Contains(h.Text, "%") || mentions(h, "percent pct")) && !isBlank(c) && !strings.HasSuffix(c.Text, "%") {
		c.Text += "%"
	}
	return c
}

// readTerms reads "Gender=Female & Major=*". An & that no = follows belongs to a value, such as "R&D".
func (im *importer) readTerms(s *sheet.Sheet, c sheet.Cell) (terms []term) {
	var parts []string
	for k, piece := range strings.Split(c.Text, "&") {
		if k > 0 && !strings.Contains(piece, "=") {
			parts[len(parts)-1] += "&" + piece
		} else {
			parts = append(parts, piece)
		}
	}
	for _, part := range parts {
		name, value, ok := strings.Cut(part, "=")
		column, remark := im.attributeColumn(sheet.Tidy(name))
		switch {
		case !ok || column < 0 && strings.ContainsAny(name, "<>!"):
			im.failf(s, c, "a class is written like Gender=Female, Major=* or Gender=Female & Major=ME, without comparisons, and not like %q", c.Text)
			return nil
		case column < 0:
			im.failf(s, c, "unknown attribute %q%s", sheet.Tidy(name), remark)
			return nil
		}
		t := term{im.attribute(column), column, every}
		if value = sheet.Tidy(value); value != "*" {
			if t.value = im.resolve(s, sheet.Cell{Text: value, Row: c.Row, Column: c.Column}, t.values); t.value < 0 {
				return nil
			}
		}
		terms = append(terms, t)
	}
	slices.SortStableFunc(terms, func(a, b term) int { return cmp.Compare(a.column, b.column) })
	return terms
}

// bound reads a number of seats, or a share of the capacity. A share is rounded down, but a max above 0% never to 0.
func (r *numberReader) bound(text string, capacity int, isMax bool) (int, error) {
	percent, isShare := strings.CutSuffix(text, "%")
	if !isShare {
		seats, err := r.whole(text)
		if err != nil {
			return 0, fmt.Errorf("%w; a share is written like 25%%", err)
		}
		return seats, nil
	}
	numeral, err := r.numeral(percent)
	if err != nil {
		return 0, err
	}
	share, ok := new(big.Rat).SetString(numeral)
	if !ok || share.Sign() < 0 || share.Cmp(big.NewRat(100, 1)) > 0 {
		return 0, fmt.Errorf("%q is not a share from 0%% to 100%%", text)
	}
	seats := new(big.Rat).Mul(share, big.NewRat(int64(capacity), 100))
	rounded := int(new(big.Int).Quo(seats.Num(), seats.Denom()).Int64())
	if isMax && share.Sign() > 0 {
		return max(rounded, 1), nil
	}
	return rounded, nil
}
