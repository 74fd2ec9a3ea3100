package lp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/csm-toolkit/csm/combinatorial"
	"github.com/csm-toolkit/csm/examples"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/separation"
)

// The optimum of the paper's LP is a stable matching of greatest weight.
func Example() {
	m, err := examples.Market("hiring")
	if err != nil {
		log.Fatal(err)
	}
	solution, err := lp.Solve(context.Background(), m, m.Weight, lp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("weight %.0f, integral %v\n", solution.Value, solution.Point.Integral())
	// Output:
	// weight 35, integral true
}

// Combs alone do not describe the stable matchings. On the paper's example they
// allow half of a pair that no stable matching holds.
func ExampleSolve_combsAlone() {
	m, err := examples.Market("comb-gap")
	if err != nil {
		log.Fatal(err)
	}
	solution, err := lp.Solve(context.Background(), m, m.Weight, lp.Options{Families: separation.Combs})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("weight %.1f, integral %v\n", solution.Value, solution.Point.Integral())
	// Output:
	// weight 0.5, integral false
}

// The LP over rotations comes to the same optimum without any cuts.
func ExampleCompact() {
	ctx := context.Background()
	m, err := examples.Market("hiring")
	if err != nil {
		log.Fatal(err)
	}
	lattice, err := combinatorial.NewLattice(ctx, m)
	if err != nil {
		log.Fatal(err)
	}
	solver, err := lp.OpenSolver(lp.Gonum)
	if err != nil {
		log.Fatal(err)
	}
	solution, err := lp.Compact(ctx, lattice, m.Weight, solver)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("weight %.0f in %d round\n", solution.Value, solution.Rounds)
	// Output:
	// weight 35 in 1 round
}
