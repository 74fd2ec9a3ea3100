// Package suggest finds the known name that a misspelt one probably means.
//
// Names are compared without their case, accents, spaces and punctuation. Two
// are alike if few edits turn one into the other: at most one for every three
// letters, and three in all. An edit inserts, deletes or replaces a letter, as in
// the Levenshtein distance, and a lone swap of two neighbours counts as one. So
// "Wets" is like "west", but "P2" is not like "P1". Failing that, a name is like
// the only one that has all its words, as "Smith, Ann" is like "Ann B. Smith".
//
// Comparing with n names of up to l letters takes O(n l^2) time, which is spent
// only on the way to an error.
package suggest

import (
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

const (
	// comparedBytes bounds how much of a name is compared, as the cost grows with
	// its square. The name of a person or a school rarely needs more to be told apart.
	comparedBytes = 64
	// lettersPerEdit lets "ana" be one edit away, and keeps "south" from "north".
	lettersPerEdit = 3
	// maxEdits keeps apart long names that differ in a word, such as those of two departments.
	maxEdits = 3
	// minSharedLetters keeps a short word, such as "the" or "lab", from making two names alike.
	minSharedLetters = 4
)

// Hint returns a remark that names the nearest of known, to append to a message about
// the unknown name. Of equally near names it takes the first. It is empty if none is alike.
func Hint(unknown string, known iter.Seq[string]) string {
	target := fold(unknown)
	if len(target.letters) == 0 {
		return ""
	}
	nearest := ""
	least := maxEdits + 1
	var sharingWords []string
	for name := range known {
		candidate := fold(name)
		distance := edits(target.letters, candidate.letters)
		allowed := max(len(target.letters), len(candidate.letters)) / lettersPerEdit
		if distance <= allowed && distance < least {
			nearest = name
			least = distance
		}
		if target.within(candidate) || candidate.within(target) {
			sharingWords = append(sharingWords, name)
		}
	}
	if nearest == "" && len(sharingWords) == 1 {
		nearest = sharingWords[0]
	}
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf(" (the nearest known name is %q)", nearest)
}

// A folded name is in the form in which it is compared.
type folded struct {
	words   []string
	letters []rune // of all the words, digits included
}

func fold(name string) folded {
	name = name[:min(len(name), comparedBytes)]
	// The decomposed form has each accent as a mark after its letter.
	plain := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Mn, r):
			return -1
		case unicode.IsPunct(r):
			return ' '
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(name))
	words := strings.Fields(plain)
	return folded{words: words, letters: []rune(strings.Join(words, ""))}
}

// within reports whether other has all the words of f, and they are long enough to mean something.
func (f folded) within(other folded) bool {
	lacks := func(word string) bool { return !slices.Contains(other.words, word) }
	return len(f.letters) >= minSharedLetters && !slices.ContainsFunc(f.words, lacks)
}

// edits returns how many edits turn a into b.
func edits(a, b []rune) int {
	if differByASwap(a, b) {
		return 1
	}
	return levenshtein.ComputeDistance(string(a), string(b))
}

func differByASwap(a, b []rune) bool {
	if len(a) != len(b) {
		return false
	}
	for k := range len(a) - 1 {
		if a[k] != b[k] {
			return a[k] == b[k+1] && a[k+1] == b[k] && slices.Equal(a[k+2:], b[k+2:])
		}
	}
	return false
}
