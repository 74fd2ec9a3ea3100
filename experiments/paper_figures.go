package experiments

import (
	"bytes"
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
		{place: "Definition 2", erratum: true, test: unwillingMembers,
			statement: "All members of a blocking group must be willing, not only as many as the institute holds"},
		{place: "Comb oracle", erratum: true, test: shortCombs, statement: "Combs with a tooth for every seat are not enough"},
		{place: "Figure 2", test: figure2Top, statement: "The matching shown is applicant-optimal, and no stable matching has a3 at i1"},
		{place: "Figure 2", test: figure2Point, statement: "The point shown meets rows (1) to (4), and a class-tuple cuts it off"},
		{place: "Figure 2", test: figure2Gap, statement: "Combs alone let a3 have a share of i1; with class-tuples it has none"},
		{place: "Figure 3", test: figure3Sizes, statement: "With crossing classes, stable matchings can differ in size"},
		{place: "Figure 3", erratum: true, test: unlisted("different-sizes", figure3()), statement: "The market has more stable matchings than the two listed"},
		{place: "Figure 4", test: figure4Median, statement: "The median of the five listed is the second, which is not the lexicographic median of i1 or i2"},
		{place: "Figure 4", erratum: true, test: unlisted("median", figure4()), statement: "The market has more stable matchings than the five listed"},
		{place: "Median", erratum: true, test: twoMedians, statement: "An even number of matchings has two medians, and both are stable"},
		{place: "Median", erratum: true, test: stackingOrder, statement: "The bins hold an applicant's worst place at the bottom, not the best"},
	}
}

func figure3() []string { return []string{"i1: a1; i2: a2", "i1: a2 a3; i2: a1 a4"} }

func figure4() []string {
	const rest = "; i3: ax ay az aw"
	return []string{
		"i1: ax ay; i2: az aw; i3: a1 a2 a3 a4",
		"i1: a1 a3; i2: a2 a4" + rest, "i1: a1 a4; i2: a2 a3" + rest, "i1: a2 a3; i2: a1 a4" + rest, "i1: a2 a4; i2: a1 a3" + rest,
	}
}

func matchings(m *market.Market, texts []string) (all []market.Matching) {
	for _, text := range texts {
		all = append(all, matching(m, text))
	}
	return all
}

// unwillingMembers lets an institute with a free seat add anyone on its list, as the definition's wording does.
func unwillingMembers(b *bench) (string, bool) {
	var s sketch.Sketch
	s.Applicant("a", "i", "j")
	s.Institute("i", 1, "a")
	s.Institute("j", 1, "a")
	m := b.build(&s.Spec, nil)
	stable := brute.Stable(m)
	asWorded := slices.DeleteFunc(slices.Clone(stable), func(mu market.Matching) bool {
		return slices.ContainsFunc(slices.Collect(m.Pairs()), func(p market.Pair) bool {
			return !mu.Holds(p) && brute.FeasibleTuple(m, m.Institute(p), append(slices.Clone(mu), p))
		})
	})
	return fmt.Sprintf("one applicant and two institutes have %d stable matching, and %d as worded", len(stable), len(asWorded)), len(asWorded) < len(stable)
}

func shortCombs(b *bench) (string, bool) {
	m := b.example("short-comb")
	full, _ := b.relax(m, lp.Options{Families: separation.FullCombs | separation.Tuples})
	all, _ := b.relax(m, lp.Options{})
	want := bestWeight(m, brute.Stable(m))
	return fmt.Sprintf("on short-comb they give %g, all combs %g, and brute force %g", full, all, want), full > want && all == want
}

func figure2Top(b *bench) (string, bool) {
	m := b.example("comb-gap")
	top, err := combinatorial.ApplicantOptimal(b.ctx, m)
	stable := brute.Stable(m)
	with := slices.DeleteFunc(slices.Clone(stable), func(mu market.Matching) bool { return !mu.Holds(matching(m, "i1: a3")[0]) })
	return fmt.Sprintf("deferred acceptance gives %s; %d of %d have a3 at i1", describe(m, top), len(with), len(stable)),
		b.ok(err) && slices.Equal(top, matching(m, "i1: a2 a6; i2: a7; i3: a4; i4: a5; i5: a1 a3")) && len(with) == 0
}

func figure2Point(b *bench) (string, bool) {
	m := b.example("comb-gap")
	text, fileErr := examples.File("comb-gap.point")
	x, readErr := format.ReadPoint(b.ctx, format.Source{Reader: bytes.NewReader(text)}, m)
	oracle, err := separation.NewOracle(m)
	if !b.ok(fileErr) || !b.ok(readErr) || !b.ok(err) {
		return "", false
	}
	rows, err := oracle.MostViolated(b.ctx, x)
	if !b.ok(err) || len(rows) == 0 {
		return "it violates no row", false
	}
	return fmt.Sprintf("it violates %d row: the %s %s, by %g", len(rows), rows[0].Kind, rows[0].Format(m), rows[0].Violation),
		!slices.ContainsFunc(rows, func(r separation.Row) bool { return r.Kind != separation.Tuple })
}

func figure2Gap(b *bench) (string, bool) {
	m := b.example("comb-gap")
	combs, _ := b.relax(m, lp.Options{Families: separation.Combs})
	all, _ := b.relax(m, lp.Options{})
	return fmt.Sprintf("the largest x(a3,i1) is %g, and then %g", combs, all), combs > 0 && all == 0
}

func figure3Sizes(b *bench) (string, bool) {
	m := b.example("different-sizes")
	shown, stable := matchings(m, figure3()), brute.Stable(m)
	both := contains(stable, shown[0]) && contains(stable, shown[1])
	return fmt.Sprintf("the two listed have %d and %d pairs; both stable: %v", len(shown[0]), len(shown[1]), both), both && len(shown[0]) != len(shown[1])
}

func unlisted(name string, listed []string) func(*bench) (string, bool) {
	return func(b *bench) (string, bool) {
		m := b.example(name)
		stable, shown := brute.Stable(m), matchings(m, listed)
		others := slices.DeleteFunc(slices.Clone(stable), func(mu market.Matching) bool { return contains(shown, mu) })
		if len(others) == 0 {
			return fmt.Sprintf("it has %d", len(stable)), false
		}
		return fmt.Sprintf("it has %d, such as %s", len(stable), describe(m, others[0])), len(stable) == len(shown)+len(others)
	}
}

func figure4Median(b *bench) (string, bool) {
	m := b.example("median")
	shown := matchings(m, figure4())
	median, err := csm.Median(b.ctx, m, packing.Applicants, shown...)
	holds := b.ok(err) && slices.Equal(median, shown[1])
	var places []int
	for i := range market.Institute(2) {
		better := slices.DeleteFunc(slices.Clone(shown), func(mu market.Matching) bool { return slices.Compare(ranksAt(m, mu, i), ranksAt(m, median, i)) >= 0 })
		places, holds = append(places, len(better)+1), holds && len(better) != len(shown)/2
	}
	return fmt.Sprintf("it is %s, in places %v of 5 for i1 and i2", describe(m, median), places), holds
}

func twoMedians(b *bench) (string, bool) {
	m := b.example("median")
	four := matchings(m, figure4())[1:]
	upper, lower := medianChoice(four, 1), medianChoice(four, 2)
	return fmt.Sprintf("four of Figure 4 have the medians %s, and %s", describe(m, upper), describe(m, lower)),
		!slices.Equal(upper, lower) && brute.IsStable(m, upper) && brute.IsStable(m, lower)
}

func stackingOrder(b *bench) (string, bool) {
	m := b.example("median")
	shown := matchings(m, figure4())
	d, err := packing.Decompose(b.ctx, m, m.Mean(shown...))
	if !b.ok(err) {
		return "", false
	}
	lowest := d.Lottery[0].Matching
	return "for Figure 4 the cut at 0 is " + describe(m, lowest), slices.Equal(lowest, medianChoice(shown, len(shown)-1))
}
