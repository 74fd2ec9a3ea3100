package packing_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// The lab may hold only one of ana and cy. So when bo's item ends at height 1/3,
// it is covered by dee, although the lab prefers cy.
func Example() {
	const ana, bo, cy, dee = 0, 1, 2, 3
	const lab, east, west = 0, 1, 2
	m, err := market.New(&market.Spec{
		Applicants: []market.ApplicantSpec{
			{Name: "ana", Capacity: 1, Prefs: []market.Institute{east, lab}},
			{Name: "bo", Capacity: 1, Prefs: []market.Institute{west, lab}},
			{Name: "cy", Capacity: 1, Prefs: []market.Institute{lab, east}},
			{Name: "dee", Capacity: 1, Prefs: []market.Institute{lab, west}},
		},
		Institutes: []market.InstituteSpec{
			{
				Name: "lab", Capacity: 2, Prefs: []market.Applicant{ana, bo, cy, dee},
				Classes: []market.ClassSpec{{Name: "theory", Members: []market.Applicant{ana, cy}, Max: 1}},
			},
			{Name: "east", Capacity: 1, Prefs: []market.Applicant{cy, ana}},
			{Name: "west", Capacity: 1, Prefs: []market.Applicant{dee, bo}},
		},
	}, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	x := m.ExactPoint(map[market.Pair]*big.Rat{
		m.Find(ana, east): big.NewRat(1, 3), m.Find(ana, lab): big.NewRat(2, 3),
		m.Find(bo, west): big.NewRat(2, 3), m.Find(bo, lab): big.NewRat(1, 3),
		m.Find(cy, lab): big.NewRat(1, 3), m.Find(cy, east): big.NewRat(2, 3),
		m.Find(dee, lab): big.NewRat(2, 3), m.Find(dee, west): big.NewRat(1, 3),
	})

	d, err := packing.Decompose(context.Background(), m, x)
	if err != nil {
		log.Fatal(err)
	}
	for _, bin := range d.Bins {
		fmt.Printf("%s, bin %d:", m.InstituteName(bin.Institute), bin.Number)
		for _, item := range bin.Items {
			applicant, _ := m.Names(item.Pair)
			fmt.Printf(" %s up to %s;", applicant, item.To.RatString())
		}
		fmt.Println()
	}
	for _, outcome := range d.Lottery {
		fmt.Printf("with probability %s:", outcome.Probability().RatString())
		for _, p := range outcome.Matching {
			applicant, institute := m.Names(p)
			fmt.Printf(" %s-%s", applicant, institute)
		}
		fmt.Println()
	}
	// Output:
	// lab, bin 1: ana up to 2/3; cy up to 1;
	// lab, bin 2: bo up to 1/3; dee up to 1;
	// east, bin 1: cy up to 2/3; ana up to 1;
	// west, bin 1: dee up to 1/3; bo up to 1;
	// with probability 1/3: ana-lab bo-lab cy-east dee-west
	// with probability 1/3: ana-lab bo-west cy-east dee-lab
	// with probability 1/3: ana-east bo-west cy-lab dee-lab
}
