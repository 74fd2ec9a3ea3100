package figure

import (
	"bufio"
	"fmt"
	"io"

	"github.com/csm-toolkit/csm/combinatorial"
)

// WriteDOT writes the order of the rotations for Graphviz. Rotations are numbered from 1.
func WriteDOT(w io.Writer, before [][]combinatorial.Rotation) error {
	out := bufio.NewWriter(w) // it keeps its first error for Flush
	fmt.Fprintln(out, "digraph rotations {")
	fmt.Fprintln(out, "  rankdir=LR;")
	fmt.Fprintln(out, "  node [shape=circle];")
	for r, predecessors := range before {
		fmt.Fprintf(out, "  r%d [label=\"%d\"];\n", r+1, r+1)
		for _, earlier := range predecessors {
			fmt.Fprintf(out, "  r%d -> r%d;\n", earlier+1, r+1)
		}
	}
	fmt.Fprintln(out, "}")
	return out.Flush()
}
