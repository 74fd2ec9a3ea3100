package format

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"

	"github.com/csm-toolkit/csm/internal/system/large"
)

// An interner numbers the names of one side in the order of first mention. A
// market file mentions each name dozens of times, so this is the hottest code
// in reading. It is an open-addressed table in which a short name is its own
// key: finding one touches a single cache line, and nothing is allocated.
type interner struct {
	table  []entry // its length is a power of two
	shift  int
	seed   maphash.Seed
	text   []byte // all names, end to end
	warmed uint64 // keeps the compiler from dropping the loads of warm
	ends   []int  // name k is text[ends[k]:ends[k+1]]
}

type entry struct {
	key uint64 // 0 in a free entry
	id  int32
}

const (
	shortName = 7       // bytes that fit a key beside the marker of their length
	longKey   = 1 << 63 // marks a key that is a hash, so that the text must be compared too
)

func newInterner() *interner {
	t := &interner{seed: maphash.MakeSeed(), ends: []int{0}}
	t.resize(64)
	return t
}

func (t *interner) name(id int32) []byte { return t.text[t.ends[id]:t.ends[id+1]] }

func (t *interner) key(name []byte) uint64 {
	if len(name) > shortName {
		return maphash.Bytes(t.seed, name) | longKey
	}
	marker := uint64(1) << (8 * len(name))
	if cap(name) < 8 {
		name = append(make([]byte, 0, 8), name...)
	}
	return binary.LittleEndian.Uint64(name[:8])&(marker-1) | marker
}

// warm loads the entries of some keys. These loads do not wait for each other,
// as the same loads would within intern, so their cache misses overlap.
func (t *interner) warm(keys []uint64) {
	for _, key := range keys {
		t.warmed += t.table[t.home(key)].key
	}
}

// home spreads keys by Fibonacci hashing, after folding the high bytes into the low.
func (t *interner) home(key uint64) int { return int((key ^ key>>29) * 0x9e3779b97f4a7c15 >> t.shift) }

// intern returns the number of the name with that key, and whether this is its first mention.
func (t *interner) intern(key uint64, name []byte) (id int32, isNew bool) {
	at := t.home(key)
	for ; t.table[at].key != 0; at = (at + 1) & (len(t.table) - 1) {
		if e := t.table[at]; e.key == key && (key < longKey || string(t.name(e.id)) == string(name)) {
			return e.id, false
		}
	}
	id = int32(len(t.ends) - 1)
	t.table[at] = entry{key, id}
	t.text = append(t.text, name...)
	if t.ends = append(t.ends, len(t.text)); 2*len(t.ends) > len(t.table) {
		t.resize(2 * len(t.table))
	}
	return id, true
}

func (t *interner) resize(size int) {
	old := t.table
	t.table, t.shift = large.Make[entry](size), 64-bits.TrailingZeros(uint(size))
	for _, e := range old {
		if e.key == 0 {
			continue
		}
		at := t.home(e.key)
		for t.table[at].key != 0 {
			at = (at + 1) & (size - 1)
		}
		t.table[at] = e
	}
}
