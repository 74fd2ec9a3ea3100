package separation

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/market"
)

// A Kind is a family of rows.
type Kind string

// The kinds of row. The numbers are those of the package comment.
const (
	Applicant Kind = "applicant" // row (1)
	Class     Kind = "class"     // row (2)
	Comb      Kind = "comb"      // row (3)
	Floor     Kind = "floor"     // row (4), non-negativity
	Tuple     Kind = "tuple"     // row (5)
	Ceiling   Kind = "ceiling"   // x <= 1, which (1) implies only for capacity 1
	Pairwise  Kind = "pair"      // the textbook's one stability row per pair, for comparison
)

// A Row is one inequality, named by the objects that define it.
type Row struct {
	Kind Kind
	// Class is that of a class or tuple row, the highest of its tree for a comb, and otherwise NoClass.
	Class market.Class
	// Pairs are the teeth of a comb or the members of a tuple, in the order of
	// the institute's list; the pairs that an applicant or class row adds up; or
	// the one pair of any other row.
	Pairs []market.Pair
	// Violation is by how much the point that the oracle was asked about misses the row.
	Violation float64
}

// A Term is a coefficient times the x of a pair.
type Term struct {
	Pair market.Pair
	Coef float64
}

// Quotas returns rows (1) and (2), without those that have no terms.
func Quotas(m *market.Market) []Row {
	// An applicant's pairs have consecutive numbers, so all rows (1) can share one slice.
	pairs := make([]market.Pair, m.NumPairs())
	for p := range m.Pairs() {
		pairs[p] = p
	}

	var rows []Row
	for a := range m.Applicants() {
		first, end := m.Choices(a)
		if first < end {
			rows = append(rows, Row{Kind: Applicant, Class: market.NoClass, Pairs: pairs[first:end:end]})
		}
	}
	for c := range market.Class(m.NumClasses()) {
		if len(m.Members(c)) > 0 {
			rows = append(rows, Row{Kind: Class, Class: c, Pairs: m.Members(c)})
		}
	}
	return rows
}

// OfPair returns the Floor, Ceiling or Pairwise row of p.
func OfPair(kind Kind, p market.Pair) Row {
	return Row{Kind: kind, Class: market.NoClass, Pairs: []market.Pair{p}}
}

// Inequality writes the row out: the terms, appended to buffer, must add up to
// at least bound. An upper bound therefore comes with both sides negated.
//
// A row whose Kind is none of this package's, such as the zero Row, states
// nothing. It has no terms and the bound 0, so it cuts off no point.
func (r Row) Inequality(m *market.Market, buffer []Term) (terms []Term, bound float64) {
	terms, bound = r.write(m, buffer)
	if m.NumGroups() > 0 && (r.Kind == Comb || r.Kind == Tuple || r.Kind == Pairwise) {
		terms = append(terms[:len(buffer)], addUp(terms[len(buffer):])...)
	}
	return terms, bound
}

// addUp merges the terms of each pair, in place. Only in a group can a pair
// have several: it may be in the shaft, and above other teeth of its applicant.
func addUp(terms []Term) []Term {
	slices.SortFunc(terms, func(a, b Term) int { return cmp.Compare(a.Pair, b.Pair) })
	merged := terms[:0]
	for _, term := range terms {
		if last := len(merged) - 1; last >= 0 && merged[last].Pair == term.Pair {
			merged[last].Coef += term.Coef
		} else {
			merged = append(merged, term)
		}
	}
	return merged
}

// write is Inequality, but may give a pair several terms.
func (r Row) write(m *market.Market, buffer []Term) (terms []Term, bound float64) {
	switch r.Kind {
	case Applicant:
		capacity := m.Capacity(m.Applicant(r.Pairs[0]))
		return appendTerms(buffer, r.Pairs, -1), -float64(capacity)
	case Class:
		return appendTerms(buffer, r.Pairs, -1), -float64(m.Max(r.Class))
	case Comb:
		terms = appendAbove(buffer, m, r.Pairs)
		terms = appendShaft(terms, m, r.Class, r.Pairs)
		return terms, float64(len(r.Pairs))
	case Floor:
		return appendTerms(buffer, r.Pairs, 1), 0
	case Tuple:
		worst := r.Pairs[len(r.Pairs)-1]
		terms = appendAbove(buffer, m, r.Pairs)
		terms = appendTerms(terms, membersBelow(m, r.Class, worst), -1)
		return terms, 0
	case Ceiling:
		return appendTerms(buffer, r.Pairs, -1), -1
	case Pairwise:
		terms = appendAbove(buffer, m, r.Pairs)
		return completePairwise(terms, m, r.Pairs[0])
	default:
		return buffer, 0
	}
}

// appendTerms appends a term with the same coefficient for each pair.
func appendTerms(terms []Term, pairs []market.Pair, coef float64) []Term {
	for _, p := range pairs {
		terms = append(terms, Term{Pair: p, Coef: coef})
	}
	return terms
}

// appendAbove appends the terms of above(p) for each of the pairs.
func appendAbove(terms []Term, m *market.Market, pairs []market.Pair) []Term {
	for _, p := range pairs {
		// An applicant's pairs are numbered from the best to the worst.
		first, _ := m.Choices(m.Applicant(p))
		for better := first; better < p; better++ {
			terms = append(terms, Term{Pair: better, Coef: 1})
		}
	}
	return terms
}

// appendShaft appends the terms of x(shaft): the pairs none of whose classes is
// filled by better teeth. The teeth must be in the order of the institute's list.
func appendShaft(terms []Term, m *market.Market, root market.Class, teeth []market.Pair) []Term {
	end := m.End(root)
	passed := make([]int, end-root) // how many teeth of each class the walk has passed, by class minus root
	for _, p := range m.Members(root) {
		if passed[0] == m.Max(root) {
			break // The institute is full, so the shaft ends here.
		}
		isTooth := len(teeth) > 0 && teeth[0] == p
		if isTooth {
			teeth = teeth[1:]
		}
		hasRoom := true
		for c := m.Class(p); c != market.NoClass; c = m.Parent(c) {
			if passed[c-root] >= m.Max(c) {
				hasRoom = false
			}
			if isTooth {
				passed[c-root]++
			}
		}
		if hasRoom {
			terms = append(terms, Term{Pair: p, Coef: 1})
		}
	}
	return terms
}

// membersBelow returns the members of c that the institute ranks below p.
func membersBelow(m *market.Market, c market.Class, p market.Pair) []market.Pair {
	members := m.Members(c)
	for len(members) > 0 && m.Position(members[0]) <= m.Position(p) {
		members = members[1:]
	}
	return members
}

// completePairwise takes terms that end with above(p), and completes the
// pairwise row of p.
//
// The row says that p's applicant has p or better, unless better applicants fill
// one of p's classes. Each of those counts for one seat's share of the lowest
// class that it has in common with p, so that a full class adds up to at least
// 1. Without classes this is the textbook's row,
//
//	above(p) + x(p) + x(better pairs) / capacity >= 1.
func completePairwise(terms []Term, m *market.Market, p market.Pair) (row []Term, bound float64) {
	if usableSeats(m, m.Class(p)) == 0 {
		// The institute can never hold p, so p blocks nothing and its row asks for nothing.
		return terms, 0
	}
	for _, better := range m.Members(m.Tree(m.Class(p)))[:m.Position(p)] {
		common := m.Class(p)
		for !m.Within(m.Class(better), common) {
			common = m.Parent(common)
		}
		terms = append(terms, Term{Pair: better, Coef: 1 / float64(usableSeats(m, common))})
	}
	terms = append(terms, Term{Pair: p, Coef: 1})
	return terms, 1
}

// usableSeats returns the least upper bound among c and the classes around it.
func usableSeats(m *market.Market, c market.Class) int {
	seats := m.Max(c)
	for outer := m.Parent(c); outer != market.NoClass; outer = m.Parent(outer) {
		seats = min(seats, m.Max(outer))
	}
	return seats
}

// shortfall returns by how much the terms, at the point x, add up to less than
// bound. It is negative if they add up to more.
func shortfall(terms []Term, bound float64, x []float64) float64 {
	missing := bound
	for _, term := range terms {
		missing -= term.Coef * x[term.Pair]
	}
	return missing
}
