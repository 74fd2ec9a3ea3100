package market_test

import (
	"fmt"
	"log"

	"github.com/csm-toolkit/csm/market"
)

// A laboratory has two seats, of which one at most may go to a theorist.
func ExampleNew() {
	const ana, bo, cy = 0, 1, 2
	const lab = 0
	m, err := market.New(&market.Spec{
		Applicants: []market.ApplicantSpec{
			ana: {Name: "ana", Capacity: 1, Prefs: []market.Institute{lab}},
			bo:  {Name: "bo", Capacity: 1, Prefs: []market.Institute{lab}},
			cy:  {Name: "cy", Capacity: 1, Prefs: []market.Institute{lab}},
		},
		Institutes: []market.InstituteSpec{{
			Name:     "lab",
			Capacity: 2,
			Prefs:    []market.Applicant{ana, bo, cy},
			Classes:  []market.ClassSpec{{Name: "theory", Members: []market.Applicant{ana, bo}, Max: 1}},
		}},
	}, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	bothTheorists := market.Matching{m.Find(ana, lab), m.Find(bo, lab)}
	for _, breach := range m.Breaches(bothTheorists) {
		fmt.Println(breach.Describe(m))
	}
	// Output:
	// class "theory" of institute "lab" holds 2, above its max of 1
}
