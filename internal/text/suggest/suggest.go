// Package suggest finds the known name that a misspelt one probably means.
package suggest

import (
	"fmt"
	"iter"
	"strings"

	"github.com/agnivade/levenshtein"
)

// longest bounds the text that is compared, as the cost grows with its square.
const longest = 64

// Hint returns a remark that names the nearest of known, to append to a
// message about the unknown name. It is empty if nothing is known.
func Hint(unknown string, known iter.Seq[string]) string {
	nearest, least := "", 0
	for name := range known {
		if d := levenshtein.ComputeDistance(fold(unknown), fold(name)); nearest == "" || d < least {
			nearest, least = name, d
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf(" (the nearest known name is %q)", nearest)
}

func fold(name string) string {
	return strings.ToLower(name[:min(len(name), longest)])
}
