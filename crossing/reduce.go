package crossing

import (
	"errors"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sketch"
	"github.com/csm-toolkit/csm/market"
)

// A Formula is an instance of one-in-three SAT without negations: clauses of
// three different variables, of which exactly one must be true.
type Formula [][3]string

// Satisfies reports whether every clause has exactly one true variable.
func (f Formula) Satisfies(truth map[string]bool) bool {
	return !slices.ContainsFunc(f, func(clause [3]string) bool {
		return len(slices.DeleteFunc(clause[:], func(variable string) bool { return !truth[variable] })) != 1
	})
}

// Reduce builds the paper's market, which has a stable matching exactly if f is
// satisfiable. Each clause gives 36 applicants and 17 institutes.
func (f Formula) Reduce() (*market.Spec, error) {
	r := reduction{witnesses: map[string][]string{}, judges: map[string][]string{}}
	for j, clause := range f {
		if clause[0] == clause[1] || clause[0] == clause[2] || clause[1] == clause[2] {
			return nil, fmt.Errorf("clause %d repeats a variable", j+1)
		}
		for position, variable := range clause {
			r.judges[variable] = append(r.judges[variable], clauseName(j, "i1"))
			for _, pair := range literalPairs() {
				if side := slices.Index(pair[:], position); side >= 0 {
					r.witnesses[variable] = append(r.witnesses[variable], pairName(j, pair, []string{"a1", "b1"}[side]))
				}
			}
		}
	}
	listings := 0
	for variable, judges := range r.judges {
		listings += len(judges) * len(r.witnesses[variable])
	}
	if listings > market.MaxPairs {
		return nil, fmt.Errorf("the market would exceed the limit of %d pairs", market.MaxPairs)
	}
	for j, clause := range f {
		r.addClauseGadget(j, clause)
		for _, pair := range literalPairs() {
			r.addPairGadget(func(name string) string { return pairName(j, pair, name) }, clause[pair[0]], clause[pair[1]])
		}
	}
	return &r.Spec, nil
}

// Assignment reads the truth values from a stable matching of m, the market of
// Reduce. Whom the first institute of a clause holds tells which of its variables
// is true: 2, 3 and 6 the first; 1, 3 and 5 the second; 2, 4 and 5 the third. The
// paper overlooks a fourth outcome, 1, 2 and 3, which also means the second.
func (f Formula) Assignment(m *market.Market, mu market.Matching) (map[string]bool, error) {
	truth, directory := map[string]bool{}, m.Directory()
	for j, clause := range f {
		for position, sign := range [...]string{"a6", "a1", "a4"} {
			p, err := directory.Pair(clauseName(j, sign), clauseName(j, "i1"))
			if err != nil {
				return nil, fmt.Errorf("this is not the formula's market: %w", err)
			}
			truth[clause[position]] = truth[clause[position]] || mu.Holds(p)
		}
	}
	if !f.Satisfies(truth) {
		return nil, errors.New("the assignment in the matching does not satisfy the formula")
	}
	return truth, nil
}

func literalPairs() [][2]int { return [][2]int{{0, 1}, {0, 2}, {1, 2}} }

func clauseName(j int, name string) string { return fmt.Sprintf("c%d.%s", j+1, name) }

func pairName(j int, pair [2]int, name string) string {
	return clauseName(j, fmt.Sprintf("p%d%d.%s", pair[0]+1, pair[1]+1, name))
}

type reduction struct {
	sketch.Sketch
	// The paper's Lambda: the first applicant of each of a variable's literals, on either side of a pair gadget.
	witnesses map[string][]string
	// The paper's Gamma: the first institute of each clause that has the variable.
	judges map[string][]string
}

// numbered returns a function from digits such as "531" to the names of those agents.
func numbered(name func(string) string, prefix string) func(digits string) []string {
	return func(digits string) (names []string) {
		for _, digit := range digits {
			names = append(names, name(prefix+string(digit)))
		}
		return names
	}
}

// addClauseGadget mends the paper's garbled list of applicant 2.
func (r *reduction) addClauseGadget(j int, clause [3]string) {
	name := func(name string) string { return clauseName(j, name) }
	a, i := numbered(name, "a"), numbered(name, "i")
	for k, applicant := range a("123456") {
		r.Applicant(applicant, i([]string{"21", "12"}[k%2])...)
	}
	x1, x2, x3 := r.witnesses[clause[0]], r.witnesses[clause[1]], r.witnesses[clause[2]]
	r.Institute(name("i1"), 3, slices.Concat(a("512"), x1, a("6"), x2, a("3"), x3, a("4"))...)
	r.Class(name("i1"), "C1", 2, slices.Concat(a("1256"), x1)...)
	r.Class(name("i1"), "C2", 2, slices.Concat(a("256"), x2)...)
	r.Institute(name("i2"), 3, a("621543")...)
	r.Class(name("i2"), "C1", 2, a("1256")...)
	r.Class(name("i2"), "C2", 2, a("146")...)
}

// addPairGadget lets at most one of two variables be active. Applicants a stand for the first, and b for the second.
func (r *reduction) addPairGadget(name func(string) string, first, second string) {
	a, b, i := numbered(name, "a"), numbered(name, "b"), numbered(name, "i")
	r.Applicant(name("a1"), slices.Concat(i("1"), r.judges[first], i("2"))...)
	r.Applicant(name("a2"), i("21")...)
	r.Applicant(name("b1"), slices.Concat(i("1"), r.judges[second], i("2"))...)
	r.Applicant(name("b2"), i("21")...)
	r.Institute(name("i1"), 2, slices.Concat(a("21"), b("21"), r.addGuard(name))...)
	r.Class(name("i1"), "C1", 1, a("12")...)
	r.Class(name("i1"), "C2", 1, name("a1"), name("b1"))
	r.Institute(name("i2"), 2, slices.Concat(a("12"), b("12"))...)
	r.Class(name("i2"), "C1", 1, a("12")...)
}

// addGuard adds the gadget that has no stable matching unless its first
// institute, the pair gadget's own, is full of outsiders. It returns the end of
// that institute's list. The paper's list of institute 4 has applicant 4 twice, and 5 is meant.
func (r *reduction) addGuard(name func(string) string) []string {
	g, h := numbered(name, "g"), numbered(name, "h")
	for k, digits := range []string{"4132", "3421", "4312", "4123", "2431", "2431"} {
		prefs := h(digits)
		prefs[slices.Index(prefs, name("h1"))] = name("i1")
		r.Applicant(g("123456")[k], prefs...)
	}
	for k, digits := range []string{"462315", "456312", "416235"} {
		institute := h("234")[k]
		r.Institute(institute, 2, g(digits)...)
		r.Class(institute, "C1", 1, g("123")...)
		r.Class(institute, "C2", 1, g("345")...)
	}
	return g("524631")
}
