package side_test

import (
	"fmt"
	"log"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

func ExampleCompile() {
	m, err := market.New(&market.Spec{
		Applicants: []market.ApplicantSpec{
			{Name: "ana", Capacity: 1, Prefs: []market.Institute{0, 1}},
			{Name: "bo", Capacity: 1, Prefs: []market.Institute{0}},
		},
		Institutes: []market.InstituteSpec{
			{Name: "maths", Capacity: 1, Prefs: []market.Applicant{1, 0}},
			{Name: "physics", Capacity: 1, Prefs: []market.Applicant{0}},
		},
	}, market.Options{})
	if err != nil {
		log.Fatal(err)
	}
	two := 2.0
	rows, err := side.Compile(m, []side.Constraint{{Name: "first choices", Min: &two, Terms: []side.Term{{Top: 1}}}})
	if err != nil {
		log.Fatal(err)
	}

	// Ana goes to physics, and Bo to maths.
	value := rows[0].Value(market.Matching{m.Find(0, 1), m.Find(1, 0)})
	fmt.Printf("%s: %s, short by %s\n", rows[0].Name, value.RatString(), rows[0].Excess(value).RatString())
	// Output: first choices: 1, short by 1
}
