package experiments

import (
	"slices"
	"testing"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// factorsOf reads the factors from a market, so that it sees what rounding has made of them.
func factorsOf(t *testing.T, setting generate.Params) map[string]any {
	t.Helper()
	m := fixture.Must(generate.Market(setting))(t)
	first, end := m.Choices(0)
	factors := map[string]any{
		"family":      setting.Family,
		"institutes":  m.NumInstitutes(),
		"seats":       m.Max(m.Root(0)),
		"list length": end - first,
		"depth":       setting.Depth,
	}
	if setting.Depth > 0 {
		half := m.Root(0) + 1
		factors["share of a half"] = float64(m.Max(half)) / float64(m.Max(m.Root(0)))
	}
	return factors
}

func TestEachSeriesVariesOneFactor(t *testing.T) {
	for _, along := range slices.Concat(integralitySeries(), convergenceSeries()) {
		varied := map[string]bool{}
		for k := 1; k < len(along.settings); k++ {
			before := factorsOf(t, along.settings[k-1])
			changes := 0
			for name, level := range factorsOf(t, along.settings[k]) {
				if earlier, found := before[name]; found && earlier != level {
					varied[name] = true
					changes++
				}
			}
			if changes == 0 {
				t.Errorf("%s: setting %d is the same as the one before", along.name, k)
			}
		}
		if len(varied) != 1 {
			t.Errorf("%s varies %v", along.name, varied)
		}
	}
}

func TestTheQuotasShownAreThoseOfEveryClass(t *testing.T) {
	studies := []study{
		integralityStudy(), earlierIntegralityStudy(),
		convergenceStudy(), earlierConvergenceStudy(),
		latticeStudy(), tiesStudy(),
	}
	for _, s := range studies {
		for _, setting := range s.settings {
			shown := append([]int{seatsOf(setting)}, fixture.Must(quotasOf(setting))(t)...)
			setting.Seed = 7
			m := fixture.Must(generate.Market(setting))(t)
			for c := range market.Class(m.NumClasses()) {
				level := 0
				for outer := m.Parent(c); outer != market.NoClass; outer = m.Parent(outer) {
					level++
				}
				if m.Max(c) != shown[level] {
					t.Errorf("%s, %+v: level %d has a max of %d, and %v is shown", s.name, setting, level, m.Max(c), shown)
				}
			}
		}
	}
}
