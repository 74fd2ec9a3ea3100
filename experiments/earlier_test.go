package experiments

// The files in testdata/released are what the first release wrote for `csm experiment NAME --trials 1`.

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
)

const released = "testdata/released"

// releasedRun returns the Config of a folder that holds the released log of a study.
func releasedRun(t *testing.T, study string) Config {
	t.Helper()
	fixture.NeedSolvers(t)
	c := Config{Study: study, Dir: t.TempDir(), Seed: 1, Trials: 1, Solver: fixture.Must(lp.OpenSolver(lp.HiGHS))(t)}
	writeFile(t, c.Dir, study+".csv", readFile(t, released, study+".csv"))
	return c
}

func linesOf(text string) []string { return strings.Split(strings.TrimSpace(text), "\n") }

func TestReleasedLogsGiveTheReleasedFigures(t *testing.T) {
	for study, table := range map[string]string{
		"integrality": "integrality-overall.csv",
		"convergence": "convergence-summary.csv",
		"lattice":     "lattice-summary.csv",
	} {
		c := releasedRun(t, study)
		summary := fixture.Must(Summarise(t.Context(), c))(t)
		if summary.Missing != 0 || summary.EarlierDesign != (study != "lattice") {
			t.Errorf("%s: %d trials are missing, and the design is earlier: %v", study, summary.Missing, summary.EarlierDesign)
		}
		got := linesOf(readFile(t, c.Dir, table))
		// A table may have gained columns at its end.
		begins := func(got, want string) bool { return strings.HasPrefix(got+",", want+",") }
		if !slices.EqualFunc(got, linesOf(readFile(t, released, table)), begins) {
			t.Errorf("%s is now\n%s", table, strings.Join(got, "\n"))
		}
	}
}

func TestAReleasedLogShowsItsSlacksApart(t *testing.T) {
	c := releasedRun(t, "integrality")
	fixture.Must(Summarise(t.Context(), c))(t)
	const table = "integrality-summary.csv"
	got := readFile(t, c.Dir, table)
	header := linesOf(readFile(t, released, table))[0]
	if !strings.HasPrefix(got, header+",") {
		t.Errorf("the header is %s", linesOf(got)[0])
	}
	// At 12 applicants the lesser slack is rounded up to halves that just fill the 4 seats. At 15 they leave one empty.
	for _, row := range []string{
		"12,1,full-combs-and-tuples,1,0,0,0 to 79.3,0,0 to 0,0,opposed,3,4,3,-0.4,2",
		"15,1,full-combs-and-tuples,1,1,100,20.7 to 100,71,71 to 71,71,opposed,3,5,3,-0.4,2",
		"15,1,full-combs-and-tuples,1,0,0,0 to 79.3,0,0 to 0,0,opposed,3,5,3,0.2,3",
	} {
		if !slices.Contains(linesOf(got), row) {
			t.Errorf("there is no row %s", row)
		}
	}
}

func TestAReleasedLogResumesAsTheReleaseWould(t *testing.T) {
	c := releasedRun(t, "integrality")
	whole := readFile(t, c.Dir, "integrality.csv")
	writeFile(t, c.Dir, "integrality.csv", strings.Join(linesOf(whole)[:6], "\n")+"\n")
	fixture.Must(Run(t.Context(), c))(t)
	if got := readFile(t, c.Dir, "integrality.csv"); got != whole {
		t.Errorf("the log is now\n%s", got)
	}
}

func TestLogsOfTwoDesignsAreNotMixed(t *testing.T) {
	c := releasedRun(t, "integrality")
	writeFile(t, c.Dir, "integrality-1-of-2.csv", integralityStudy().header()+"\n")
	_, err := Summarise(t.Context(), c)
	var bad *format.Error
	if !errors.As(err, &bad) || !strings.HasSuffix(bad.File, "integrality-1-of-2.csv") {
		t.Errorf("got %v", err)
	}
}
