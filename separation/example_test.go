package separation_test

import (
	"context"
	"fmt"
	"log"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// A lab with one seat prefers ana to bo, and neither has anywhere else to go. A
// point that shares the seat between them keeps the quotas, but is not stable.
func Example() {
	m, err := market.New(&market.Spec{
		Applicants: []market.ApplicantSpec{
			{Name: "ana", Capacity: 1, Prefs: []market.Institute{0}},
			{Name: "bo", Capacity: 1, Prefs: []market.Institute{0}},
		},
		Institutes: []market.InstituteSpec{
			{Name: "lab", Capacity: 1, Prefs: []market.Applicant{0, 1}},
		},
	}, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	oracle, err := separation.NewOracle(m)
	if err != nil {
		log.Fatal(err)
	}

	x := []float64{0.75, 0.25} // by pair
	rows, err := oracle.Separate(context.Background(), x, separation.All, 1)
	if err != nil {
		log.Fatal(err)
	}
	for _, row := range rows {
		fmt.Printf("%s row %s, missed by %g\n", row.Kind, row.Format(m), row.Violation)
	}
	// Output:
	// comb row x(ana,lab) >= 1, missed by 0.25
	// tuple row 0 >= x(bo,lab), missed by 0.25
}
