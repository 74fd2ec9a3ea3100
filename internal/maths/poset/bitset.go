package poset

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
)

// A bitset is a set of elements, 64 to a word. It stores only a range of the
// words, so that work on a small part of a long order stays small. Copies of a
// bitset share their words.
type bitset struct {
	low   int // the index of words[0] among all words
	words []uint64
}

// newBitset returns an empty set with room for the elements from low up to but not including end.
func newBitset(low, end int) bitset {
	firstWord := low / 64
	endWord := (end + 63) / 64
	return bitset{low: firstWord, words: make([]uint64, endWord-firstWord)}
}

// has reports whether s holds v, for which it must have room.
func (s bitset) has(v int) bool { return s.words[v/64-s.low]>>(v%64)&1 == 1 }

// flip adds or removes v, for which s must have room.
func (s bitset) flip(v int) { s.words[v/64-s.low] ^= 1 << (v % 64) }

// trimmed returns s without the empty words at either end.
func (s bitset) trimmed() bitset {
	for len(s.words) > 0 && s.words[0] == 0 {
		s.low++
		s.words = s.words[1:]
	}
	for len(s.words) > 0 && s.words[len(s.words)-1] == 0 {
		s.words = s.words[:len(s.words)-1]
	}
	return s
}

// overlap returns the words of s and t that stand for the same elements.
func (s bitset) overlap(t bitset) (ours, theirs []uint64) {
	low := max(s.low, t.low)
	end := min(s.low+len(s.words), t.low+len(t.words))
	if low >= end {
		return nil, nil
	}
	return s.words[low-s.low : end-s.low], t.words[low-t.low : end-t.low]
}

// include adds those elements of t for which s has room.
func (s bitset) include(t bitset) {
	ours, theirs := s.overlap(t)
	for k := range ours {
		ours[k] |= theirs[k]
	}
}

// minus returns a new, trimmed set of the elements of s that are not in t.
func (s bitset) minus(t bitset) bitset {
	s.words = slices.Clone(s.words)
	ours, theirs := s.overlap(t)
	for k := range ours {
		ours[k] &^= theirs[k]
	}
	return s.trimmed()
}

// from returns a new, trimmed set of the elements of s from v on. There must be room for v in s.
func (s bitset) from(v int) bitset {
	rest := bitset{low: v / 64, words: slices.Clone(s.words[v/64-s.low:])}
	earlier := uint64(1)<<(v%64) - 1
	rest.words[0] &^= earlier
	return rest.trimmed()
}

// countCommon counts the elements that are in both s and t.
func (s bitset) countCommon(t bitset) int {
	ours, theirs := s.overlap(t)
	count := 0
	for k := range ours {
		count += bits.OnesCount64(ours[k] & theirs[k])
	}
	return count
}

// all yields the elements in rising order.
func (s bitset) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, word := range s.words {
			for word != 0 {
				if !yield(64*(s.low+k) + bits.TrailingZeros64(word)) {
					return
				}
				word &= word - 1 // clears the lowest bit that is set
			}
		}
	}
}

// key encodes a trimmed set for use in a map.
func (s bitset) key() string {
	key := make([]byte, 0, 4+8*len(s.words))
	key = binary.LittleEndian.AppendUint32(key, uint32(s.low))
	for _, word := range s.words {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}
