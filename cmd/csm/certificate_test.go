package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/separation"
)

func docsPage(t *testing.T, name string) string {
	t.Helper()
	return string(fixture.Must(os.ReadFile(filepath.Join(fixture.Root(t), "docs", name)))(t))
}

// namedFiles returns the blocks of a page that open with "json" and a file's name.
func namedFiles(page string) map[string]string {
	files := map[string]string{}
	for _, match := range regexp.MustCompile("(?s)```json (\\S+)\n(.*?)```").FindAllStringSubmatch(page, -1) {
		files[match[1]] = match[2]
	}
	return files
}

// transcriptScript returns a script that runs each "$ csm" line of a page, and demands the output shown below it.
func transcriptScript(page string) string {
	var script strings.Builder
	files := namedFiles(page)
	command := regexp.MustCompile("(?m)^\\$ csm (.*?)(?: # exit (\\d))?\n((?:[^$`].*\n)*)")
	for k, match := range command.FindAllStringSubmatch(page, -1) {
		want := fmt.Sprintf("output-%d", k)
		files[want] = match[3]
		fmt.Fprintf(&script, "exits %s %s\ncmp stdout %s\n", cmp.Or(match[2], "0"), match[1], want)
	}
	for name, content := range files {
		fmt.Fprintf(&script, "-- %s --\n%s", name, content)
	}
	return script.String()
}

func TestCommandsOnThePagesAboutCertificates(t *testing.T) {
	dir := t.TempDir()
	for name, script := range map[string]string{
		"certificates":   scriptOf(docsPage(t, "certificates.md")),
		"worked-example": transcriptScript(docsPage(t, "worked-example.md")),
	} {
		if !strings.Contains(script, " verify ") {
			t.Fatalf("%s: found no commands", name)
		}
		if err := os.WriteFile(filepath.Join(dir, name+".txtar"), []byte(script), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	runScripts(t, dir)
}

func TestRowsAndRoundsOfTheWorkedExample(t *testing.T) {
	page := docsPage(t, "worked-example.md")
	m := fixture.Parse(t, namedFiles(page)["tiny.json"])
	north := m.Root(0)
	south := m.Root(1)
	rows := append(separation.Quotas(m),
		separation.Row{Kind: separation.Comb, Class: north, Pairs: fixture.Matching(t, m, "ana:north", "cy:north")},
		separation.Row{Kind: separation.Tuple, Class: south, Pairs: fixture.Matching(t, m, "bo:south")},
		separation.Row{Kind: separation.Tuple, Class: south, Pairs: fixture.Matching(t, m, "ana:south")})
	var figures []string
	for _, row := range rows {
		figures = append(figures, row.Format(m))
	}
	noteRound := func(s lp.Stats) {
		figures = append(figures, fmt.Sprintf("| %d | %.6g | %d | %d |", s.Rounds, s.Value, s.Combs, s.Tuples))
	}
	fixture.Must(lp.Solve(t.Context(), m, m.Weight, lp.Options{Plain: true, Progress: noteRound}))(t)
	for _, figure := range figures {
		if !strings.Contains(page, figure) {
			t.Errorf("the page lacks %s", figure)
		}
	}
}
