package experiments

// This file recomputes the paper's Figures 2, 3 and 4, whose markets are in
// package examples, and shows by example where its text needs correcting.

import (
	"bytes"
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sketch"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
	"github.com/csm-toolkit/csm/separation"
)

func figureClaims() []claim {
	return []claim{
		{
			source:    "Definition 2",
			statement: "All members of a blocking group must be willing, not only as many as the institute holds",
			erratum:   true,
			test:      unwillingMembers,
		},
		{
			source:    "Comb oracle",
			statement: "Combs with a tooth for every seat are not enough",
			erratum:   true,
			test:      shortCombs,
		},
		{
			source:    "Figure 2",
			statement: "The matching shown is applicant-optimal, and no stable matching has a3 at i1",
			test:      figure2Top,
		},
		{
			source:    "Figure 2",
			statement: "The point shown meets rows (1) to (4), and a class-tuple cuts it off",
			test:      figure2Point,
		},
		{
			source:    "Figure 2",
			statement: "Combs alone let a3 have a share of i1; with class-tuples it has none",
			test:      figure2Gap,
		},
		{
			source:    "Figure 3",
			statement: "With crossing classes, stable matchings can differ in size",
			test:      figure3Sizes,
		},
		{
			source:    "Figure 3",
			statement: "The market has more stable matchings than the two listed",
			erratum:   true,
			test:      hasUnlistedMatchings(figure3),
		},
		{
			source: "Figure 4",
			statement: "The median of the five listed is the second, " +
				"which is not the lexicographic median of i1 or i2",
			test: figure4Median,
		},
		{
			source:    "Figure 4",
			statement: "The market has more stable matchings than the five listed",
			erratum:   true,
			test:      hasUnlistedMatchings(figure4),
		},
		{
			source:    "Median",
			statement: "An even number of matchings has two medians, and both are stable",
			erratum:   true,
			test:      twoMedians,
		},
		{
			source:    "Median",
			statement: "The bins hold an applicant's worst place at the bottom, not the best",
			erratum:   true,
			test:      stackingOrder,
		},
	}
}

// A paperFigure returns the market of a figure, and the matchings that the paper lists for it.
type paperFigure func() (*market.Market, []market.Matching, error)

func figure2() (*market.Market, []market.Matching, error) {
	return loadFigure("comb-gap", "i1: a2 a6; i2: a7; i3: a4; i4: a5; i5: a1 a3")
}

func figure3() (*market.Market, []market.Matching, error) {
	return loadFigure("different-sizes", "i1: a1; i2: a2", "i1: a2 a3; i2: a1 a4")
}

func figure4() (*market.Market, []market.Matching, error) {
	return loadFigure("median",
		"i1: ax ay; i2: az aw; i3: a1 a2 a3 a4",
		"i1: a1 a3; i2: a2 a4; i3: ax ay az aw",
		"i1: a1 a4; i2: a2 a3; i3: ax ay az aw",
		"i1: a2 a3; i2: a1 a4; i3: ax ay az aw",
		"i1: a2 a4; i2: a1 a3; i3: ax ay az aw",
	)
}

func loadFigure(example string, texts ...string) (*market.Market, []market.Matching, error) {
	m, err := examples.Market(example)
	if err != nil {
		return nil, nil, err
	}
	listed, err := parseMatchings(m, texts...)
	return m, listed, err
}

// unwillingMembers follows the wording of the definition, under which an
// institute with a free seat may add anyone on its list. An applicant's second
// choice then blocks the matching in which they hold their first.
func unwillingMembers(context.Context, Config) (finding, error) {
	var s sketch.Sketch
	s.Applicant("a", "i", "j")
	s.Institute("i", 1, "a")
	s.Institute("j", 1, "a")
	m, err := market.New(&s.Spec, market.Options{})
	if err != nil {
		return finding{}, err
	}
	stable := brute.Stable(m)
	asWorded := filter(stable, func(mu market.Matching) bool { return !anyInstituteHasRoom(m, mu) })
	return finding{
		computed: fmt.Sprintf("one applicant and two institutes have %d stable matching, and %d as worded",
			len(stable), len(asWorded)),
		holds: len(asWorded) < len(stable),
	}, nil
}

// anyInstituteHasRoom reports whether some institute could add an applicant, willing or not, and keep its quotas.
func anyInstituteHasRoom(m *market.Market, mu market.Matching) bool {
	for p := range m.Pairs() {
		if mu.Holds(p) {
			continue
		}
		larger := append(slices.Clone(mu), p)
		if brute.FeasibleTuple(m, m.Institute(p), larger) {
			return true
		}
	}
	return false
}

func shortCombs(ctx context.Context, c Config) (finding, error) {
	m, err := examples.Market("short-comb")
	if err != nil {
		return finding{}, err
	}
	fullCombs, err := solveLP(ctx, m, c.Solver, lp.Options{Families: separation.FullCombs | separation.Tuples})
	if err != nil {
		return finding{}, err
	}
	allRows, err := solveLP(ctx, m, c.Solver, lp.Options{})
	if err != nil {
		return finding{}, err
	}
	want := bestWeight(m, brute.Stable(m))
	return finding{
		computed: fmt.Sprintf("on short-comb they give %g, all combs %g, and brute force %g",
			fullCombs.value, allRows.value, want),
		holds: fullCombs.value > want && allRows.value == want,
	}, nil
}

func figure2Top(ctx context.Context, _ Config) (finding, error) {
	m, listed, err := figure2()
	if err != nil {
		return finding{}, err
	}
	top, err := combinatorial.ApplicantOptimal(ctx, m)
	if err != nil {
		return finding{}, err
	}
	pair, err := m.Directory().Pair("a3", "i1")
	if err != nil {
		return finding{}, err
	}
	stable := brute.Stable(m)
	withPair := filter(stable, func(mu market.Matching) bool { return mu.Holds(pair) })
	return finding{
		computed: fmt.Sprintf("deferred acceptance gives %s; %d of %d have a3 at i1",
			formatMatching(m, top), len(withPair), len(stable)),
		holds: slices.Equal(top, listed[0]) && len(withPair) == 0,
	}, nil
}

func figure2Point(ctx context.Context, _ Config) (finding, error) {
	m, _, err := figure2()
	if err != nil {
		return finding{}, err
	}
	text, err := examples.File("comb-gap.point")
	if err != nil {
		return finding{}, err
	}
	x, err := format.ReadPoint(ctx, format.Source{Reader: bytes.NewReader(text)}, m)
	if err != nil {
		return finding{}, err
	}
	oracle, err := separation.NewOracle(m)
	if err != nil {
		return finding{}, err
	}
	violated, err := oracle.MostViolated(ctx, x)
	if err != nil {
		return finding{}, err
	}
	if len(violated) == 0 {
		return finding{computed: "it violates no row", holds: false}, nil
	}
	first := violated[0]
	tuples := filter(violated, func(r separation.Row) bool { return r.Kind == separation.Tuple })
	return finding{
		computed: fmt.Sprintf("it violates %d row: the %s %s, by %g",
			len(violated), first.Kind, first.Format(m), first.Violation),
		holds: len(tuples) == len(violated),
	}, nil
}

// figure2Gap relies on the example's weights, which are 1 on a3 at i1 and 0 elsewhere.
func figure2Gap(ctx context.Context, c Config) (finding, error) {
	m, _, err := figure2()
	if err != nil {
		return finding{}, err
	}
	combs, err := solveLP(ctx, m, c.Solver, lp.Options{Families: separation.Combs})
	if err != nil {
		return finding{}, err
	}
	allRows, err := solveLP(ctx, m, c.Solver, lp.Options{})
	if err != nil {
		return finding{}, err
	}
	return finding{
		computed: fmt.Sprintf("the largest x(a3,i1) is %g, and then %g", combs.value, allRows.value),
		holds:    combs.value > 0 && allRows.value == 0,
	}, nil
}

func figure3Sizes(context.Context, Config) (finding, error) {
	m, listed, err := figure3()
	if err != nil {
		return finding{}, err
	}
	bothStable := brute.IsStable(m, listed[0]) && brute.IsStable(m, listed[1])
	return finding{
		computed: fmt.Sprintf("the two listed have %d and %d pairs; both stable: %v",
			len(listed[0]), len(listed[1]), bothStable),
		holds: bothStable && len(listed[0]) != len(listed[1]),
	}, nil
}

// hasUnlistedMatchings returns the test that a figure's matchings are all stable, and that there are more.
func hasUnlistedMatchings(load paperFigure) claimTest {
	return func(context.Context, Config) (finding, error) {
		m, listed, err := load()
		if err != nil {
			return finding{}, err
		}
		stable := brute.Stable(m)
		unlisted := filter(stable, func(mu market.Matching) bool { return !contains(listed, mu) })
		if len(unlisted) == 0 {
			return finding{computed: fmt.Sprintf("it has %d", len(stable)), holds: false}, nil
		}
		return finding{
			computed: fmt.Sprintf("it has %d, such as %s", len(stable), formatMatching(m, unlisted[0])),
			holds:    len(stable) == len(listed)+len(unlisted),
		}, nil
	}
}

func figure4Median(ctx context.Context, _ Config) (finding, error) {
	m, listed, err := figure4()
	if err != nil {
		return finding{}, err
	}
	median, err := csm.Median(ctx, m, packing.Applicants, listed...)
	if err != nil {
		return finding{}, err
	}
	// Find where i1 and i2 each rank the median among the five.
	var ranks []int
	for i := range market.Institute(2) {
		better := filter(listed, func(mu market.Matching) bool { return compareAt(m, i, mu, median) < 0 })
		ranks = append(ranks, len(better)+1)
	}
	middleRank := (len(listed) + 1) / 2
	return finding{
		computed: fmt.Sprintf("it is %s, in places %v of 5 for i1 and i2", formatMatching(m, median), ranks),
		holds:    slices.Equal(median, listed[1]) && !slices.Contains(ranks, middleRank),
	}, nil
}

func twoMedians(context.Context, Config) (finding, error) {
	m, listed, err := figure4()
	if err != nil {
		return finding{}, err
	}
	four := listed[1:]
	better := nthBestPlaces(four, 1)
	worse := nthBestPlaces(four, 2)
	return finding{
		computed: fmt.Sprintf("four of Figure 4 have the medians %s, and %s",
			formatMatching(m, better), formatMatching(m, worse)),
		holds: !slices.Equal(better, worse) && brute.IsStable(m, better) && brute.IsStable(m, worse),
	}, nil
}

func stackingOrder(ctx context.Context, _ Config) (finding, error) {
	m, listed, err := figure4()
	if err != nil {
		return finding{}, err
	}
	d, err := packing.Decompose(ctx, m, m.Mean(listed...))
	if err != nil {
		return finding{}, err
	}
	lowestCut := d.Lottery[0].Matching
	worstPlaces := nthBestPlaces(listed, len(listed)-1)
	return finding{
		computed: "for Figure 4 the cut at 0 is " + formatMatching(m, lowestCut),
		holds:    slices.Equal(lowestCut, worstPlaces),
	}, nil
}
