package support_test

import (
	"cmp"
	"errors"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// marketsByFeature returns, for each feature, a market that has no other.
func marketsByFeature(t *testing.T) map[string]*market.Market {
	draw := func(p generate.Params) *market.Market {
		p.Family = cmp.Or(p.Family, generate.Uniform)
		p.Applicants = 20
		p.Depth = 1
		return fixture.Must(generate.Market(p))(t)
	}
	return map[string]*market.Market{
		"crossing classes": draw(generate.Params{Crossing: true}),
		"lower bounds":     draw(generate.Params{LowerBounds: 0.5}),
		"groups":           draw(generate.Params{Family: generate.Projects}),
		"kept ties":        fixture.ParseTied(t, `{"version": 1, "applicants": [], "institutes": []}`, market.Weak),
		"many-to-many":     draw(generate.Params{ApplicantCapacity: 2}),
	}
}

func TestAMethodWithoutARowTakesNoFeature(t *testing.T) {
	for feature, m := range marketsByFeature(t) {
		err := support.Require("a new method", m)
		if !errors.As(err, new(*market.UnsupportedError)) {
			t.Errorf("%s: got %v", feature, err)
		}
	}
}

func TestARefusalNamesOnlyMethodsThatTakeTheMarket(t *testing.T) {
	methods := map[string]support.Method{
		"combinatorial": support.CombinatorialEngine,
		"lp":            support.LPEngine,
		"compact":       support.CompactEngine,
		"search":        support.SearchEngine,
		"cells":         support.CellsEngine,
		"solve":         support.Solve,
		"verify":        support.Verify,
		"explain":       support.Explain,
		"compare":       support.Compare,
		"decompose":     support.Decompose,
		"relax":         support.Relax,
		"enumerate":     support.Enumerate,
	}
	for feature, m := range marketsByFeature(t) {
		for _, method := range methods {
			err := support.Require(method, m)
			if err == nil {
				continue
			}
			advice := err.Error()[strings.LastIndex(err.Error(), ";"):]
			named := 0
			for word, other := range methods {
				if !strings.Contains(advice, word) {
					continue
				}
				named++
				if !support.Takes(other, m) {
					t.Errorf("%s: %q names %s, which refuses it too", feature, err, other)
				}
			}
			if named == 0 {
				t.Errorf("%s: %q names no way out", feature, err)
			}
		}
	}
}
