package certificate

// This file says which weights an objective stands for. A certificate names its
// objective and holds no weight, so it cannot prove a matching best by weights of its own.

import (
	"cmp"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/market"
)

// An Objective says what "best" means. The zero value is the greatest weight.
//
// Each objective gives a pair a weight, whose total is to be greatest. If the
// applicant gives the pair the rank r, and the institute the rank s, that is:
//
//	weight              the market's weight, or with Minimize its negative
//	egalitarian         -(r + s)
//	applicant-optimal   -r
//	institute-optimal   r
//	applicant-ranks     1 + the length of the applicant's list - r
//	max-size            1
//	any                 0
//
// The side-optimal matchings are the best and the worst for every applicant, who
// has equally many places in all stable matchings. So they alone have the least
// and the greatest sum of r.
//
// A list is merged from the left. Each objective is counted in its own unit. The
// weights so far are multiplied by 1 + the sum of the sizes of the next weights,
// which is more than those can change a total, and then the next are added.
type Objective struct {
	// Name is one of the names above, or several with commas between them, the most important first.
	Name     string
	Minimize bool
}

// Weights returns the weight of each pair of m, as a whole number of units. The
// multipliers of a certificate are for the weights units[p] * unit.
func (o Objective) Weights(m *market.Market) (units []big.Int, unit *big.Rat, err error) {
	g, err := o.goal(m)
	if err != nil {
		return nil, nil, err
	}
	return g.units, g.unit, nil
}

// A goal is an objective, worked out for a market.
type goal struct {
	units []big.Int // by pair
	unit  *big.Rat

	// These serve only to report a value and a bound.
	first *part
	step  *big.Int // in a list, how many units one of the first objective's is worth; otherwise nil
}

func (o Objective) goal(m *market.Market) (*goal, error) {
	names := strings.Split(cmp.Or(o.Name, "weight"), ",")
	first, err := newPart(m, names[0], o.Minimize)
	if err != nil {
		return nil, err
	}
	if len(names) == 1 {
		return &goal{units: first.units, unit: first.unit, first: first}, nil
	}

	g := &goal{units: make([]big.Int, m.NumPairs()), unit: big.NewRat(1, 1), first: first, step: big.NewInt(1)}
	for p := range g.units {
		g.units[p].Set(&first.units[p])
	}
	for _, name := range names[1:] {
		next, err := newPart(m, name, o.Minimize)
		if err != nil {
			return nil, err
		}
		factor := big.NewInt(1)
		for p := range next.units {
			factor.Add(factor, new(big.Int).Abs(&next.units[p]))
		}
		for p := range g.units {
			g.units[p].Mul(&g.units[p], factor)
			g.units[p].Add(&g.units[p], &next.units[p])
		}
		g.step.Mul(g.step, factor)
	}
	return g, nil
}

// A part is a single objective. People know a matching's value as offset + sign * its total weight.
type part struct {
	units  []big.Int
	unit   *big.Rat
	sign   int64
	offset big.Int
}

func newPart(m *market.Market, name string, minimize bool) (*part, error) {
	one := &part{sign: 1}
	var amount func(market.Pair) float64 // the weight, before the sign
	switch name {
	case "weight":
		amount = m.Weight
		if minimize {
			one.sign = -1
		}
	case "egalitarian":
		amount = func(p market.Pair) float64 { return float64(m.ApplicantRank(p) + m.InstituteRank(p)) }
		one.sign = -1
	case "applicant-optimal":
		amount = func(p market.Pair) float64 { return float64(m.ApplicantRank(p)) }
		one.sign = -1
	case "institute-optimal":
		amount = func(p market.Pair) float64 { return float64(m.ApplicantRank(p)) }
	case "applicant-ranks":
		// The value starts with every place empty, and a pair puts its rank in the stead of an empty place's.
		amount = func(p market.Pair) float64 { return float64(m.ApplicantRank(p) - emptyRank(m, m.Applicant(p))) }
		one.sign = -1
		for a := range m.Applicants() {
			one.offset.Add(&one.offset, big.NewInt(int64(m.Capacity(a))*int64(emptyRank(m, a))))
		}
	case "max-size":
		amount = func(market.Pair) float64 { return 1 }
	case "any":
		amount = func(market.Pair) float64 { return 0 }
	default:
		return nil, fmt.Errorf("a certificate cannot prove the objective %q", name)
	}

	// A weight counts as the shortest decimal that denotes it. A market's weights are finite, so each is one.
	weights := make([]big.Rat, m.NumPairs())
	for p := range m.Pairs() {
		weights[p].SetString(strconv.FormatFloat(float64(one.sign)*amount(p), 'g', -1, 64))
	}
	one.units, one.unit = inUnits(weights)
	return one, nil
}

// emptyRank returns what an empty place of a counts.
func emptyRank(m *market.Market, a market.Applicant) int {
	first, end := m.Choices(a)
	return int(end-first) + 1
}

// inUnits returns the greatest unit of which all weights are whole multiples, and
// those multiples. It is the gcd of the numerators over the lcm of the denominators.
func inUnits(weights []big.Rat) (units []big.Int, unit *big.Rat) {
	numerator := new(big.Int)
	denominator := big.NewInt(1)
	for p := range weights {
		numerator.GCD(nil, nil, numerator, weights[p].Num())
		shared := new(big.Int).GCD(nil, nil, denominator, weights[p].Denom())
		denominator.Quo(denominator, shared)
		denominator.Mul(denominator, weights[p].Denom())
	}
	if numerator.Sign() == 0 {
		numerator.SetInt64(1) // All weights are 0, so any unit will do.
	}
	unit = new(big.Rat).SetFrac(numerator, denominator)
	units = make([]big.Int, len(weights))
	for p := range weights {
		units[p].Set(new(big.Rat).Quo(&weights[p], unit).Num())
	}
	return units, unit
}

func total(units []big.Int, mu market.Matching) *big.Int {
	sum := new(big.Int)
	for _, p := range mu {
		sum.Add(sum, &units[p])
	}
	return sum
}

// valueAndBound returns the first objective's value for mu, and the best that it
// can be if no total lies more than gap units above that of mu.
func (g *goal) valueAndBound(mu market.Matching, gap *big.Rat) (value, bound *big.Rat) {
	if g.step != nil {
		// Totals are whole, and the later objectives change one by step - 1 at most.
		steps := new(big.Int).Div(gap.Num(), gap.Denom())
		steps.Add(steps, g.step)
		steps.Sub(steps, big.NewInt(1))
		gap = new(big.Rat).SetInt(steps.Div(steps, g.step))
	}
	own := new(big.Rat).SetInt(total(g.first.units, mu))
	return g.first.value(own), g.first.value(new(big.Rat).Add(own, gap))
}

// value returns the value that a total in units stands for.
func (one *part) value(units *big.Rat) *big.Rat {
	value := new(big.Rat).Mul(units, one.unit)
	value.Mul(value, big.NewRat(one.sign, 1))
	return value.Add(value, new(big.Rat).SetInt(&one.offset))
}
