package generate_test

import (
	"fmt"
	"log"

	"github.com/csm-toolkit/csm/generate"
)

func ExampleMarket() {
	m, err := generate.Market(generate.Params{Family: generate.Opposed, Applicants: 100, Depth: 2, Seed: 7})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(m.NumInstitutes(), "institutes,", m.NumPairs(), "pairs,", m.NumClasses(), "classes")
	// Output:
	// 10 institutes, 1000 pairs, 70 classes
}
