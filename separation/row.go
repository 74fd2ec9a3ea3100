// Package separation holds the rows of the paper's LP, and the oracles that
// find those which a point violates. It knows no solver.
//
// Write above(p) for the sum of x over the pairs that p's applicant prefers to
// p. For nested classes without lower bounds, the stable matchings are the vertices of
//
//	(1) x(pairs of a) <= 1                              for each applicant a
//	(2) x(C) <= max(C)                                  for each class C
//	(3) x(shaft of A) + above(A) >= |A|                 for each comb
//	(4) x >= 0
//	(5) above(t) >= x(members of C that rank below t)   for each class-tuple t of C
//
// The teeth A of a comb are any set that an institute may hold, and its shaft is
// the pairs for which the better teeth leave room. A class-tuple is max(C)
// members of C that keep the bounds inside C.
package separation

import (
	"math/big"

	"github.com/csm-toolkit/csm/market"
)

// A Kind is a family of rows.
type Kind string

// The kinds of row.
const (
	Applicant Kind = "applicant" // row (1)
	Class     Kind = "class"     // row (2)
	Comb      Kind = "comb"      // row (3)
	Floor     Kind = "floor"     // row (4)
	Tuple     Kind = "tuple"     // row (5)
	Ceiling   Kind = "ceiling"   // x <= 1, which (1) implies only for capacity 1
	Pairwise  Kind = "pair"      // the textbook's one stability row per pair, for comparison
)

// A Row is one inequality, named by the objects that define it.
type Row struct {
	Kind Kind
	// Class is that of a class or tuple row, the root for a comb, and otherwise NoClass.
	Class market.Class
	// Pairs are the teeth of a comb or tuple in list order, the members of an
	// applicant or class row, or the one pair of any other.
	Pairs []market.Pair
	// Violation is by how much the point that the oracle was asked about misses the row.
	Violation float64
}

// A Term is a coefficient times the x of a pair.
type Term struct {
	Pair market.Pair
	Coef float64
}

// Inequality writes the row out: the terms, appended to buffer, must add up to at least bound.
func (r Row) Inequality(m *market.Market, buffer []Term) (terms []Term, bound float64) {
	switch r.Kind {
	case Applicant:
		return appendTerms(buffer, r.Pairs, -1), -float64(m.Capacity(m.Applicant(r.Pairs[0])))
	case Class:
		return appendTerms(buffer, r.Pairs, -1), -float64(m.Max(r.Class))
	case Floor:
		return appendTerms(buffer, r.Pairs, 1), 0
	case Ceiling:
		return appendTerms(buffer, r.Pairs, -1), -1
	case Comb:
		return appendShaft(appendAbove(buffer, m, r.Pairs), m, r.Class, r.Pairs), float64(len(r.Pairs))
	case Tuple:
		members, last := m.Members(r.Class), r.Pairs[len(r.Pairs)-1]
		for len(members) > 0 && m.InstituteRank(members[0]) <= m.InstituteRank(last) {
			members = members[1:]
		}
		return appendTerms(appendAbove(buffer, m, r.Pairs), members, -1), 0
	default:
		return pairwise(appendAbove(buffer, m, r.Pairs), m, r.Pairs[0])
	}
}

func appendTerms(terms []Term, pairs []market.Pair, coef float64) []Term {
	for _, p := range pairs {
		terms = append(terms, Term{p, coef})
	}
	return terms
}

func appendAbove(terms []Term, m *market.Market, teeth []market.Pair) []Term {
	for _, tooth := range teeth {
		for p, _ := m.Choices(m.Applicant(tooth)); p < tooth; p++ {
			terms = append(terms, Term{p, 1})
		}
	}
	return terms
}

func appendShaft(terms []Term, m *market.Market, root market.Class, teeth []market.Pair) []Term {
	_, end := m.Classes(m.Owner(root))
	counts := make([]int, end-root)
	for _, p := range m.Members(root) {
		if counts[0] == m.Max(root) {
			break
		}
		room, isTooth := true, len(teeth) > 0 && teeth[0] == p
		for c := m.Class(p); c != market.NoClass; c = m.Parent(c) {
			if room = room && counts[c-root] < m.Max(c); isTooth {
				counts[c-root]++
			}
		}
		if isTooth {
			teeth = teeth[1:]
		}
		if room {
			terms = append(terms, Term{p, 1})
		}
	}
	return terms
}

// pairwise says that p's applicant has p or better, unless better applicants
// fill one of p's classes. Each of those counts for 1/seats of the lowest class
// that it shares with p. Without classes this is the textbook's row.
func pairwise(terms []Term, m *market.Market, p market.Pair) ([]Term, float64) {
	seats := func(c market.Class) float64 {
		least := m.Max(c)
		for ; c != market.NoClass; c = m.Parent(c) {
			least = min(least, m.Max(c))
		}
		return float64(least)
	}
	if seats(m.Class(p)) == 0 {
		return terms, 0
	}
	for _, better := range m.List(m.Institute(p))[:m.InstituteRank(p)-1] {
		shared := m.Class(p)
		for !m.Within(m.Class(better), shared) {
			shared = m.Parent(shared)
		}
		terms = append(terms, Term{better, 1 / seats(shared)})
	}
	return append(terms, Term{p, 1}), 1
}

// violation returns by how much x misses the row; it is negative if there is slack.
func (r Row) violation(m *market.Market, x []float64) float64 {
	terms, missing := r.Inequality(m, nil)
	for _, term := range terms {
		missing -= term.Coef * x[term.Pair]
	}
	return missing
}

func (r Row) exactViolation(m *market.Market, x market.Point) *big.Rat {
	terms, bound := r.Inequality(m, nil)
	missing, product := new(big.Rat).SetFloat64(bound), new(big.Rat)
	for _, term := range terms {
		if x.Values()[term.Pair] != 0 {
			missing.Sub(missing, product.Mul(product.SetFloat64(term.Coef), x.Rat(term.Pair)))
		}
	}
	return missing
}

// Quotas returns rows (1) and (2), without those that have no terms.
func Quotas(m *market.Market) []Row {
	var rows []Row
	pairs := make([]market.Pair, m.NumPairs())
	for p := range m.Pairs() {
		pairs[p] = p
	}
	for a := range m.Applicants() {
		if first, end := m.Choices(a); first < end {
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
