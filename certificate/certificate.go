// Package certificate checks a proof that a stable matching is the best one.
// It imports only package market and the standard library, and computes in exact
// fractions. So the proof owes nothing to the solver that found it.
//
// # The rows
//
// Take a market with strict lists, nested classes, no lower bounds, and
// applicants who want one place. Let x(p) be 1 if a matching holds the pair p,
// and otherwise 0. Let above(p) be the sum of x over the pairs that p's applicant
// prefers to p. An institute counts as a class, whose max is its capacity.
// Section 4 of Huang's "Classified Stable Matching" proves that every stable
// matching meets these rows:
//
//	(1) applicant   -x(the applicant's pairs)                     >= -1
//	(2) class       -x(the members)                               >= -max
//	(3) comb        x(shaft) + above(teeth)                       >= the number of teeth
//	(4) floor       x(p)                                          >= 0
//	(5) tuple       above(tuple) - x(members below all the tuple) >= 0
//
// The teeth of a comb are distinct pairs of one institute that keep every max.
// Its shaft is the institute's pairs p such that, in each class of p, fewer than
// max teeth rank above p. A tuple of a class is exactly max distinct members of
// it that keep the max of every class inside it.
//
// # The bound
//
// Write each row as a.x >= b, and give it a multiplier y >= 0. For weights w and
// any stable matching x, no term y (a.x - b) is negative. As no x(p) is outside [0,1],
//
//	w.x <= w.x + sum of y (a.x - b)
//	    <= sum over pairs p of max(0, w(p) + sum of y a(p)) - sum of y b.
//
// The last line is the bound. Every weight is a whole multiple of some unit, and
// so is every matching's total. If the bound is less than a stable matching's
// total plus that unit, no stable matching has a greater total.
//
// # Other markets
//
// Where applicants want several places, the rows are those of the paper's clones,
// which [market.Market.Clone] builds. Every stable matching gives one of the clones
// with the same total, so their bound holds for it.
//
// An outermost group of institutes counts as one institute, whose classes are the
// groups, institutes and classes in it. It ranks two pairs of one applicant as the
// applicant does. The rows are read for pairs, and a pair's coefficients add up.
// This reading goes beyond the paper, and is tested against brute force.
//
// # The code
//
// This file has the bound and the test of stability, rows.go has the rows, and
// objective.go the weights. A check takes O(n) operations on fractions for a
// market of n pairs, and O(d l + t k) more for each row on a list of l pairs,
// where classes nest d deep and the row names t pairs of applicants with k choices.
package certificate

import (
	"context"
	"fmt"
	"math/big"

	"github.com/csm-toolkit/csm/market"
)

// A Certificate is a dual solution of the paper's LP. It names everything as the
// market file does, and holds no coefficient: [Check] works those out.
type Certificate struct {
	Objective Objective
	Rows      []Row
}

// A Row names one of the paper's rows, and gives its multiplier.
type Row struct {
	Kind string // applicant, class, comb, floor or tuple

	// Any row but an applicant's belongs to an institute, a class of an institute,
	// or a group. The names that do not apply are empty.
	Institute, Class, Group string

	// Applicants are the teeth of a comb, the members of a tuple, or the one
	// applicant of row (1) or (4), in any order. A class row needs none.
	Applicants []string
	// Institutes has the institute of each of the Applicants. Only the row of a group needs it.
	Institutes []string

	Multiplier *big.Rat
}

// A Verdict says what a certificate proves of a matching.
type Verdict struct {
	// Optimal says that the matching is stable, and that no stable matching is better by the objective.
	Optimal bool
	// Reason says why Optimal is false.
	Reason string
	// Value is the matching's value, and Bound is one that no stable matching beats.
	// For a list they are those of its first objective. Both are nil if the certificate is not valid.
	Value, Bound *big.Rat
}

// Check judges whether c proves that mu is a best stable matching of m. A forged
// or insufficient certificate is no error: the verdict gives the reason. For a
// market in which the rows do not hold, the error is a [*market.UnsupportedError].
func Check(ctx context.Context, m *market.Market, mu market.Matching, c *Certificate) (Verdict, error) {
	if err := requireRowsHold(m); err != nil {
		return Verdict{}, err
	}
	if err := m.Validate(mu); err != nil {
		return Verdict{}, err
	}
	goal, err := c.Objective.goal(m)
	if err != nil {
		return Verdict{Reason: err.Error()}, nil //nolint:nilerr // a fault of the certificate is a verdict
	}
	sum, err := newSum(m, goal)
	if err != nil {
		return Verdict{}, err
	}
	for k, row := range c.Rows {
		if err := ctx.Err(); err != nil {
			return Verdict{}, err
		}
		if err := sum.add(row); err != nil {
			return Verdict{Reason: fmt.Sprintf("row %d is not valid: %v", k+1, err)}, nil
		}
	}

	// The gap is how many units the bound lies above the matching's total.
	gap := sum.bound()
	gap.Quo(gap, goal.unit)
	gap.Sub(gap, new(big.Rat).SetInt(total(goal.units, mu)))

	var verdict Verdict
	verdict.Value, verdict.Bound = goal.valueAndBound(mu, gap)
	switch {
	case !isStable(m, mu):
		verdict.Reason = "the matching is not stable"
	case gap.Cmp(big.NewRat(1, 1)) >= 0:
		verdict.Reason = "the bound leaves room for a better stable matching"
	default:
		verdict.Optimal = true
	}
	return verdict, nil
}

func requireRowsHold(m *market.Market) error {
	if m.KeepsTies() {
		return market.Unsupportedf("this market keeps its ties, and the paper's rows hold only for strict lists")
	}
	if err := m.RequireLaminar(); err != nil {
		return err
	}
	return m.RequireNoLowerBounds()
}

// A sum holds the two parts of the bound, for the rows so far.
type sum struct {
	rows    *rowReader
	weights []big.Rat // w(p) + sum of y a(p), by pair of the market of the rows
	right   big.Rat   // sum of y b
}

// newSum returns the sum of no rows. It clones a many-to-many market.
func newSum(m *market.Market, g *goal) (*sum, error) {
	original := func(p market.Pair) market.Pair { return p }
	if !m.ManyToOne() {
		cloning, err := m.Clone()
		if err != nil {
			return nil, err
		}
		m = cloning.Market
		original = cloning.Original
	}
	s := &sum{rows: newRowReader(m), weights: make([]big.Rat, m.NumPairs())}
	for p := range m.Pairs() {
		s.weights[p].SetInt(&g.units[original(p)])
		s.weights[p].Mul(&s.weights[p], g.unit)
	}
	return s, nil
}

// add adds a row times its multiplier, or says why it may not be added.
func (s *sum) add(row Row) error {
	y := row.Multiplier
	if y == nil {
		return fmt.Errorf("the %s row has no multiplier", row.Kind)
	}
	if y.Sign() < 0 {
		return fmt.Errorf("the multiplier %s is negative", y.RatString())
	}
	q, err := s.rows.inequality(row)
	if err != nil {
		return err
	}
	for _, p := range q.plus {
		s.weights[p].Add(&s.weights[p], y)
	}
	for _, p := range q.minus {
		s.weights[p].Sub(&s.weights[p], y)
	}
	right := big.NewRat(int64(q.atLeast), 1)
	s.right.Add(&s.right, right.Mul(right, y))
	return nil
}

func (s *sum) bound() *big.Rat {
	bound := new(big.Rat).Neg(&s.right)
	for p := range s.weights {
		if s.weights[p].Sign() > 0 {
			bound.Add(bound, &s.weights[p])
		}
	}
	return bound
}

// isStable reports whether mu keeps every quota, and each pair that its applicant
// would like to add lies in a class that is full of better pairs. For nested
// classes without lower bounds, that is to say that there is no blocking group.
func isStable(m *market.Market, mu market.Matching) bool {
	for a := range m.Applicants() {
		if len(m.Places(mu, a)) > m.Capacity(a) {
			return false
		}
	}
	held := m.Held(mu)
	shutOut := make([]bool, m.NumPairs())
	for c := range market.Class(m.NumClasses()) {
		count := 0
		for _, p := range m.Members(c) {
			if count >= m.Max(c) {
				shutOut[p] = true
			}
			if held[p] {
				count++
			}
		}
		if count > m.Max(c) {
			return false
		}
	}
	for p, willing := range m.Willing(mu) {
		if willing && !held[p] && !shutOut[p] {
			return false
		}
	}
	return true
}
