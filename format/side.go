package format

import (
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/suggest"
	"github.com/csm-toolkit/csm/market"
)

// blockSize is how many entries of short lists share one allocation.
const blockSize = 1 << 14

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

func (d *side[T]) mention(r *specReader) T {
	id, isNew := d.names.intern(r.text("a name"))
	if isNew {
		if len(d.index) >= market.MaxPairs {
			r.failf("the names of %ss exceed the limit of %d", d.kind, market.MaxPairs)
		}
		d.mentions, d.index = grow(d.mentions, mention{r.position(), r.holder}), grow(d.index, -1)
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
		first := len(d.scratch)
		for more := r.beginArray(); more; more = r.next(']') {
			tied = append(pad(tied, len(d.scratch)), len(d.scratch) > first)
			d.add(r)
		}
	}
	if tied != nil {
		tied = pad(tied, len(d.scratch))
	}
	d.listings += len(d.scratch)
	return d.keep(), tied
}

func pad(tied []bool, length int) []bool { return append(tied, make([]bool, length-len(tied))...) }

func (d *side[T]) members(r *specReader) []T {
	for more := r.beginArray(); more; more = r.next(']') {
		d.add(r)
	}
	return d.keep()
}

func (d *side[T]) add(r *specReader) {
	if d.scratch = append(d.scratch, d.mention(r)); d.listings+len(d.scratch) > market.MaxPairs {
		r.failf("the lists exceed the limit of %d pairs", market.MaxPairs)
	}
}

// keep moves the list just read out of the scratch space.
func (d *side[T]) keep() []T {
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
