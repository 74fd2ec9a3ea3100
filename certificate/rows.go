package certificate

// This file turns the names in a row into an inequality, and refuses any row
// that is not one of the five in the package comment.

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// An inequality says that x(plus) - x(minus) >= atLeast. A pair counts as often as it is listed.
type inequality struct {
	plus, minus []market.Pair
	atLeast     int
}

// A rowReader reads the rows of a many-to-one market.
type rowReader struct {
	m         *market.Market
	directory *market.Directory
	classes   map[className]market.Class
}

// A className names a group, an institute, or a class of an institute.
type className struct {
	group, institute, class string
}

func newRowReader(m *market.Market) *rowReader {
	r := &rowReader{m: m, directory: m.Directory(), classes: map[className]market.Class{}}
	for c := range market.Class(m.NumClasses()) {
		name := className{group: m.ClassName(c)}
		if !m.IsGroup(c) {
			name = className{institute: m.InstituteName(m.Owner(c)), class: m.ClassName(c)}
		}
		r.classes[name] = c
	}
	return r
}

func (r *rowReader) inequality(row Row) (inequality, error) {
	if row.Kind == "applicant" {
		return r.applicantRow(row)
	}
	if !slices.Contains([]string{"class", "comb", "floor", "tuple"}, row.Kind) {
		return inequality{}, fmt.Errorf("the paper has no row of the kind %q", row.Kind)
	}
	c, err := r.class(row)
	if err != nil {
		return inequality{}, err
	}
	pairs, err := r.pairs(row, c)
	if err != nil {
		return inequality{}, err
	}
	switch row.Kind {
	case "class":
		return r.classRow(c, pairs)
	case "comb":
		return r.combRow(c, pairs)
	case "floor":
		return floorRow(pairs)
	default:
		return r.tupleRow(c, pairs)
	}
}

// class finds the class that a row belongs to.
func (r *rowReader) class(row Row) (market.Class, error) {
	c, found := r.classes[className{group: row.Group, institute: row.Institute, class: row.Class}]
	switch {
	case found:
		return c, nil
	case (row.Group == "") == (row.Institute == ""):
		return c, fmt.Errorf("a %s row must name either an institute or a group", row.Kind)
	case row.Class != "":
		return c, fmt.Errorf("the market has no class %q at %q", row.Class, row.Institute+row.Group)
	case row.Group != "":
		return c, fmt.Errorf("the market has no group %q", row.Group)
	default:
		return c, fmt.Errorf("the market has no institute %q", row.Institute)
	}
}

// pairs finds the pairs that a row names, which must be distinct members of c.
func (r *rowReader) pairs(row Row, c market.Class) (map[market.Pair]bool, error) {
	institutes := row.Institutes
	if len(institutes) == 0 && row.Group == "" {
		institutes = slices.Repeat([]string{row.Institute}, len(row.Applicants))
	}
	if len(institutes) != len(row.Applicants) {
		return nil, errors.New(`"institutes" must name one institute for each of the applicants`)
	}
	pairs := map[market.Pair]bool{}
	for k, applicant := range row.Applicants {
		p, err := r.directory.Pair(applicant, institutes[k])
		switch {
		case err != nil:
			return nil, err
		case !r.m.Within(r.m.Class(p), c):
			return nil, fmt.Errorf("%q at %q is not in %s", applicant, institutes[k], r.m.Describe(c))
		case pairs[p]:
			return nil, fmt.Errorf("%q at %q appears twice", applicant, institutes[k])
		}
		pairs[p] = true
	}
	return pairs, nil
}

// applicantRow returns row (1).
func (r *rowReader) applicantRow(row Row) (inequality, error) {
	if len(row.Applicants) != 1 {
		return inequality{}, fmt.Errorf("an applicant row names one applicant, not %d", len(row.Applicants))
	}
	a, err := r.directory.Applicant(row.Applicants[0])
	if err != nil {
		return inequality{}, err
	}
	first, end := r.m.Choices(a)
	return inequality{minus: appendRange(nil, first, end), atLeast: -1}, nil
}

// classRow returns row (2).
func (r *rowReader) classRow(c market.Class, named map[market.Pair]bool) (inequality, error) {
	if len(named) > 0 && len(named) != len(r.m.Members(c)) {
		return inequality{}, fmt.Errorf("a class row names all the members of %s, or none", r.m.Describe(c))
	}
	return inequality{minus: r.m.Members(c), atLeast: -r.m.Max(c)}, nil
}

// combRow returns row (3).
func (r *rowReader) combRow(c market.Class, teeth map[market.Pair]bool) (inequality, error) {
	if c != r.m.Tree(c) {
		return inequality{}, fmt.Errorf("a comb belongs to the whole of %s, not to %s",
			r.m.Describe(r.m.Tree(c)), r.m.Describe(c))
	}
	if err := r.keepQuotas(c, teeth); err != nil {
		return inequality{}, err
	}
	q := inequality{plus: r.above(teeth), atLeast: len(teeth)}
	better := map[market.Class]int{} // how many teeth of each class rank above p
	for _, p := range r.m.Members(c) {
		onShaft := true
		for class := r.m.Class(p); class != market.NoClass; class = r.m.Parent(class) {
			if better[class] >= r.m.Max(class) {
				onShaft = false
			}
			if teeth[p] {
				better[class]++
			}
		}
		if onShaft {
			q.plus = append(q.plus, p)
		}
	}
	return q, nil
}

// floorRow returns row (4).
func floorRow(named map[market.Pair]bool) (inequality, error) {
	if len(named) != 1 {
		return inequality{}, fmt.Errorf("a floor row names one applicant, not %d", len(named))
	}
	return inequality{plus: slices.Collect(maps.Keys(named))}, nil
}

// tupleRow returns row (5).
func (r *rowReader) tupleRow(c market.Class, tuple map[market.Pair]bool) (inequality, error) {
	if len(tuple) != r.m.Max(c) {
		return inequality{}, fmt.Errorf("a tuple of %s must be of size %d, not %d",
			r.m.Describe(c), r.m.Max(c), len(tuple))
	}
	if err := r.keepQuotas(c, tuple); err != nil {
		return inequality{}, err
	}
	members := r.m.Members(c)
	below := len(members)
	for below > 0 && !tuple[members[below-1]] {
		below--
	}
	return inequality{plus: r.above(tuple), minus: members[below:]}, nil
}

// keepQuotas returns an error unless the pairs keep the max of c and of every class inside it.
func (r *rowReader) keepQuotas(c market.Class, pairs map[market.Pair]bool) error {
	counts := map[market.Class]int{}
	for _, p := range slices.Sorted(maps.Keys(pairs)) {
		for class := r.m.Class(p); class != r.m.Parent(c); class = r.m.Parent(class) {
			counts[class]++
			if counts[class] > r.m.Max(class) {
				return fmt.Errorf("its applicants exceed the max of %s, which is %d", r.m.Describe(class), r.m.Max(class))
			}
		}
	}
	return nil
}

// above returns the terms of above(p), for each of the pairs. An applicant's pairs are numbered best first.
func (r *rowReader) above(pairs map[market.Pair]bool) []market.Pair {
	var terms []market.Pair
	for p := range pairs {
		first, _ := r.m.Choices(r.m.Applicant(p))
		terms = appendRange(terms, first, p)
	}
	return terms
}

func appendRange(pairs []market.Pair, first, end market.Pair) []market.Pair {
	for p := first; p < end; p++ {
		pairs = append(pairs, p)
	}
	return pairs
}
