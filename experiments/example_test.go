package experiments_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/csm-toolkit/csm/experiments"
)

// This runs the lattice study with one market for each of its 18 settings.
func ExampleRun() {
	dir, err := os.MkdirTemp("", "study")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir) //nolint:errcheck // it is only a temporary folder

	config := experiments.Config{Study: "lattice", Dir: dir, Seed: 1, Trials: 1}
	summary, err := experiments.Run(context.Background(), config)
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(summary.Trials, "trials")
	for _, path := range summary.Files {
		fmt.Println(filepath.Base(path))
	}
	// Output:
	// 18 trials
	// lattice.csv
	// lattice-summary.csv
	// lattice.svg
}
