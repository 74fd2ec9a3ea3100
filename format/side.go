package format

// A list may mention a name before the file defines it, and the file is read
// only once. So while it is being read, lists hold ids, which number the names
// of a side in the order of first mention. At the end, renumber turns each id
// into an index of the Spec, which follows the order of definition. That takes
// O(1) for each listing.
//
// Say that an applicant lists ["west", "east"], and that the file then defines
// east before west. West has id 0 and east has id 1, so the list is read as
// [0, 1]. Their indices are 1 and 0, so it ends as [1, 0].

import (
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/text/suggest"
	"github.com/csm-toolkit/csm/market"
)

// undefined is the index of a name that has been mentioned but not yet defined.
const undefined = -1

// A side reads the names of the applicants or of the institutes, and lists of them.
type side[T ~int32] struct {
	kind     string // "applicant" or "institute", for messages
	names    *interner
	mentions []mention // by id, the first mention of each name
	index    []T       // by id, the index in the Spec, or undefined
	defined  []int32   // by index in the Spec, the id
	listings int       // how many of these names the preference lists hold so far

	// list.go explains these three.
	scratch []T
	block   []T
	batch   batch
}

// A mention is where a name appears. It is kept for the message, should the name stay undefined.
type mention struct {
	at location
	in item
}

func newSide[T ~int32](kind string) *side[T] {
	return &side[T]{kind: kind, names: newInterner()}
}

// readName reads one name and returns its id.
func (d *side[T]) readName(r *specReader) T {
	name := r.text("a name")
	return d.lookUp(r, d.names.key(name), name, r.location())
}

// lookUp returns the id of a name, and records its mention if that is the first.
func (d *side[T]) lookUp(r *specReader, key uint64, name []byte, at location) T {
	id, isNew := d.names.intern(key, name)
	if isNew {
		if len(d.index) >= market.MaxPairs {
			r.fail(failure.Limitf("the names of %ss exceed the limit of %d", d.kind, market.MaxPairs))
		}
		d.mentions = appendDoubling(d.mentions, mention{at: at, in: r.current})
		d.index = appendDoubling(d.index, undefined)
	}
	return T(id)
}

// readDefinition reads an agent's own name, and gives it the next index.
func (d *side[T]) readDefinition(r *specReader) {
	id := d.readName(r)
	if d.index[id] != undefined {
		r.failf("%s %q is defined twice", d.kind, d.names.name(int32(id)))
	}
	d.index[id] = T(len(d.defined))
	d.defined = appendDoubling(d.defined, int32(id))
}

// definedName returns the name of the agent with index k, or "" if it has none yet.
func (d *side[T]) definedName(k int) string {
	if k >= len(d.defined) {
		return ""
	}
	return string(d.names.name(d.defined[k]))
}

// definedNames returns the names in the order of the Spec. They share one allocation.
func (d *side[T]) definedNames() []string {
	text := string(d.names.text)
	names := make([]string, len(d.defined))
	for k, id := range d.defined {
		names[k] = text[d.names.ends[id]:d.names.ends[id+1]]
	}
	return names
}

// checkDefined fails at the first mention of a name that the file never defines.
func (d *side[T]) checkDefined(r *specReader) {
	if r.err != nil {
		return // The definition may lie in the part that was not read.
	}
	id := slices.Index(d.index, undefined)
	if id < 0 {
		return
	}
	name := string(d.names.name(int32(id)))
	first := d.mentions[id]
	hint := suggest.Hint(name, slices.Values(d.definedNames()))
	if d.kind == "institute" && r.isGroup(name) {
		hint = "; that is a group, so name one of its institutes"
		if first.in.section == groupSection {
			hint = "; that is a group, so list its institutes here, and the nesting follows from them"
		}
	}
	r.failAt(first.at, fmt.Errorf("unknown %s %q%s", d.kind, name, hint))
	r.blameItem(first.in)
}

// renumber turns the ids of a list into indices of the Spec.
func (d *side[T]) renumber(list []T) {
	for k, id := range list {
		list[k] = d.index[id]
	}
}

// appendDoubling is append, but doubles a full slice. The gentler steps of
// append itself copy a long slice five times over.
func appendDoubling[T any](list []T, element T) []T {
	if len(list) == cap(list) {
		list = slices.Grow(list, len(list))
	}
	return append(list, element)
}
