package certificate_test

import (
	"context"
	"fmt"
	"log"
	"math/big"

	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/market"
)

// Bo weighs more than ana, but north prefers ana. The tuple of ana says that north never holds bo.
func Example() {
	m, err := market.New(&market.Spec{
		Applicants: []market.ApplicantSpec{
			{Name: "ana", Capacity: 1, Prefs: []market.Institute{0}},
			{Name: "bo", Capacity: 1, Prefs: []market.Institute{0}},
		},
		Institutes: []market.InstituteSpec{{Name: "north", Capacity: 1, Prefs: []market.Applicant{0, 1}}},
		Weights:    []market.WeightSpec{{Applicant: 0, Weight: 2}, {Applicant: 1, Weight: 5}},
	}, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	proof := &certificate.Certificate{Rows: []certificate.Row{
		{Kind: "tuple", Institute: "north", Applicants: []string{"ana"}, Multiplier: big.NewRat(5, 1)},
	}}
	verdict, err := certificate.Check(context.Background(), m, market.Matching{m.Find(0, 0)}, proof)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(verdict.Optimal, verdict.Bound.RatString())
	// Output: true 2
}
