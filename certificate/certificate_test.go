package certificate_test

import (
	"errors"
	"go/build"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/testkit/brute"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

// tiny is the market of docs/worked-example.md. Its stable matchings weigh 1 and 3.
const tiny = `{"version": 1,
 "applicants": [
  {"name": "ana", "prefs": ["south", "north"]},
  {"name": "bo", "prefs": ["north", "south"]},
  {"name": "cy", "prefs": ["south", "north"]}],
 "institutes": [
  {"name": "north", "capacity": 2, "prefs": ["ana", "bo", "cy"], "classes": [
    {"name": "theory", "max": 1, "members": ["ana", "bo"]}]},
  {"name": "south", "capacity": 1, "prefs": ["bo", "ana", "cy"]}],
 "weights": [
  {"applicant": "ana", "institute": "north", "weight": 3},
  {"applicant": "bo", "institute": "north", "weight": 1},
  {"applicant": "cy", "institute": "south", "weight": 4}]}`

// tinyProof has the rows that bound its weight by 3.
const tinyProof = `{"kind": "class", "institute": "north", "class": "theory", "multiplier": "1"},
  {"kind": "tuple", "institute": "south", "class": null, "applicants": ["ana"], "multiplier": "4"}`

func check(t *testing.T, m *market.Market, mu market.Matching, rows string) certificate.Verdict {
	t.Helper()
	src := format.Source{Name: "proof", Reader: strings.NewReader(`{"version": 1, "rows": [` + rows + `]}`)}
	c := fixture.Must(format.ReadCertificate(t.Context(), src))(t)
	return fixture.Must(certificate.Check(t.Context(), m, mu, c))(t)
}

func TestImportsOnlyMarketAndTheStandardLibrary(t *testing.T) {
	const module = "github.com/csm-toolkit/csm/"
	for _, path := range fixture.Must(build.ImportDir(".", 0))(t).Imports {
		if strings.Contains(path, ".") && path != module+"market" {
			t.Errorf("the checker imports %s", path)
		}
	}
	// Nor may market bring in a solver.
	helpers := []string{"internal/failure", "internal/maths/decimal", "internal/system/", "internal/text/"}
	for _, path := range fixture.Must(build.ImportDir("../market", 0))(t).Imports {
		isHelper := slices.ContainsFunc(helpers, func(h string) bool { return strings.HasPrefix(path, module+h) })
		if strings.Contains(path, ".") && !isHelper {
			t.Errorf("package market imports %s", path)
		}
	}
}

func TestForgedRowsAreRefused(t *testing.T) {
	m := fixture.Parse(t, tiny)
	best := fixture.Matching(t, m, "ana:north", "bo:south", "cy:north")
	for _, c := range []struct{ row, want string }{
		{`"kind": "pair", "institute": "north", "applicants": ["ana"]`, `no row of the kind "pair"`},
		{`"kind": "comb", "institute": "north", "applicants": ["cy", "cy"]`, "appears twice"},
		{`"kind": "comb", "institute": "north", "applicants": ["ana", "bo"]`, `exceed the max of class "theory"`},
		{`"kind": "comb", "institute": "south", "applicants": ["ana", "bo"]`, `exceed the max of institute "south"`},
		{`"kind": "comb", "institute": "north", "class": "theory", "applicants": ["bo"]`, "belongs to the whole"},
		{`"kind": "comb", "institute": "north", "applicants": ["bo"], "institutes": ["south"]`, "is not in"},
		{`"kind": "comb", "institute": "north", "institutes": ["north"]`, "one institute for each"},
		{`"kind": "comb", "institute": "north", "applicants": ["dee"]`, `unknown applicant "dee"`},
		{`"kind": "comb", "institute": "east"`, `no institute "east"`},
		{`"kind": "comb", "group": "north"`, `no group "north"`},
		{`"kind": "comb"`, "either an institute or a group"},
		{`"kind": "tuple", "institute": "north", "applicants": ["ana"]`, "must be of size 2, not 1"},
		{`"kind": "tuple", "institute": "north", "applicants": ["ana", "ana"]`, "appears twice"},
		{`"kind": "tuple", "institute": "north", "applicants": ["ana", "bo"]`, "exceed the max"},
		{`"kind": "tuple", "institute": "north", "class": "theory", "applicants": ["cy"]`, "is not in class"},
		{`"kind": "class", "institute": "south", "class": "theory"`, `no class "theory"`},
		{`"kind": "class", "institute": "south", "applicants": ["bo"]`, "all the members"},
		{`"kind": "applicant", "applicants": ["ana", "bo"]`, "one applicant, not 2"},
		{`"kind": "applicant", "applicants": ["dee"]`, "unknown applicant"},
		{`"kind": "floor", "institute": "north"`, "one applicant, not 0"},
	} {
		// The other rows are a proof, and the multiplier 0 leaves it one.
		verdict := check(t, m, best, tinyProof+`, {"multiplier": "0", `+c.row+`}`)
		if verdict.Optimal || verdict.Bound != nil || !strings.Contains(verdict.Reason, c.want) {
			t.Errorf("%s: got %+v, want %q", c.row, verdict, c.want)
		}
	}
}

func TestVerdicts(t *testing.T) {
	const slack = `, {"kind": "applicant", "applicants": ["bo"], "multiplier": `
	best := []string{"ana:north", "bo:south", "cy:north"}
	heavier := strings.Replace(tiny, `"weight": 1`, `"weight": 5`, 1)
	finer := strings.Replace(tiny, `"weight": 1`, `"weight": 0.5`, 1)
	for _, c := range []struct {
		name, market, rows string
		pairs              []string
		bound, reason      string
	}{
		{name: "a proof", market: tiny, rows: tinyProof, pairs: best, bound: "3"},
		{name: "within a unit", market: tiny, rows: tinyProof + slack + `"99/100"}`, pairs: best, bound: "399/100"},
		{name: "a unit off", market: tiny, rows: tinyProof + slack + `"1"}`, pairs: best, bound: "4", reason: "room"},
		{name: "a finer unit", market: finer, rows: tinyProof + slack + `0.5}`, pairs: best, bound: "7/2", reason: "room"},
		{name: "negative", market: tiny, rows: tinyProof + slack + `"-1/2"}`, pairs: best, reason: "-1/2 is negative"},
		{name: "no rows", market: tiny, pairs: best, bound: "8", reason: "room"},
		{name: "another market", market: heavier, rows: tinyProof, pairs: best, bound: "7", reason: "room"},
		{
			name: "stable but worse", market: tiny, rows: tinyProof,
			pairs: []string{"ana:south", "bo:north", "cy:north"}, bound: "3", reason: "room",
		},
		{
			name: "heavy but unstable", market: tiny, rows: tinyProof,
			pairs: []string{"ana:north", "cy:south"}, bound: "3", reason: "not stable",
		},
	} {
		m := fixture.Parse(t, c.market)
		verdict := check(t, m, fixture.Matching(t, m, c.pairs...), c.rows)
		bound := ""
		if verdict.Bound != nil {
			bound = verdict.Bound.RatString()
		}
		if verdict.Optimal != (c.reason == "") || bound != c.bound || !strings.Contains(verdict.Reason, c.reason) {
			t.Errorf("%s: got %+v", c.name, verdict)
		}
	}
}

func TestMarketsWithoutTheRowsAreRefused(t *testing.T) {
	crossing := `["ana", "bo"]}, {"name": "other", "max": 1, "members": ["bo", "cy"]}`
	for _, m := range []*market.Market{
		fixture.ParseTied(t, tiny, market.Weak),
		fixture.Parse(t, strings.Replace(tiny, `"max": 1`, `"min": 1, "max": 1`, 1)),
		fixture.Parse(t, strings.Replace(tiny, `["ana", "bo"]}`, crossing, 1)),
	} {
		_, err := certificate.Check(t.Context(), m, nil, &certificate.Certificate{})
		if !errors.As(err, new(*market.UnsupportedError)) {
			t.Errorf("got %v", err)
		}
	}
}

func withoutLowerBounds(seed int) irregular.Shape {
	shape := fixture.Nested(seed)
	shape.LowerBounds = false
	return shape
}

func TestStabilityAgreesWithTheDefinition(t *testing.T) {
	anyStable := &certificate.Certificate{Objective: certificate.Objective{Name: "any"}}
	fixture.Random(t, 60, withoutLowerBounds, func(m *market.Market) {
		judge := func(mu market.Matching) {
			mu = slices.Sorted(slices.Values(mu))
			verdict := fixture.Must(certificate.Check(t.Context(), m, mu, anyStable))(t)
			if verdict.Optimal != brute.IsStable(m, mu) {
				t.Fatalf("%v: got %+v", mu, verdict)
			}
		}
		brute.Matchings(m, judge)
		for _, mu := range brute.Stable(m) {
			for p := range m.Pairs() {
				if !mu.Holds(p) {
					judge(append(slices.Clone(mu), p))
				}
			}
		}
	})
}

// randomRow names a few members of a class, with no regard to quotas or repeats.
func randomRow(rng *rand.Rand, m *market.Market) certificate.Row {
	kinds := []string{"applicant", "class", "floor", "comb", "comb", "tuple", "tuple"}
	row := certificate.Row{Kind: kinds[rng.IntN(len(kinds))], Multiplier: big.NewRat(1, 1)}
	c := market.Class(rng.IntN(m.NumClasses()))
	if m.IsGroup(c) {
		row.Group = m.ClassName(c)
	} else {
		row.Institute = m.InstituteName(m.Owner(c))
		row.Class = m.ClassName(c)
	}
	members := m.Members(c)
	for range min(len(members), rng.IntN(4)) {
		applicant, institute := m.Names(members[rng.IntN(len(members))])
		row.Applicants = append(row.Applicants, applicant)
		row.Institutes = append(row.Institutes, institute)
	}
	return row
}

// The weights are 100 on a stable matching and -100 elsewhere. The bound of one
// row then lies above that matching's weight by exactly the row's slack there.
func TestEveryAcceptedRowHoldsInEveryStableMatching(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	accepted := map[string]int{}
	fixture.Random(t, 120, withoutLowerBounds, func(m *market.Market) {
		cloning := fixture.Must(m.Clone())(t)
		for _, original := range brute.Stable(m) {
			var mu market.Matching
			for _, p := range original {
				mu = append(mu, cloning.Copy(p, slices.Index(m.Places(original, m.Applicant(p)), p)))
			}
			slices.Sort(mu)
			clones := favouring(t, cloning.Market, mu)
			for range 100 {
				row := randomRow(rng, clones)
				c := &certificate.Certificate{Rows: []certificate.Row{row}}
				verdict := fixture.Must(certificate.Check(t.Context(), clones, mu, c))(t)
				if verdict.Bound == nil {
					continue
				}
				accepted[row.Kind]++
				if verdict.Bound.Cmp(verdict.Value) < 0 {
					t.Fatalf("%+v cuts off %v", row, mu)
				}
			}
		}
	})
	if len(accepted) != 5 || accepted["comb"] < 500 || accepted["tuple"] < 500 {
		t.Errorf("too few rows were accepted: %v", accepted)
	}
}

func favouring(t *testing.T, m *market.Market, mu market.Matching) *market.Market {
	t.Helper()
	spec := m.Spec()
	spec.Weights = nil
	for p := range m.Pairs() {
		weight := market.WeightSpec{Applicant: m.Applicant(p), Institute: m.Institute(p), Weight: -100}
		if mu.Holds(p) {
			weight.Weight = 100
		}
		spec.Weights = append(spec.Weights, weight)
	}
	return fixture.Must(market.New(spec, market.Options{}))(t)
}
