package crossing

// This file is the paper's proof that crossing classes make it NP-complete to
// decide whether a stable matching exists (Section 3, and its appendix). It
// turns a formula into a market out of three gadgets, which gadgets.go writes:
//
//   - A literal-pair gadget, for each two literals of a clause, lets at most one
//     of the two be true.
//   - A guard on each of those keeps its applicants from settling elsewhere.
//   - A clause gadget is stable only if one of its literals is true. Its first
//     institute lists applicants from every clause with the same variables, and
//     so makes all the literals of a variable agree.
//
// That last link joins every two clauses that share a variable. A formula of k
// clauses thus gives O(k) agents but up to O(k²) pairs, and takes as much time.

import (
	"fmt"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// A Formula is an instance of one-in-three SAT without negations: clauses of
// three different variables, of which exactly one must be true.
type Formula [][3]string

// Satisfies reports whether every clause has exactly one true variable.
func (f Formula) Satisfies(truth map[string]bool) bool {
	for _, clause := range f {
		count := 0
		for _, variable := range clause {
			if truth[variable] {
				count++
			}
		}
		if count != 1 {
			return false
		}
	}
	return true
}

// Reduce builds the paper's market, which has a stable matching exactly if f is
// satisfiable. Each clause gives 36 applicants and 17 institutes.
func (f Formula) Reduce() (*market.Spec, error) {
	for j, clause := range f {
		if clause[0] == clause[1] || clause[0] == clause[2] || clause[1] == clause[2] {
			return nil, fmt.Errorf("clause %d repeats a variable", j+1)
		}
	}

	// The links between clauses are counted before they are written, as a short formula can have very many.
	r := newReduction(f)
	if r.countLinks() > market.MaxPairs {
		return nil, failure.Limitf("the market would exceed the limit of %d pairs", market.MaxPairs)
	}

	for j, clause := range f {
		r.addClauseGadget(clauseGadget(j), clause)
		for _, pair := range literalPairs() {
			r.addPairGadget(pairGadget(j, pair), clause[pair.first], clause[pair.second])
		}
	}
	return &r.sketch.Spec, nil
}

// Assignment reads the truth values from a stable matching of m, the market of
// Reduce. If they do not satisfy f, the error matches csm.ErrCrossCheck.
//
// Whom the first institute of a clause holds tells which of its variables is
// true: 2, 3 and 6 the first; 1, 3 and 5 the second; 2, 4 and 5 the third. The
// paper overlooks a fourth outcome, 1, 2 and 3, which also means the second.
func (f Formula) Assignment(m *market.Market, mu market.Matching) (map[string]bool, error) {
	if err := support.Require(support.Assignment, m); err != nil {
		return nil, err
	}

	// Each of these applicants is held only in the outcomes of one literal.
	indicators := [3]string{"a6", "a1", "a4"}
	directory := m.Directory()
	truth := map[string]bool{}
	for j, clause := range f {
		g := clauseGadget(j)
		for position, variable := range clause {
			p, err := directory.Pair(g.name(indicators[position]), g.name("i1"))
			if err != nil {
				return nil, fmt.Errorf("this is not the formula's market: %w", err)
			}
			truth[variable] = truth[variable] || mu.Holds(p)
		}
	}

	if !f.Satisfies(truth) {
		return nil, failure.Checkf("the assignment in the matching does not satisfy the formula")
	}
	return truth, nil
}
