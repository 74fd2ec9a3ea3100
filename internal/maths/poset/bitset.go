package poset

import (
	"encoding/binary"
	"iter"
	"math/bits"
	"slices"
)

// A span is a set of elements as bits, without the empty words at either end,
// so that work on a small part of a long order stays small.
type span struct {
	low   int // the index of words[0] among all words
	words []uint64
}

func (s span) trimmed() span {
	for len(s.words) > 0 && s.words[0] == 0 {
		s.low, s.words = s.low+1, s.words[1:]
	}
	for len(s.words) > 0 && s.words[len(s.words)-1] == 0 {
		s.words = s.words[:len(s.words)-1]
	}
	return s
}

func (s span) has(v int) bool { return s.words[v/64-s.low]>>(v%64)&1 == 1 }

func (s span) flip(v int) { s.words[v/64-s.low] ^= 1 << (v % 64) }

// overlap returns the words of s and t that stand for the same elements.
func (s span) overlap(t span) (ours, theirs []uint64) {
	low, end := max(s.low, t.low), min(s.low+len(s.words), t.low+len(t.words))
	if low >= end {
		return nil, nil
	}
	return s.words[low-s.low : end-s.low], t.words[low-t.low : end-t.low]
}

// include adds the elements of t that lie within the words of s.
func (s span) include(t span) {
	ours, theirs := s.overlap(t)
	for k := range ours {
		ours[k] |= theirs[k]
	}
}

func (s span) minus(t span) span {
	s.words = slices.Clone(s.words)
	ours, theirs := s.overlap(t)
	for k := range ours {
		ours[k] &^= theirs[k]
	}
	return s.trimmed()
}

func (s span) countCommon(t span) (count int) {
	ours, theirs := s.overlap(t)
	for k := range ours {
		count += bits.OnesCount64(ours[k] & theirs[k])
	}
	return count
}

func (s span) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for k, word := range s.words {
			for ; word != 0; word &= word - 1 {
				if !yield(64*(s.low+k) + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// key encodes a trimmed span for a map.
func (s span) key() string {
	key := binary.LittleEndian.AppendUint32(make([]byte, 0, 4+8*len(s.words)), uint32(s.low))
	for _, word := range s.words {
		key = binary.LittleEndian.AppendUint64(key, word)
	}
	return string(key)
}

// zeroSpan returns an empty set with room for the elements from low up to but not including end.
func zeroSpan(low, end int) span { return span{low / 64, make([]uint64, (end+63)/64-low/64)} }
