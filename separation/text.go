package separation

import (
	"fmt"
	"strings"

	"github.com/csm-toolkit/csm/market"
)

// Format writes the row as an inequality in the market's names, with every
// coefficient positive, such as "x(ana,south) >= x(bo,north)".
func (r Row) Format(m *market.Market) string {
	terms, bound := r.Inequality(m, nil)
	var greater, lesser []string
	for _, term := range terms {
		applicant, institute := m.Names(term.Pair)
		text := fmt.Sprintf("x(%s,%s)", applicant, institute)
		if size := max(term.Coef, -term.Coef); size != 1 {
			text = fmt.Sprintf("%.6g %s", size, text)
		}
		if term.Coef > 0 {
			greater = append(greater, text)
		} else {
			lesser = append(lesser, text)
		}
	}
	if bound > 0 {
		lesser = append(lesser, fmt.Sprintf("%.0f", bound))
	}
	if r.Kind == Applicant || r.Kind == Class || r.Kind == Ceiling {
		return fmt.Sprintf("%s <= %.0f", sum(lesser), -bound)
	}
	return sum(greater) + " >= " + sum(lesser)
}

func sum(terms []string) string {
	if len(terms) == 0 {
		return "0"
	}
	return strings.Join(terms, " + ")
}
