// Package side has side constraints: linear rows that a user adds to the
// stability of a market, such as "at least two theorists go to computing".
//
// A [Constraint] speaks in the market's names. [Compile] turns it into a [Row]
// over the market's pairs. A single matching must meet a row as it stands, and
// a lottery must meet it on average.
package side

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
)

// A Constraint bounds the sum of some terms over the pairs of a matching. Its
// numbers count as the shortest decimals that denote them, as weights do.
type Constraint struct {
	Name     string
	Min, Max *float64 // at least one is set
	Terms    []Term
}

// A Term covers the pairs that meet all its keys, and gives each a coefficient.
// A key that is empty or 0 is met by every pair.
type Term struct {
	Applicant string
	Institute string
	Group     string // the pair's institute is in this group
	Class     string // the pair is in a class of this name, at its own institute
	Top       int    // the applicant's rank of the pair is at most this

	// Coefficient is 1 if it is nil. Of, if set, takes its place.
	Coefficient *float64
	Of          Quantity
}

// A Quantity is a number that each pair has.
type Quantity string

// The quantities.
const (
	Weight        Quantity = "weight"
	ApplicantRank Quantity = "applicant_rank"
	InstituteRank Quantity = "institute_rank"
)

// A Row is a constraint in terms of pairs.
type Row struct {
	Name     string
	Min, Max *float64
	// Entries may have a pair several times, and its coefficients then add up.
	Entries []Entry
}

// An Entry is a coefficient of one pair in a [Row].
type Entry struct {
	Pair        market.Pair
	Coefficient float64
}

// An Error says which constraint is at fault.
type Error struct {
	Name       string
	Constraint int // its index
	Term       int // the index of its term, or -1 if the fault is in the constraint as a whole
	Err        error
}

func (e *Error) Error() string {
	if e.Term < 0 {
		return fmt.Sprintf("constraint %q: %v", e.Name, e.Err)
	}
	return fmt.Sprintf("constraint %q, term %d: %v", e.Name, e.Term+1, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Compile checks the constraints against a market, and returns a row for each.
// Its errors are of type [*Error]. A term takes time in proportion to the pairs
// of its applicant, institute or group, or to all pairs if it names none.
func Compile(m *market.Market, constraints []Constraint) ([]Row, error) {
	if len(constraints) == 0 {
		return nil, nil
	}
	selector := newSelector(m)
	seen := map[string]bool{}
	rows := make([]Row, len(constraints))
	for k, c := range constraints {
		if err := c.validate(seen); err != nil {
			return nil, &Error{Name: c.Name, Constraint: k, Term: -1, Err: err}
		}
		seen[c.Name] = true
		rows[k] = Row{Name: c.Name, Min: c.Min, Max: c.Max}
		for j, term := range c.Terms {
			entries, err := selector.entries(term)
			if err != nil {
				return nil, &Error{Name: c.Name, Constraint: k, Term: j, Err: err}
			}
			rows[k].Entries = append(rows[k].Entries, entries...)
		}
	}
	return rows, nil
}

func (c Constraint) validate(seen map[string]bool) error {
	switch {
	case c.Name == "":
		return errors.New("it has no name")
	case seen[c.Name]:
		return errors.New("it is defined twice")
	case c.Min == nil && c.Max == nil:
		return errors.New("it needs a min, a max or both")
	case len(c.Terms) == 0:
		return errors.New("it has no terms")
	}
	if err := errors.Join(checkNumber("min", c.Min), checkNumber("max", c.Max)); err != nil {
		return err
	}
	if c.Min != nil && c.Max != nil && *c.Min > *c.Max {
		return fmt.Errorf("min %g is above max %g", *c.Min, *c.Max)
	}
	return nil
}

func checkNumber(key string, v *float64) error {
	if v != nil && (math.IsNaN(*v) || math.Abs(*v) > market.MaxWeight) {
		return fmt.Errorf("%s %g is not between -%g and %g", key, *v, market.MaxWeight, market.MaxWeight)
	}
	return nil
}

// Value returns the exact sum of the row over a matching.
func (r Row) Value(mu market.Matching) *big.Rat {
	return decimal.Sum(r.Entries, func(e Entry) float64 {
		if mu.Holds(e.Pair) {
			return e.Coefficient
		}
		return 0
	})
}

// Excess returns by how much a value of the row lies outside its bounds. It is 0 if it meets them.
func (r Row) Excess(value *big.Rat) *big.Rat {
	excess := new(big.Rat)
	if r.Min != nil && value.Cmp(decimal.Rat(*r.Min)) < 0 {
		return excess.Sub(decimal.Rat(*r.Min), value)
	}
	if r.Max != nil && value.Cmp(decimal.Rat(*r.Max)) > 0 {
		return excess.Sub(value, decimal.Rat(*r.Max))
	}
	return excess
}
