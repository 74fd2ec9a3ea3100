package separation

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/system/parallel"
	"github.com/csm-toolkit/csm/market"
)

// Families is a set of families of stability rows.
type Families uint8

// The families. Only All describes the stable matchings; the others are there to measure what is lost.
const (
	Combs        Families = 1 << iota // rows (3)
	Tuples                            // rows (5)
	FullCombs                         // those of rows (3) with as many teeth as the institute has seats
	PairwiseRows                      // one row per pair

	All = Combs | Tuples
)

// hasAny reports whether the two sets have a family in common.
func (f Families) hasAny(others Families) bool {
	return f&others != 0
}

// An Oracle finds violated stability rows. It keeps its tables between calls,
// so it serves one goroutine at a time.
type Oracle struct {
	m      *market.Market
	combs  []*combOracle  // by tree
	tuples []*tupleOracle // by tree
	above  []float64      // storage for query.above
}

// Supports returns a [*market.UnsupportedError] if the paper's rows do not
// describe m even after cloning: if classes cross, or there are lower bounds.
func Supports(m *market.Market) error {
	return support.Require(support.PaperRows, m)
}

// NewOracle returns the oracle of a many-to-one market that [Supports] accepts.
func NewOracle(m *market.Market) (*Oracle, error) {
	if err := support.Require(support.Oracles, m); err != nil {
		return nil, err
	}
	o := &Oracle{m: m, above: make([]float64, m.NumPairs())}
	for _, root := range m.Trees() {
		o.combs = append(o.combs, newCombOracle(m, root))
		o.tuples = append(o.tuples, newTupleOracle(m, root))
	}
	return o, nil
}

// A query is a point, and what is asked about it.
//
// The oracles work in float64, which cannot hold a fraction such as 1/3. So a
// query holds the point multiplied by a scale, and a row is compared with its
// bound multiplied by the same. A noisy point has the scale 1. An exact point has
// its common denominator: (1/3, 1/2) becomes x = (2, 3) with the scale 6, and
// "at least 1" becomes "at least 6". The comb and tuple oracles only add,
// subtract and compare, so on such whole numbers they never round.
type query struct {
	ctx context.Context

	scale     float64   // the number that stands for 1 in the next three fields
	x         []float64 // by pair
	above     []float64 // by pair: the sum of x over the pairs that its applicant prefers
	tolerance float64   // a row is violated if x misses it by more than this

	families Families // where to look for violated rows
	maxCombs int      // the most combs to return for one institute; at least 1
}

// Separate returns rows that x, one value for each pair, violates by more than
// [market.Tolerance]. They are the most violated tuple of each class, and at
// each institute up to the given number of combs, the most violated among them.
// If x is non-negative, as row (4) demands, it returns none only if there is none.
//
// Institutes are searched in parallel, and the result does not depend on scheduling.
func (o *Oracle) Separate(ctx context.Context, x []float64, families Families, combs int) ([]Row, error) {
	if err := o.m.ValidatePoint(market.NoisyPoint(x)); err != nil {
		return nil, err
	}
	return o.separate(&query{
		ctx:       ctx,
		scale:     1,
		x:         x,
		tolerance: market.Tolerance,
		families:  families,
		maxCombs:  max(1, combs),
	})
}

// separate fills in q.above, and returns the violated rows of all institutes in their order.
func (o *Oracle) separate(q *query) ([]Row, error) {
	q.above = o.above
	for a := range o.m.Applicants() {
		first, end := o.m.Choices(a)
		sum := 0.0
		for p := first; p < end; p++ {
			q.above[p] = sum
			sum += q.x[p]
		}
	}

	found := make([][]Row, len(o.m.Trees()))
	err := parallel.Each(q.ctx, len(found), func(tree int) {
		found[tree] = o.separateAt(q, tree)
	})
	return slices.Concat(found...), err
}

// separateAt returns the violated rows of one tree, given by its index.
func (o *Oracle) separateAt(q *query, tree int) []Row {
	// The oracles only propose rows. Each is written out and measured afresh, so
	// a row that is returned is violated whatever the oracles' tables said.
	var rows []Row
	var terms []Term
	keepIfViolated := func(r Row) {
		var bound float64
		terms, bound = r.Inequality(o.m, terms[:0])
		missing := shortfall(terms, bound*q.scale, q.x)
		if missing > q.tolerance {
			r.Violation = missing / q.scale
			rows = append(rows, r)
		}
	}

	root := o.m.Trees()[tree]
	end := o.m.End(root)
	if q.families.hasAny(Combs | FullCombs) {
		for _, teeth := range o.combs[tree].violated(q) {
			keepIfViolated(Row{Kind: Comb, Class: root, Pairs: teeth})
		}
	}
	if q.families.hasAny(Tuples) {
		for c := root; c < end && q.ctx.Err() == nil; c++ {
			tuple := o.tuples[tree].violated(q, c)
			if tuple != nil {
				keepIfViolated(Row{Kind: Tuple, Class: c, Pairs: tuple})
			}
		}
	}
	if q.families.hasAny(PairwiseRows) {
		for _, p := range o.m.Members(root) {
			keepIfViolated(OfPair(Pairwise, p))
		}
	}
	return rows
}

// pairsAt returns the pairs at some positions of a list, in the list's order. It sorts positions.
func pairsAt(list []market.Pair, positions []int32) []market.Pair {
	slices.Sort(positions)
	pairs := make([]market.Pair, len(positions))
	for k, position := range positions {
		pairs[k] = list[position]
	}
	return pairs
}
