package csm_test

import (
	"fmt"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// These are the inputs that users of other matching tools ran into.

func TestDegenerateMarketsInEveryEngine(t *testing.T) {
	fixture.NeedSolvers(t)
	for _, c := range []struct {
		about, applicants, institutes, want string
		warnings                            int
	}{
		{"nobody", ``, ``, "[] []", 0},
		{"one pair", `{"name": "a", "prefs": ["i"]}`, `{"name": "i", "capacity": 1, "prefs": ["a"]}`, "[ai] []", 0},
		{"an empty list", `{"name": "a", "prefs": []}`, `{"name": "i", "capacity": 1, "prefs": []}`, "[] [a]", 0},
		{"capacity 0", `{"name": "a", "prefs": ["i"]}`, `{"name": "i", "capacity": 0, "prefs": ["a"]}`, "[] [a]", 0},
		{
			"capacities of a billion", `{"name": "a", "capacity": 1000000000, "prefs": ["i"]}`,
			`{"name": "i", "capacity": 1000000000, "prefs": ["a"]}`, "[ai] []", 0,
		},
		{
			"too few seats", `{"name": "a", "prefs": ["i"]}, {"name": "b", "prefs": ["i"]}`,
			`{"name": "i", "capacity": 1, "prefs": ["b", "a"]}`, "[bi] [a]", 0,
		},
		{
			"listings that are not returned", `{"name": "a", "prefs": ["j", "i"]}, {"name": "b", "prefs": []}`,
			`{"name": "i", "capacity": 1, "prefs": ["b", "a"]}, {"name": "j", "capacity": 1, "prefs": []}`, "[ai] [b]", 1,
		},
	} {
		warnings := 0
		text := fmt.Sprintf(`{"version": 1, "applicants": [%s], "institutes": [%s]}`, c.applicants, c.institutes)
		src := format.Source{Reader: strings.NewReader(text), Warn: func(string) { warnings++ }}
		m := fixture.Must(format.ReadMarket(t.Context(), src, market.Options{}))(t)
		runs := allObjectives()
		for _, opts := range linearObjectives() {
			for _, engine := range []csm.Engine{csm.LP, csm.Compact, csm.Search} {
				opts.Engine = engine
				opts.NoPresolve = opts.Minimize
				runs = append(runs, opts)
			}
		}
		for _, opts := range runs {
			result := fixture.Must(csm.Solve(t.Context(), m, opts))(t)
			var pairs, unmatched []string
			for _, p := range result.Matching {
				pairs = append(pairs, fmt.Sprint(m.Names(p)))
			}
			for _, a := range m.Unmatched(result.Matching) {
				unmatched = append(unmatched, m.ApplicantName(a))
			}
			if got := fmt.Sprint(pairs, unmatched); got != c.want || result.Status != csm.Optimal || warnings != c.warnings {
				t.Errorf("%s, %+v: got %s, status %s, %d warnings", c.about, opts, got, result.Status, warnings)
			}
		}
	}
}

// oneToOne builds n applicants and n institutes of one seat.
func oneToOne(
	t *testing.T, n int, choices func(a int) []market.Institute, list func(i int) []market.Applicant,
) *market.Market {
	var spec market.Spec
	for k := range n {
		spec.Applicants = append(spec.Applicants, market.ApplicantSpec{Name: strconv.Itoa(k), Capacity: 1, Prefs: choices(k)})
		spec.Institutes = append(spec.Institutes, market.InstituteSpec{Name: strconv.Itoa(k), Capacity: 1, Prefs: list(k)})
	}
	return fixture.Must(market.New(&spec, market.Options{}))(t)
}

func upTo[T ~int32](n int) (all []T) {
	for k := range T(n) {
		all = append(all, k)
	}
	return all
}

func TestIdenticalListsAndALongChain(t *testing.T) {
	const side, chain = 500, 100_000
	identical := oneToOne(t, side,
		func(int) []market.Institute { return upTo[market.Institute](side) },
		func(int) []market.Applicant { return upTo[market.Applicant](side) })
	// The last applicant displaces the first, who displaces the second, and so on.
	chained := oneToOne(t, chain,
		func(a int) []market.Institute {
			if a == chain-1 {
				return []market.Institute{0}
			}
			return []market.Institute{market.Institute(a), market.Institute(a + 1)}
		},
		func(i int) []market.Applicant {
			return []market.Applicant{market.Applicant((i + chain - 1) % chain), market.Applicant(i)}
		})
	for shift, m := range []*market.Market{identical, chained} {
		mu := fixture.Must(csm.Solve(t.Context(), m, csm.Options{Objective: csm.Egalitarian}))(t).Matching
		misplaced := func(p market.Pair) bool { return int(m.Institute(p)) != (int(m.Applicant(p))+shift)%m.NumApplicants() }
		if len(mu) != m.NumApplicants() || slices.ContainsFunc(mu, misplaced) {
			t.Errorf("market %d: %d pairs, some misplaced: %v", shift, len(mu), slices.ContainsFunc(mu, misplaced))
		}
	}
}

func TestMemoryFollowsThePairs(t *testing.T) {
	spec := fixture.Must(generate.Spec(generate.Params{
		Family: generate.Opposed, Applicants: 60_000, Institutes: 3000, ListLength: 3, MaxWeight: 9,
	}))(t)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	m := fixture.Must(market.New(spec, market.Options{}))(t)
	fixture.Must(csm.Solve(t.Context(), m, csm.Options{}))(t)
	runtime.ReadMemStats(&after)
	// One byte for each applicant and institute together would be 1,000 a pair.
	if perPair := (after.TotalAlloc - before.TotalAlloc) / uint64(m.NumPairs()); perPair > 400 {
		t.Errorf("allocated %d bytes a pair", perPair)
	}
}
