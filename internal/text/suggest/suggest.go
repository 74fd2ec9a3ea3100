// Package suggest finds the known name that a misspelt one probably means.
//
// The nearest name is the one at the least Levenshtein distance, which is the
// fewest letters to insert, delete or replace. Case is ignored. So "Wets" is at
// distance 2 from "west" and 3 from "east". Comparing with n names of up to l
// letters takes O(n l^2) time, which is spent only on the way to an error.
package suggest

import (
	"fmt"
	"iter"
	"strings"

	"github.com/agnivade/levenshtein"
)

// comparedBytes bounds how much of a name is compared, as the cost grows with
// its square. The name of a person or a school rarely needs more to be told apart.
const comparedBytes = 64

// Hint returns a remark that names the nearest of known, to append to a message
// about the unknown name. Of equally near names it takes the first. It is empty if nothing is known.
func Hint(unknown string, known iter.Seq[string]) string {
	target := fold(unknown)
	nearest := ""
	least := 0
	for name := range known {
		distance := levenshtein.ComputeDistance(target, fold(name))
		if nearest == "" || distance < least {
			nearest = name
			least = distance
		}
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf(" (the nearest known name is %q)", nearest)
}

// fold returns the form in which a name is compared.
func fold(name string) string {
	if len(name) > comparedBytes {
		name = name[:comparedBytes]
	}
	return strings.ToLower(name)
}
