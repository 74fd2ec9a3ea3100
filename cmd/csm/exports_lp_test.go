//go:build exports

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/solver/highs"
	"github.com/csm-toolkit/csm/internal/solver/native"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

func numberAfter(t *testing.T, pattern, text string) float64 {
	t.Helper()
	match := regexp.MustCompile(pattern + `(\S+)`).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("no optimum in\n%s", text)
	}
	return fixture.Must(strconv.ParseFloat(match[1], 64))(t)
}

func solveByCBC(t *testing.T, args ...string) float64 {
	t.Helper()
	log := outputOf(t, "cbc", append(args, "-solve")...)
	// CBC goes on after a name or a line that it cannot read.
	if regexp.MustCompile(`(?i)invalid|bad image|no match`).MatchString(log) {
		t.Fatalf("cbc %q complains:\n%s", args, log)
	}
	return numberAfter(t, `Optimal objective `, log)
}

func solveByGLPK(t *testing.T, args ...string) float64 {
	t.Helper()
	outputOf(t, "glpsol", append(args, "--write", "solution.txt")...)
	// The line has the rows and columns, and then "f" for each of the primal and the dual being feasible.
	return numberAfter(t, `s bas \d+ \d+ f f `, load(t, "solution.txt"))
}

// checkExports solves each export of market.json by each solver, as the file or the docs say to.
func checkExports(t *testing.T, flags string) {
	t.Helper()
	library, _, err := native.Load(native.HiGHS(), highs.Bind)
	if err != nil {
		t.Fatalf("this check needs HiGHS: %v", err)
	}
	solveByHiGHS := func(path string) float64 { return fixture.Must(library.SolveFile(t.Context(), path))(t) }

	relax := "relax market.json --format json " + flags + " --export "
	var answer struct{ Value float64 }
	if err := json.Unmarshal([]byte(runLine(t, relax+"x.lp")), &answer); err != nil {
		t.Fatal(err)
	}
	runLine(t, relax+"x.mps")
	runLine(t, relax+"portable.mps --portable")
	save(t, "edited.mps", strings.Replace(load(t, "x.mps"), "\nOBJSENSE\n    MAX\n", "\n", 1))

	values := map[string]float64{
		"LP by HiGHS":           solveByHiGHS("x.lp"),
		"LP by CBC":             solveByCBC(t, "x.lp"),
		"LP by GLPK":            solveByGLPK(t, "--lp", "x.lp"),
		"MPS by HiGHS":          solveByHiGHS("x.mps"),
		"MPS by CBC":            solveByCBC(t, "x.mps", "-max"),
		"MPS by GLPK":           solveByGLPK(t, "--freemps", "edited.mps", "--max"),
		"portable MPS by HiGHS": -solveByHiGHS("portable.mps"),
		"portable MPS by CBC":   -solveByCBC(t, "portable.mps"),
		"portable MPS by GLPK":  -solveByGLPK(t, "--freemps", "portable.mps"),
	}
	for how, value := range values {
		// CBC prints ten digits.
		if math.Abs(value-answer.Value) > 1e-8*max(1, math.Abs(answer.Value)) {
			t.Errorf("%s gives %v, and csm %v", how, value, answer.Value)
		}
	}
}

func TestExportedLPsHaveOneValue(t *testing.T) {
	needPrograms(t, map[string]string{"cbc": "coinor-cbc", "glpsol": "glpk-utils"})
	t.Chdir(t.TempDir())
	runLine(t, "example hiring.constraints -o constraints.json")

	cases := []struct{ market, flags string }{
		{"example hiring", ""},
		{"example hiring", "--constraints constraints.json"},
		{"example comb-gap", "--cuts combs"},
		{"generate opposed --applicants 60 --depth 2 --weights", ""},
		{"generate opposed --applicants 40 --depth 1 --weights", "--cuts tuples"},
		{"generate opposed --applicants 12 --institutes 4 --applicant-capacity 2 --weights", ""},
		{"generate uniform --applicants 20", ""},
	}
	for _, c := range cases {
		t.Run(c.market+" "+c.flags, func(t *testing.T) {
			runLine(t, c.market+" -o market.json")
			checkExports(t, c.flags)
		})
	}
	t.Run("odd names", func(t *testing.T) {
		long := strings.Repeat("long", 50)
		saveOpenMarket(t,
			[]string{"é: <= 1", "ü: >= 1", "e1", "\x00\n\ufffe", "* $", "End", long + "1", long + "2"},
			[]string{long, "'MARKER'", "\\"})
		checkExports(t, "")
	})
	// CBC tells free MPS from fixed by where the fields of a line happen to stand.
	for length := 1; length <= 40; length++ {
		t.Run(fmt.Sprint("names of length ", length), func(t *testing.T) {
			saveOpenMarket(t, []string{strings.Repeat("a", length), strings.Repeat("b", length)}, []string{"x", "yy"})
			checkExports(t, "")
		})
	}
	t.Run("no pairs", func(t *testing.T) {
		save(t, "market.json", `{"version": 1, "applicants": [{"name": "a", "prefs": []}],
			"institutes": [{"name": "x", "capacity": 1, "prefs": []}]}`)
		runLine(t, "relax market.json --export x.lp")
		runLine(t, "relax market.json --export x.mps --portable")
		// HiGHS reads these too, but calls an LP without variables empty, and not solved.
		for _, value := range []float64{
			solveByCBC(t, "x.lp"), solveByCBC(t, "x.mps"),
			solveByGLPK(t, "--lp", "x.lp"), solveByGLPK(t, "--freemps", "x.mps"),
		} {
			if value != 0 {
				t.Errorf("a solver gives %v", value)
			}
		}
	})
}
