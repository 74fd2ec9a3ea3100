package format

import (
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/text/suggest"
	"github.com/csm-toolkit/csm/market"
)

// blockSize is how many entries of short lists share one allocation.
const blockSize = 1 << 14

// batchSize is about as many cache misses as a core can wait for at once.
const batchSize = 32

// A side reads the names of the applicants or of the institutes. A list may
// mention a name before the file defines it, so lists hold numbers of first
// mention until the end, when renumber turns them into indices of the Spec.
type side[T ~int32] struct {
	kind     string
	names    *interner
	mentions []mention // by number of first mention
	index    []T       // by number of first mention; -1 while undefined
	defined  []int32   // the inverse of index
	listings int

	scratch, block []T
	batch          batch
}

// A batch is names of a list that have been read, and wait to be looked up together.
type batch struct {
	size int
	keys [batchSize]uint64
	at   [batchSize]position
	ends [batchSize + 1]int
	text []byte
}

// A mention is where a name first appeared.
type mention struct {
	at     position
	holder holder
}

// A holder is the object being read: a kind, and its number among those of the file.
type holder struct {
	kind   byte
	number int32
}

func newSide[T ~int32](kind string) *side[T] { return &side[T]{kind: kind, names: newInterner()} }

// mention reads one name.
func (d *side[T]) mention(r *specReader) T {
	name := r.text("a name")
	return d.number(r, d.names.key(name), name, r.position())
}

func (d *side[T]) number(r *specReader, key uint64, name []byte, at position) T {
	id, isNew := d.names.intern(key, name)
	if isNew {
		if len(d.index) >= market.MaxPairs {
			r.failf("the names of %ss exceed the limit of %d", d.kind, market.MaxPairs)
		}
		d.mentions, d.index = grow(d.mentions, mention{at, r.holder}), grow(d.index, -1)
	}
	return T(id)
}

// grow appends with doubling. The gentler steps of append copy a long slice five times over.
func grow[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, item)
}

func (d *side[T]) define(r *specReader) {
	id := d.mention(r)
	if d.index[id] >= 0 {
		r.failf("%s %q is defined twice", d.kind, d.names.name(int32(id)))
	}
	d.index[id], d.defined = T(len(d.defined)), grow(d.defined, int32(id))
}

// definedName returns the name of the agent with index k, or "" if it has none yet.
func (d *side[T]) definedName(k int) string {
	if k >= len(d.defined) {
		return ""
	}
	return string(d.names.name(d.defined[k]))
}

// prefs reads a list of names in which an inner list is a tie.
func (d *side[T]) prefs(r *specReader) (prefs []T, tied []bool) {
	for more := r.beginArray(); more; more = r.next(']') {
		if r.peek() != '[' {
			d.add(r)
			continue
		}
		first := d.length()
		for more := r.beginArray(); more; more = r.next(']') {
			tied = append(pad(tied, d.length()), d.length() > first)
			d.add(r)
		}
	}
	if prefs = d.keep(r); tied != nil {
		tied = pad(tied, len(prefs))
	}
	d.listings += len(prefs)
	return prefs, tied
}

func pad(tied []bool, length int) []bool { return append(tied, make([]bool, length-len(tied))...) }

func (d *side[T]) members(r *specReader) []T {
	for more := r.beginArray(); more; more = r.next(']') {
		d.add(r)
	}
	return d.keep(r)
}

// length counts the names of the list being read.
func (d *side[T]) length() int { return len(d.scratch) + d.batch.size }

func (d *side[T]) add(r *specReader) {
	b, name := &d.batch, r.text("a name")
	b.text = append(b.text, name...)
	b.keys[b.size], b.at[b.size], b.ends[b.size+1] = d.names.key(name), r.position(), len(b.text)
	if b.size++; b.size == batchSize {
		d.flush(r)
	}
}

func (d *side[T]) flush(r *specReader) {
	b := &d.batch
	d.names.warm(b.keys[:b.size])
	for k, key := range b.keys[:b.size] {
		d.scratch = grow(d.scratch, d.number(r, key, b.text[b.ends[k]:b.ends[k+1]], b.at[k]))
	}
	if b.size, b.text = 0, b.text[:0]; d.listings+len(d.scratch) > market.MaxPairs {
		r.failf("the lists exceed the limit of %d pairs", market.MaxPairs)
	}
}

// keep moves the list just read out of the scratch space.
func (d *side[T]) keep(r *specReader) []T {
	d.flush(r)
	n := len(d.scratch)
	if n > len(d.block) {
		d.block = make([]T, max(n, min(blockSize, d.listings)))
	}
	list := d.block[:n:n]
	copy(list, d.scratch)
	d.block, d.scratch = d.block[n:], d.scratch[:0]
	return list
}

// definedNames returns the names in the order of the Spec. They share one allocation.
func (d *side[T]) definedNames() []string {
	text, names := string(d.names.text), make([]string, len(d.defined))
	for k, id := range d.defined {
		names[k] = text[d.names.ends[id]:d.names.ends[id+1]]
	}
	return names
}

// unknown describes the first name that was mentioned and never defined.
func (d *side[T]) unknown() (first mention, err error) {
	id := slices.Index(d.index, -1)
	if id < 0 {
		return mention{}, nil
	}
	name := string(d.names.name(int32(id)))
	return d.mentions[id], fmt.Errorf("unknown %s %q%s", d.kind, name, suggest.Hint(name, slices.Values(d.definedNames())))
}

func (d *side[T]) renumber(list []T) {
	for k, id := range list {
		list[k] = d.index[id]
	}
}
