package combinatorial_test

import (
	"context"
	"fmt"
	"log"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/generate"
)

// The market of Irving and Leather has far more stable matchings than rotations.
func ExampleLattice_Count() {
	ctx := context.Background()
	m, err := generate.Market(generate.Params{Family: generate.Doubling, Applicants: 16})
	if err != nil {
		log.Fatal(err)
	}
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		log.Fatal(err)
	}
	count, err := lattice.Count(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(lattice.NumRotations(), "rotations give", count, "stable matchings")
	// Output:
	// 120 rotations give 195472 stable matchings
}
