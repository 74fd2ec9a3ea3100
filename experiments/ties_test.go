package experiments

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// mostPlaced returns the size of the largest stable matching, by brute force.
func mostPlaced(t *testing.T, spec *market.Spec, opts market.Options) float64 {
	t.Helper()
	most := 0
	for _, mu := range brute.Stable(fixture.Must(market.New(spec, opts))(t)) {
		most = max(most, len(mu))
	}
	return float64(most)
}

func TestTieBreaksAgainstBruteForce(t *testing.T) {
	var gains, lotteriesDiffer int
	for seed := range uint64(40) {
		p := tiedSetting(generate.Correlated, fixedTieRate, 0)
		p.Applicants = 7
		p.Institutes = 4
		p.Seed = seed
		spec := fixture.Must(generate.Spec(p))(t)
		if len(spec.Institutes[0].Prefs) < 4 {
			continue // this institute has too few applicants to split into quarters
		}
		got := fixture.Must(measureTieBreaks(t.Context(), spec, seed))(t)

		asWritten := mostPlaced(t, spec, market.Options{})
		lottery := mostPlaced(t, spec, market.Options{Ties: market.TiesByLottery, Seed: seed})
		best := mostPlaced(t, spec, market.Options{Ties: market.TiesKept})
		if got[asWrittenColumn] != asWritten || got[lotteryColumn] != lottery {
			t.Errorf("seed %d: got %v, want %g as written and %g by lottery", seed, got, asWritten, lottery)
		}
		if got[keptColumn] != best || got[boundColumn] < best {
			t.Errorf("seed %d: got %v, and the best is %g", seed, got, best)
		}
		if (got[provedColumn] == 1) != (got[boundColumn] == best) {
			t.Errorf("seed %d: the proof does not agree with the bound in %v", seed, got)
		}
		if best > asWritten {
			gains++
		}
		if lottery != asWritten {
			lotteriesDiffer++
		}
	}
	if gains == 0 || lotteriesDiffer == 0 {
		t.Errorf("keeping ties gained in %d markets, and the lottery differed in %d", gains, lotteriesDiffer)
	}
}

func TestEachSlackGivesItsOwnQuotas(t *testing.T) {
	// These are worked by hand. At a slack of 0.1, a half gets 8.8 rounded up, and a quarter 4.95 rounded up.
	want := map[float64][]float64{0: {8, 4}, 0.1: {9, 5}, 0.25: {10, 7}, 0.5: {12, 9}, 1: {16, 16}}
	for _, p := range tiesStudy().settings {
		p.TieRate = 0 // this spares the search, and leaves the classes alone
		spec := fixture.Must(generate.Spec(p))(t)
		values := fixture.Must(measureTieBreaks(t.Context(), spec, 0))(t)
		got := []float64{values[halfQuotaColumn], values[quarterQuotaColumn]}
		if !slices.Equal(got, want[p.Slack]) {
			t.Errorf("a slack of %g gives the quotas %v", p.Slack, got)
		}
	}
}

func TestTiesSummaryWorkedByHand(t *testing.T) {
	c := Config{Study: "ties", Dir: t.TempDir()}
	writeFile(t, c.Dir, "ties.csv", tiesStudy().header()+`
2,1,correlated,96,6,2,2,0.25,0.25,10,7,88,93,92,94,0
3,1,correlated,96,6,2,2,0.25,0.5,10,7,90,91,95,95,1
6,1,correlated,96,6,2,2,0,0.5,8,4,80,82,90,91,0
20,1,correlated,96,6,2,2,0.25,0.25,10,7,89,92,93,93,1
`)
	tables := fixture.Must(Summarise(t.Context(), c))(t).Tables

	// Two values that differ by 2 get an interval of 12.7 each way. Only the lottery's may reach below 0.
	shared := []any{"correlated", 0.5, "10 and 7", 5.0, "5 to 5", 4.0, "4 to 4", 0.0, "0 to 0"}
	want := [][][]any{
		{
			{"correlated", 0.25, 0.25, "10 and 7", 2, 88.5, 92.5, 92.5, 93.5, 50.0, "9.45 to 90.5"},
			{"correlated", 0.5, 0.25, "10 and 7", 1, 90.0, 91.0, 95.0, 95.0, 100.0, "20.7 to 100"},
			{"correlated", 0.5, 0.0, "8 and 4", 1, 80.0, 82.0, 90.0, 91.0, 0.0, "0 to 79.3"},
		},
		{{"correlated", 0.25, "10 and 7", 4.0, "4 to 4", 0.0, "-12.7 to 12.7", 1.0, "0 to 13.7"}, shared},
		{{"correlated", 0.5, "8 and 4", 10.0, "10 to 10", 8.0, "8 to 8", 1.0, "1 to 1"}, shared},
	}
	var got [][][]any
	for _, table := range tables {
		got = append(got, table.Rows)
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// A saved log resumes only if its header is still the study's.
func TestOtherStudiesKeepTheirSettingColumns(t *testing.T) {
	for _, s := range []study{integralityStudy(), convergenceStudy(), latticeStudy()} {
		if got := s.settingColumns(); got != "trial,seed,family,applicants,institutes,list-length,depth,slack" {
			t.Errorf("%s has the columns %s", s.name, got)
		}
	}
}
