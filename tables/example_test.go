package tables_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/tables"
)

func table(name, text string) *tables.Table {
	return &tables.Table{Source: format.Source{Name: name, Reader: strings.NewReader(text)}}
}

func Example() {
	ctx := context.Background()
	choices := table("choices.csv", "Vorname,Nachname,Wunsch 1,Wunsch 2\nAna,Ruiz,Optik,Bienen\nAna,Berg,Bienen,\n"+
		"Bo,Berg,Bienen,Optik\n")
	seats := table("seats.csv", "Kurs,Raum,Plätze\nOptik,12,1\nBienen,14,2\n")
	seats.Columns.Capacity = "Plätze"
	spec, report, err := tables.Import(ctx, tables.Inputs{ApplicantPrefs: choices, Capacities: seats}, tables.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report[0])

	m, err := market.New(spec, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	proposal := table("proposal.csv", "applicant,institute\nAna Ruiz,Optik\nAna Berg,Bienen\nBo Berg,Bienen\n")
	mu, err := tables.ReadMatching(ctx, *proposal, m)
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := combinatorial.Check(m, mu)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("stable:", verdict.Stable())
	// Output:
	// seats.csv: read as capacities with the header in row 1; name "Kurs"; capacity "Plätze"; unused "Raum".
	// stable: true
}
