package format

// A market file mentions each name dozens of times, so looking names up is the
// hottest code in reading. The table here uses open addressing with linear
// probing, and Fibonacci hashing (Knuth, The Art of Computer Programming,
// volume 3, section 6.4). It is at most half full, so a look-up takes O(1)
// expected probes, and it allocates only to grow.
//
// A name of up to seven bytes is its own key: its bytes from the low end up,
// and then a 1 that marks its length. Finding it touches one cache line.
//
//	name      key
//	""        0x01
//	"a"       0x0161
//	"a\x00"   0x010061
//	"ab"      0x016261
//
// The key of a longer name is a hash with the top bit set. Two such names may
// share a key, so their text is compared too. No key is 0.

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"

	"github.com/csm-toolkit/csm/internal/system/large"
)

const (
	// keySize is the size of a key in bytes. A short name leaves one for the mark of its length.
	keySize = 8
	// hashedKey is the bit that is set in the keys of long names, and in no other.
	hashedKey = 1 << 63
	// goldenMultiplier is 2^64 divided by the golden ratio.
	goldenMultiplier = 0x9e3779b97f4a7c15
	// initialSlots is small, so that a small market pays for no large table.
	initialSlots = 64
)

// An interner gives the names of one side ids: 0, 1, 2, ... in the order of first mention.
type interner struct {
	table      []slot // its length is a power of two
	shift      int    // 64 less the bits of an index of table
	seed       maphash.Seed
	text       []byte // all names, end to end
	prefetched uint64 // keeps the compiler from dropping the loads of prefetch
	ends       []int  // the name with id k is text[ends[k]:ends[k+1]]
}

type slot struct {
	key uint64 // 0 in a free slot
	id  int32
}

func newInterner() *interner {
	t := &interner{seed: maphash.MakeSeed(), ends: []int{0}}
	t.resize(initialSlots)
	return t
}

func (t *interner) name(id int32) []byte { return t.text[t.ends[id]:t.ends[id+1]] }

func (t *interner) key(name []byte) uint64 {
	if len(name) >= keySize {
		return maphash.Bytes(t.seed, name) | hashedKey
	}
	// One load takes the name with whatever follows it in its buffer, and a mask
	// clears the excess. Only a name at the very end of a buffer needs a copy.
	if cap(name) < keySize {
		name = append(make([]byte, 0, keySize), name...)
	}
	word := binary.LittleEndian.Uint64(name[:keySize])
	lengthMark := uint64(1) << (8 * len(name))
	return word&(lengthMark-1) | lengthMark
}

// firstSlot returns where the search for key starts. Names often differ only in
// their last bytes, which are the high ones, so those are first folded into the low.
func (t *interner) firstSlot(key uint64) int {
	folded := key ^ (key >> 29)
	return int((folded * goldenMultiplier) >> t.shift)
}

// nextSlot returns where the search goes on after at.
func (t *interner) nextSlot(at int) int { return (at + 1) & (len(t.table) - 1) }

// prefetch loads the first slots of some keys. These loads do not wait for each
// other, as the same loads would within intern, so their cache misses overlap.
func (t *interner) prefetch(keys []uint64) {
	for _, key := range keys {
		t.prefetched += t.table[t.firstSlot(key)].key
	}
}

// intern returns the id of a name with that key, and whether this is its first mention.
func (t *interner) intern(key uint64, name []byte) (id int32, isNew bool) {
	at := t.firstSlot(key)
	for t.table[at].key != 0 {
		found := t.table[at]
		if found.key == key && (key < hashedKey || string(t.name(found.id)) == string(name)) {
			return found.id, false
		}
		at = t.nextSlot(at)
	}

	// The search has ended at a free slot, which the name takes.
	id = int32(len(t.ends) - 1)
	t.table[at] = slot{key: key, id: id}
	t.text = append(t.text, name...)
	t.ends = append(t.ends, len(t.text))
	if 2*len(t.ends) > len(t.table) {
		t.resize(2 * len(t.table))
	}
	return id, true
}

// resize moves the keys to a table of the given size, which is a power of two.
func (t *interner) resize(size int) {
	old := t.table
	t.table = large.Make[slot](size)
	t.shift = 64 - bits.TrailingZeros(uint(size))
	for _, moved := range old {
		if moved.key == 0 {
			continue
		}
		at := t.firstSlot(moved.key)
		for t.table[at].key != 0 {
			at = t.nextSlot(at)
		}
		t.table[at] = moved
	}
}
