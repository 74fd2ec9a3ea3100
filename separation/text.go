package separation

import (
	"fmt"
	"math"
	"strings"

	"github.com/csm-toolkit/csm/market"
)

// Format writes the row as an inequality in the market's names, with every
// coefficient positive, such as "x(ana,south) >= x(bo,north)". If the row's Kind
// is none of this package's, it says so instead.
func (r Row) Format(m *market.Market) string {
	terms, bound := r.Inequality(m, nil)

	// A negative term changes sides, and so becomes positive.
	var greater, lesser []string
	for _, term := range terms {
		if term.Coef > 0 {
			greater = append(greater, formatTerm(m, term))
		} else {
			lesser = append(lesser, formatTerm(m, term))
		}
	}

	switch r.Kind {
	case Applicant, Class, Ceiling:
		return fmt.Sprintf("%s <= %.0f", formatSum(lesser), -bound)
	case Comb, Floor, Tuple, Pairwise:
		if bound > 0 {
			lesser = append(lesser, fmt.Sprintf("%.0f", bound))
		}
		return formatSum(greater) + " >= " + formatSum(lesser)
	default:
		return fmt.Sprintf("a row of the unknown kind %q", r.Kind)
	}
}

// formatTerm writes a term without its sign, and without a coefficient of 1.
func formatTerm(m *market.Market, term Term) string {
	applicant, institute := m.Names(term.Pair)
	variable := fmt.Sprintf("x(%s,%s)", applicant, institute)
	size := math.Abs(term.Coef)
	if size == 1 {
		return variable
	}
	return fmt.Sprintf("%.6g %s", size, variable)
}

// formatSum joins terms with plus signs. The sum of none is 0.
func formatSum(terms []string) string {
	if len(terms) == 0 {
		return "0"
	}
	return strings.Join(terms, " + ")
}
