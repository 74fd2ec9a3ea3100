package examples_test

import (
	"fmt"
	"log"

	"github.com/csm-toolkit/csm/examples"
)

func ExampleMarket() {
	m, err := examples.Market("no-stable")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d applicants and %d institutes\n", m.NumApplicants(), m.NumInstitutes())
	fmt.Println("classes nest:", m.Laminar())
	// Output:
	// 6 applicants and 4 institutes
	// classes nest: false
}
