package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/separation"
)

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
