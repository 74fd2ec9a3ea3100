package importer

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/market"
)

// importText returns all that an import gives: the market's summary, the notes and the warnings, or else the error.
func importText(t *testing.T, text string, from Format) string {
	t.Helper()
	var warnings []string
	warn := func(message string) { warnings = append(warnings, "warning: "+message) }
	spec, notes, err := FromText(t.Context(), source("f", text, warn), from, "")
	if err != nil {
		return "error: " + err.Error()
	}
	return strings.Join(slices.Concat([]string{summary(spec)}, notes, warnings), "\n")
}

func TestChoiceOfFormat(t *testing.T) {
	const doubtful = "3 2 / 1 1 2 / 2 1 / 3 1 2 / 1 2 1 / 2 2 3"
	for _, test := range []struct {
		text  string
		from  Format
		wants []string
	}{
		{text: "2 2 / 1 2 1 / 2 1 2 / 1 2 1 / 2 1 2", wants: []string{
			"| 1 0..1: 2 1; 2 0..1: 1 2;", "algmatch, one-to-one", `the first applicant, "1", lists 2 > 1`,
			"warning: f: read as --from algmatch-one-to-one",
		}},
		{text: "2 2 / 1 1 / 2 2 / 1 2 1 / 2 1 2", wants: []string{"| 1 0..2: 1; 2 0..1: 2;"}},
		{text: "0 / 2 / 1 / 1 1 / 2 1 / 1 2 (2 1)", wants: []string{"| 1 0..2: 2=1;", "Glasgow format, with"}},
		{text: "0 / 2 / 1 / 1 1 / 2 1 / 1 (2 1)", wants: []string{"| 1 0..1: 2=1;", "Glasgow format, one-to-one"}},
		{text: "2 1 / 1: 1 / 2: 1 / 1: 2 2 1", wants: []string{"| 1 0..2: 2 1;"}},
		{text: doubtful, wants: []string{
			`--from algmatch: institute "1" has capacity 2 and lists 1; 3 listing(s)`,
			`--from algmatch-one-to-one: institute "1" has capacity 1 and lists 2 > 1; 3 listing(s)`,
		}},
		{text: doubtful, from: Algmatch, wants: []string{"| 1 0..2: 1; 2 0..2: 3;"}},
		{text: doubtful, from: AlgmatchOneToOne, wants: []string{"| 1 0..1: 2 1; 2 0..1: 2 3;"}},
		{text: doubtful, from: Glasgow, wants: []string{"error: ", "starts with three lines"}},
		{text: doubtful, from: GraphMatching, wants: []string{"error: ", "the sections are"}},

		// One capacity is missing, which must not turn the other into a choice.
		{text: "2 2 / 1 1 / 2 / 1 2 1 / 2", wants: []string{"error: ", "--from algmatch: fails at f: row 5"}},
		{text: "1 1 / 1 1 / 1 1 1 / 2 1 1", wants: []string{"error: ", "one more institute"}},
		{text: "1 1 / 1 1 / 1 1 1 / 2 1 1", from: Algmatch, wants: []string{"warning: f: ignored line 4"}},
		{text: "1 1 / 1 1 / 1 1 1 / 2 runs were made", wants: []string{"warning: f: ignored line 4"}},
		{text: "1 1 / 1 1 / 1 5", wants: []string{"error: ", "no pairs"}},
		{text: "0 0", from: Algmatch, wants: []string{"error: ", "no pairs"}},
		{text: "1 1 1 / 1 1 / 1 1 1 / 1 1 1", from: MatchingProblems, wants: []string{"error: ", "project: lower"}},
	} {
		got := importText(t, test.text, test.from)
		for _, want := range test.wants {
			if !strings.Contains(got, want) {
				t.Errorf("%s, from %q\n got: %s\nwant: %s", test.text, test.from, got, want)
			}
		}
	}
}

// smallMarket has few agents and small capacities, as then a capacity most easily
// passes for an applicant. Each listing is left out with the given chance.
func smallMarket(rng *rand.Rand, maxCapacity int, chance float64) *market.Spec {
	spec := &market.Spec{
		Applicants: make([]market.ApplicantSpec, 1+rng.IntN(6)),
		Institutes: make([]market.InstituteSpec, 1+rng.IntN(4)),
	}
	for i := range spec.Institutes {
		institute := &spec.Institutes[i]
		institute.Name = fmt.Sprint(i + 1)
		institute.Capacity = 1 + rng.IntN(maxCapacity)
		for a := range spec.Applicants {
			// The first pair is always there, as a market without pairs is refused.
			isFirst := a+i == 0
			if !isFirst && rng.IntN(3) == 0 {
				continue
			}
			if isFirst || rng.Float64() >= chance {
				institute.Prefs = append(institute.Prefs, market.Applicant(a))
			}
			if isFirst || rng.Float64() >= chance {
				spec.Applicants[a].Prefs = append(spec.Applicants[a].Prefs, market.Institute(i))
			}
		}
		institute.Tied = shuffleAndTie(rng, institute.Prefs)
	}
	for a := range spec.Applicants {
		applicant := &spec.Applicants[a]
		applicant.Name = fmt.Sprint(a + 1)
		applicant.Tied = shuffleAndTie(rng, applicant.Prefs)
	}
	return spec
}

func shuffleAndTie[T any](rng *rand.Rand, prefs []T) []bool {
	rng.Shuffle(len(prefs), func(j, k int) { prefs[j], prefs[k] = prefs[k], prefs[j] })
	tied := make([]bool, len(prefs))
	for k := 1; k < len(tied); k++ {
		tied[k] = rng.IntN(5) == 0
	}
	return tied
}

// bracketed writes a list by numbers. The marks are the two brackets of a tie and the separator.
func bracketed[T ~int32](prefs []T, tied []bool, marks string) string {
	var entries []string
	for k, agent := range prefs {
		entry := fmt.Sprint(agent + 1)
		tiesWithNext := k+1 < len(prefs) && tied[k+1]
		if tiesWithNext && !tied[k] {
			entry = marks[:1] + entry
		}
		if tied[k] && !tiesWithNext {
			entry += marks[1:2]
		}
		entries = append(entries, entry)
	}
	return strings.Join(entries, marks[2:])
}

// A template writes a market. The lines take a name, a capacity and a list, in that order.
type template struct {
	format               Format
	maxCapacity          int
	header, middle       string // the header takes the two counts
	applicant, institute string
}

func (w template) write(spec *market.Spec) string {
	var text strings.Builder
	if w.format == GraphMatching {
		text.WriteString("@PartitionA\n")
		for _, a := range spec.Applicants {
			text.WriteString(a.Name + ",")
		}
		text.WriteString("; @End @PartitionB\n")
		for _, i := range spec.Institutes {
			fmt.Fprintf(&text, "%s (%d),", i.Name, i.Capacity)
		}
		text.WriteString("; @End @PreferenceListsA\n")
	} else {
		fmt.Fprintf(&text, w.header, len(spec.Applicants), len(spec.Institutes))
	}
	for _, a := range spec.Applicants {
		fmt.Fprintf(&text, w.applicant, a.Name, bracketed(a.Prefs, a.Tied, "() "))
	}
	text.WriteString(w.middle)
	for _, i := range spec.Institutes {
		fmt.Fprintf(&text, w.institute, i.Name, i.Capacity, bracketed(i.Prefs, i.Tied, "() "))
	}
	if w.format == GraphMatching {
		text.WriteString("@End\n")
	}
	return text.String()
}

func templates() []template {
	const (
		counts      = "%d %d\n"
		threeLines  = "0\n%d\n%d\n"
		plain       = "%s %s\n"
		withSeats   = "%s %d %s\n"
		withoutSeat = "%[1]s %[3]s\n"
	)
	return []template{
		{format: Algmatch, maxCapacity: 3, header: counts, applicant: plain, institute: withSeats},
		{format: AlgmatchOneToOne, maxCapacity: 1, header: counts, applicant: plain, institute: withoutSeat},
		{format: Glasgow, maxCapacity: 3, header: threeLines, applicant: plain, institute: withSeats},
		{format: GlasgowOneToOne, maxCapacity: 1, header: threeLines, applicant: plain, institute: withoutSeat},
		{format: MatchingProblems, maxCapacity: 3, header: counts, applicant: "%s: %s\n", institute: "%s: 0: %d: %s\n"},
		{
			format: GraphMatching, maxCapacity: 3, middle: "@End @PreferenceListsB\n",
			applicant: "%s: %s;\n", institute: "%[1]s: %[3]s;\n",
		},
	}
}

func TestMarketsWithReturnedListingsNeedNoFlag(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, w := range templates() {
		for range 300 {
			spec := smallMarket(rng, w.maxCapacity, 0)
			text := w.write(spec)
			if got := importText(t, text, ""); !strings.HasPrefix(got, summary(spec)+"\n") {
				t.Fatalf("%s\n got: %s\nwant: %s", text, got, summary(spec))
			}
		}
	}
}

// With listings that are not returned, a file can be the very text of another market
// in which all are. Nothing can tell those apart, so the report must name the right flag.
func TestOtherMarketsAreReadRightlyOrTheFlagIsNamed(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, w := range templates() {
		for range 300 {
			spec := smallMarket(rng, w.maxCapacity, 0.2)
			text := w.write(spec)
			want := summary(spec) + "\n"
			if got := importText(t, text, w.format); !strings.HasPrefix(got, want) {
				t.Fatalf("%s\nfrom %s\n got: %s\nwant: %s", text, w.format, got, want)
			}
			got := importText(t, text, "")
			stopped := strings.HasPrefix(got, "error: ") && strings.Contains(got, "--from "+string(w.format)+":")
			isTwin := strings.Contains(got, "every listing is returned; with --from "+string(w.format)+",")
			if !strings.HasPrefix(got, want) && !stopped && !isTwin {
				t.Fatalf("%s\n got: %s\nwant: %s", text, got, want)
			}
		}
	}
}
