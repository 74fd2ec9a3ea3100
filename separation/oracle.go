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

// An Oracle finds violated stability rows. It keeps its tables between calls,
// so it serves one goroutine at a time.
type Oracle struct {
	m      *market.Market
	combs  []*combOracle // by institute
	tuples []*tupleOracle
	above  []float64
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
	for i := range m.Institutes() {
		o.combs, o.tuples = append(o.combs, newCombOracle(m, i)), append(o.tuples, newTupleOracle(m, i))
	}
	return o, nil
}

// A query is a point, in units of which one make 1, and what is asked about it.
type query struct {
	ctx            context.Context
	x, above       []float64
	one, tolerance float64
	families       Families
	combs          int
}

// Separate returns rows that x, one value for each pair, violates by more than
// [market.Tolerance], and none only if there is none. They are the most violated
// tuple of each class, and at each institute up to the given number of combs,
// the most violated among them. Institutes are searched in parallel, and the
// result does not depend on scheduling.
func (o *Oracle) Separate(ctx context.Context, x []float64, families Families, combs int) ([]Row, error) {
	if err := o.m.ValidatePoint(market.NoisyPoint(x)); err != nil {
		return nil, err
	}
	return o.separate(&query{ctx, x, o.above, 1, market.Tolerance, families, max(1, combs)})
}

func (o *Oracle) separate(q *query) ([]Row, error) {
	for a := range o.m.Applicants() {
		sum := 0.0
		for p, end := o.m.Choices(a); p < end; p++ {
			q.above[p], sum = sum, sum+q.x[p]
		}
	}
	found := make([][]Row, o.m.NumInstitutes())
	err := parallel.Each(q.ctx, len(found), func(i int) { found[i] = o.separateAt(q, market.Institute(i)) })
	return slices.Concat(found...), err
}

func (o *Oracle) separateAt(q *query, i market.Institute) (rows []Row) {
	var terms []Term
	add := func(r Row) {
		var bound float64
		terms, bound = r.Inequality(o.m, terms[:0])
		missing := bound * q.one
		for _, term := range terms {
			missing -= term.Coef * q.x[term.Pair]
		}
		if r.Violation = missing / q.one; missing > q.tolerance {
			rows = append(rows, r)
		}
	}
	if q.families&(Combs|FullCombs) != 0 {
		for _, teeth := range o.combs[i].violated(q) {
			add(Row{Kind: Comb, Class: o.m.Root(i), Pairs: teeth})
		}
	}
	for c, end := o.m.Classes(i); c < end && q.families&Tuples != 0 && q.ctx.Err() == nil; c++ {
		if tuple := o.tuples[i].violated(q, c); tuple != nil {
			add(Row{Kind: Tuple, Class: c, Pairs: tuple})
		}
	}
	if q.families&PairwiseRows != 0 {
		for _, p := range o.m.List(i) {
			add(OfPair(Pairwise, p))
		}
	}
	return rows
}
