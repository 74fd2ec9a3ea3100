package constrained

import (
	"context"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// A Problem is the stable matchings of a market under some side constraints.
type Problem struct {
	// Progress, if set, sees the result so far of [Problem.Single] before that turns to CP-SAT.
	Progress func(Single)

	l      *combinatorial.Lattice
	forms  []*form // by constraint
	bounds []bound // those that some stable matching may break
}

// A bound is the min or the max of a constraint, written as: sign times the form is at least least.
type bound struct {
	constraint int
	form       *form
	sign       *big.Int
	least      *big.Int
	// extreme says that only the very most that the left side could be meets the
	// bound. That is so where pairs are forced or forbidden.
	extreme bool
}

// New returns the problem of some rows. It takes time linear in their entries.
func New(l *combinatorial.Lattice, rows []side.Row) *Problem {
	p := &Problem{l: l}
	for k, row := range rows {
		var limits []float64
		for _, limit := range []*float64{row.Min, row.Max} {
			if limit != nil {
				limits = append(limits, *limit)
			}
		}
		p.forms = append(p.forms, newForm(l, row.Entries, limits...))
		if row.Min != nil {
			p.addBound(k, row.Entries, 1, *row.Min)
		}
		if row.Max != nil {
			p.addBound(k, row.Entries, -1, *row.Max)
		}
	}
	return p
}

func (p *Problem) addBound(constraint int, entries []side.Entry, sign, limit float64) {
	f := p.forms[constraint]
	least := decimal.Rat(sign * limit)
	most := decimal.Sum(entries, func(e side.Entry) float64 {
		if _, _, stable := p.l.Life(e.Pair); !stable {
			return 0
		}
		return max(0, sign*e.Coefficient)
	})
	b := bound{
		constraint: constraint,
		form:       f,
		sign:       big.NewInt(int64(sign)),
		least:      new(big.Rat).Quo(least, f.unit).Num(),
		extreme:    least.Cmp(most) >= 0,
	}
	// A constraint that no rotation changes is met by all stable matchings, or by none.
	if len(f.rotations) > 0 || b.slack(nil).Sign() < 0 {
		p.bounds = append(p.bounds, b)
	}
}

// slack returns by how many units a closed set meets the bound. It is negative if the set breaks it.
func (b bound) slack(set []bool) *big.Int {
	slack := b.form.at(set)
	slack.Mul(slack, b.sign)
	return slack.Sub(slack, b.least)
}

func meetsAll(bounds []bound, set []bool) bool {
	return !slices.ContainsFunc(bounds, func(b bound) bool { return b.slack(set).Sign() < 0 })
}

// OnlyForcesAndForbids reports whether each constraint just forces or forbids
// pairs. The stable matchings that meet such constraints form a lattice again.
func (p *Problem) OnlyForcesAndForbids() bool {
	return !slices.ContainsFunc(p.bounds, func(b bound) bool { return !b.extreme })
}

// Range returns the least and the greatest value that a constraint takes among the stable matchings.
func (p *Problem) Range(ctx context.Context, constraint int) (lowest, highest *big.Rat, err error) {
	f := p.forms[constraint]
	low, err := extreme(ctx, p.l, f, -1)
	if err != nil {
		return nil, nil, err
	}
	high, err := extreme(ctx, p.l, f, 1)
	if err != nil {
		return nil, nil, err
	}
	return f.valueAt(low), f.valueAt(high), nil
}

// closedSetOf returns the rotations that lead from the top to a stable matching.
// Each moves its applicants below all their earlier places, so it has been
// applied if one of them holds the pair that it brings in, or a worse one.
func (p *Problem) closedSetOf(mu market.Matching) []bool {
	m := p.l.Market()
	set := make([]bool, p.l.NumRotations())
	for r := range set {
		entering := p.l.Swaps(combinatorial.Rotation(r))[0].Enter
		places := m.Places(mu, m.Applicant(entering))
		set[r] = len(places) > 0 && places[len(places)-1] >= entering
	}
	return set
}

// An InfeasibleError says that the constraints cannot be met.
type InfeasibleError struct {
	// Conflict has the indices of some that cannot be met together, in rising order.
	Conflict []int
	// ByLottery says that a lottery can meet them on average, although no single matching does.
	ByLottery bool
}

func (e *InfeasibleError) Error() string { return "the constraints cannot be met" }

func conflictOf(bounds []bound) *InfeasibleError {
	var conflict []int
	for _, b := range bounds {
		conflict = append(conflict, b.constraint)
	}
	slices.Sort(conflict)
	return &InfeasibleError{Conflict: slices.Compact(conflict)}
}
