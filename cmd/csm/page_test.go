package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/internal/testkit/irregular"
	"github.com/csm-toolkit/csm/market"
)

// pipe runs a command line on the given standard input. It fails the test on bad input.
func pipe(t testing.TB, stdin string, args ...string) (stdout string, exit int) {
	t.Helper()
	var out, messages bytes.Buffer
	exit = newApp(strings.NewReader(stdin), &out, &messages).run(t.Context(), args)
	if exit == exitBadInput {
		t.Fatalf("%v: %s", args, &messages)
	}
	return out.String(), exit
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return value
}

func irregularFile(t *testing.T, shape irregular.Shape, seed int) string {
	var text strings.Builder
	if err := format.WriteSpec(&text, fixture.Must(irregular.Spec(shape, uint64(seed)))(t)); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// A pageIndex is the data that a page has for its search.
type pageIndex struct {
	Texts  []string
	People []struct {
		Name            string
		Places, Reasons [][]int
		Remark          int
	}
}

func indexOf(t *testing.T, page string) pageIndex {
	_, rest, _ := strings.Cut(page, `<script id="index" type="application/json">`)
	data, _, _ := strings.Cut(rest, "</script>")
	return decode[pageIndex](t, data)
}

// An account is what explain prints of an applicant.
type account struct {
	Places    []string
	Preferred []refusalAccount
}

type refusalAccount struct {
	Institute, Why string
	Attainable     *bool `json:"in_some_stable_matching"`
}

func (x pageIndex) account(person int) account {
	a := account{Places: []string{}, Preferred: []refusalAccount{}}
	for _, place := range x.People[person].Places {
		a.Places = append(a.Places, x.Texts[place[0]])
	}
	for _, reason := range x.People[person].Reasons {
		refusal := refusalAccount{Institute: x.Texts[reason[0]]}
		for _, clause := range reason[2:] {
			refusal.Why += x.Texts[clause]
		}
		otherwise := x.Texts[reason[1]]
		if otherwise != "" {
			refusal.Attainable = new(strings.HasPrefix(otherwise, "Another"))
		}
		a.Preferred = append(a.Preferred, refusal)
	}
	return a
}

// compareWithExplain solves a market, and returns how many reasons it has compared.
func compareWithExplain(t *testing.T, file string, flags []string) (compared int) {
	run := func(args ...string) (string, int) { return pipe(t, file, slices.Concat(args, flags)...) }
	page, exit := run("solve", "-", "--format", "html")
	if exit != exitYes {
		return 0
	}
	matching := filepath.Join(t.TempDir(), "matching.json")
	run("solve", "-", "-o", matching)
	admitsGap := strings.Contains(page, "a better place is left out")

	index := indexOf(t, page)
	for k, person := range index.People {
		printed, _ := run("explain", "-", person.Name, "--matching", matching, "--format", "json")
		want := decode[account](t, printed)
		for j, refusal := range want.Preferred {
			if admitsGap || strings.Contains(refusal.Why, "not listed") {
				want.Preferred[j].Attainable = nil
			}
		}
		if diff := cmp.Diff(want, index.account(k)); diff != "" {
			t.Fatalf("%s in %s: (-explain +page)\n%s", person.Name, file, diff)
		}
		compared += len(want.Preferred)
	}
	return compared
}

func TestThePageGivesTheReasonsOfExplain(t *testing.T) {
	fixture.NeedSolvers(t)
	tied := fixture.Tied(market.Weak)
	ungrouped := func(seed int) irregular.Shape { // strong stability is not defined for groups
		shape := tied(seed)
		shape.Groups = false
		return shape
	}
	cases := map[string]struct {
		shape func(seed int) irregular.Shape
		flags []string
	}{
		"nested":       {fixture.Nested, nil},
		"soft":         {fixture.Nested, []string{"--floors", "soft"}},
		"crossing":     {fixture.Crossing, nil},
		"ties by lot":  {tied, []string{"--ties", "lottery", "--seed", "5"}},
		"ties kept":    {tied, []string{"--ties", "keep"}},
		"ties, strong": {ungrouped, []string{"--stability", "strong"}},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			compared := 0
			for seed := range 8 {
				compared += compareWithExplain(t, irregularFile(t, c.shape(seed), seed), c.flags)
			}
			if compared == 0 {
				t.Error("no reason was compared")
			}
		})
	}
}

// seatedAt reads from a page's bins who sits where in an outcome, as "ana at east".
func seatedAt(page string, outcome int) []string {
	owner := regexp.MustCompile(`<bdi>(.*?)</bdi>`)
	item := regexp.MustCompile(`data-first="(\d+)" data-end="(\d+)"><title>(.*?)</title>`)
	var seated []string
	for _, bin := range strings.Split(page, `class="seat bin"`)[1:] {
		for _, found := range item.FindAllStringSubmatch(bin, -1) {
			first, _ := strconv.Atoi(found[1])
			end, _ := strconv.Atoi(found[2])
			name := found[3]
			if !strings.Contains(name, " at ") {
				name += " at " + owner.FindStringSubmatch(bin)[1]
			}
			if first <= outcome && outcome < end {
				seated = append(seated, html.UnescapeString(name))
			}
		}
	}
	slices.Sort(seated)
	return seated
}

func TestEveryCutOnThePageIsItsMatching(t *testing.T) {
	type lottery struct {
		Lottery []struct {
			Matching []struct{ Applicant, Institute string }
		}
	}
	laterCuts := 0
	for seed := range 40 {
		file := irregularFile(t, fixture.Larger(seed), seed)
		printed, _ := pipe(t, file, "lottery", "-", "--format", "json")
		page, _ := pipe(t, file, "lottery", "-", "--format", "html")
		if strings.Contains(page, "not drawn here") {
			continue
		}
		for k, outcome := range decode[lottery](t, printed).Lottery {
			var want []string
			for _, pair := range outcome.Matching {
				want = append(want, pair.Applicant+" at "+pair.Institute)
			}
			slices.Sort(want)
			if diff := cmp.Diff(want, seatedAt(page, k)); diff != "" {
				t.Fatalf("seed %d, outcome %d: (-lottery +page)\n%s", seed, k, diff)
			}
			laterCuts += min(k, 1)
		}
	}
	if laterCuts == 0 {
		t.Error("every lottery had one outcome")
	}
}

func TestThePageRecordsItsRunAndNothingElse(t *testing.T) {
	t.Chdir(t.TempDir())
	file := "\ufeff" + string(fixture.Must(examples.File("hiring"))(t)) + "\n\n"
	rules := fixture.Must(examples.File("hiring.constraints"))(t)
	if err := os.WriteFile("Zoe's rules.json", rules, 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{"lottery", "-", "--constraints", "Zoe's rules.json", "--seed", "77", "--format", "html"}
	page, _ := pipe(t, file, args...)
	if again, _ := pipe(t, file, args...); again != page {
		t.Error("the same run gave another page")
	}
	for _, want := range []string{
		`csm lottery - --constraints 'Zoe'\''s rules.json' --seed 77 --format html`,
		fmt.Sprintf("standard input</dt><dd><code>%x<", sha256.Sum256([]byte(file))),
		fmt.Sprintf("Zoe's rules.json</dt><dd><code>%x<", sha256.Sum256(rules)),
		"Seed</dt><dd><code>77<",
		"csm " + version(),
	} {
		if !strings.Contains(html.UnescapeString(page), want) {
			t.Errorf("the page lacks %s", want)
		}
	}
	if strings.Contains(page, fixture.Must(os.Getwd())(t)) {
		t.Error("the page names the working folder")
	}
}

func TestThePageHasNoJargonBeforeItsTechnicalPart(t *testing.T) {
	file := string(fixture.Must(examples.File("hiring"))(t))
	jargon := regexp.MustCompile(`(?i)objective|engine\b|\bpairs?\b|one with (\.|and)`)
	for _, line := range []string{
		"solve - --engine lp", "solve - --ties keep", "solve - --objective max-size,applicant-ranks", "median -",
		"solve - --objective applicant-optimal", "solve - --objective institute-optimal", "solve - --objective any",
		"solve - --objective egalitarian", "solve - --objective min-regret", "solve - --objective rank-maximal",
		"solve - --objective generous", "solve - --objective sex-equal", "lottery -", "lottery - --draw 1",
	} {
		page, _ := pipe(t, file, strings.Fields(line+" --format html")...)
		opening, _, found := strings.Cut(page, `<section id="technical">`)
		if !found || jargon.MatchString(opening) {
			t.Errorf("%s: found %q", line, jargon.FindString(opening))
		}
	}
}

func TestThePageSaysWhoseReasonsItLeavesOut(t *testing.T) {
	// Nobody is listed in return, so each applicant has a reason for every institute.
	const institutes = 500
	spec := &market.Spec{}
	var all []market.Institute
	for i := range market.Institute(institutes) {
		all = append(all, i)
		spec.Institutes = append(spec.Institutes, market.InstituteSpec{Name: fmt.Sprint("i", i), Capacity: 1})
	}
	const explained = mostReasons / institutes
	for a := range explained + 1 {
		spec.Applicants = append(spec.Applicants, market.ApplicantSpec{Name: fmt.Sprint("a", a), Capacity: 1, Prefs: all})
	}
	view := allocationView{m: fixture.Must(market.New(spec, market.Options{}))(t)}
	people := fixture.Must(view.people(t.Context(), spec))(t)
	last := people.All[explained]
	if len(people.All[explained-1].Reasons) != institutes || !strings.Contains(last.Remark, "left out") {
		t.Errorf("the last applicant has %d reasons and the remark %q", len(last.Reasons), last.Remark)
	}
	if len(people.Notes) != 1 || !strings.Contains(people.Notes[0], "after the first 400 applicants") {
		t.Errorf("got the notes %q", people.Notes)
	}
}

func TestOrdinals(t *testing.T) {
	var got []string
	for _, n := range []int{1, 2, 3, 4, 10, 11, 12, 13, 21, 102, 113} {
		got = append(got, ordinal(n))
	}
	if strings.Join(got, " ") != "1st 2nd 3rd 4th 10th 11th 12th 13th 21st 102nd 113th" {
		t.Errorf("got %v", got)
	}
}

func BenchmarkPageOfTenThousand(b *testing.B) {
	file, _ := pipe(b, "", "generate", "correlated", "--applicants", "10000", "--depth", "2")
	for b.Loop() {
		a := newApp(strings.NewReader(file), io.Discard, io.Discard)
		if a.run(b.Context(), []string{"solve", "-", "--format", "html"}) != exitYes {
			b.Fatal("the run failed")
		}
	}
}
