package format

// Lists of names make up most of a market file. A name passes through three
// stages on its way into one, each of which takes O(1) amortised time.
//
//  1. It waits in the batch. The table of names is too large for the cache, and
//     looking up a whole batch at once lets the misses overlap.
//  2. Its id waits in the scratch slice, until the length of the list is known.
//  3. The finished list is copied into a block that many lists share, so a
//     million short lists do not take a million allocations.

import (
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/market"
)

const (
	// batchSize is about as many cache misses as a core can wait for at once.
	batchSize = 32
	// blockSize is how many ids share one allocation. At 64 KiB, a block holds
	// hundreds of short lists, and what stays unused of the last one is no loss.
	blockSize = 1 << 14
)

// A batch is names of a list that have been read, and wait to be looked up together.
type batch struct {
	size int
	keys [batchSize]uint64
	at   [batchSize]location
	ends [batchSize + 1]int // name k is text[ends[k]:ends[k+1]]
	text []byte             // a copy, as the scanner's buffer may be refilled meanwhile
}

// readPrefs reads a list of names in which an inner list is a tie. It returns
// their ids, and for each whether it ties with the one before. So ["a", ["b", "c"], "d"]
// gives tied = [false, false, true, false]. If no inner list holds a name, tied is nil.
func (d *side[T]) readPrefs(r *specReader) (prefs []T, tied []bool) {
	for more := r.beginArray(); more; more = r.next(']') {
		if r.peek() == '[' {
			tied = d.readTie(r, tied)
		} else {
			d.readListed(r)
		}
	}
	prefs = d.finishList(r)
	if tied != nil {
		tied = padTies(tied, len(prefs))
	}
	d.listings += len(prefs)
	return prefs, tied
}

// readTie reads an inner list, and extends tied to its last name.
func (d *side[T]) readTie(r *specReader, tied []bool) []bool {
	first := d.nextPosition()
	for more := r.beginArray(); more; more = r.next(']') {
		position := d.nextPosition()
		tied = padTies(tied, position)
		tied = append(tied, position > first)
		d.readListed(r)
	}
	return tied
}

// padTies extends tied to a length, for the names that stood outside any tie.
func padTies(tied []bool, length int) []bool {
	return append(tied, make([]bool, length-len(tied))...)
}

// readMembers reads a list of names without ties, and returns their ids.
func (d *side[T]) readMembers(r *specReader) []T {
	for more := r.beginArray(); more; more = r.next(']') {
		d.readListed(r)
	}
	return d.finishList(r)
}

// nextPosition returns the position that the next name will have on the list being read.
func (d *side[T]) nextPosition() int { return len(d.scratch) + d.batch.size }

// readListed reads one name of a list into the batch.
func (d *side[T]) readListed(r *specReader) {
	name := r.text("a name")
	b := &d.batch
	k := b.size
	b.text = append(b.text, name...)
	b.ends[k+1] = len(b.text)
	b.keys[k] = d.names.key(name)
	b.at[k] = r.location()
	b.size++
	if b.size == batchSize {
		d.flushBatch(r)
	}
}

// flushBatch looks up the names of the batch, and moves their ids to the scratch slice.
func (d *side[T]) flushBatch(r *specReader) {
	b := &d.batch
	keys := b.keys[:b.size]
	d.names.prefetch(keys)
	for k, key := range keys {
		name := b.text[b.ends[k]:b.ends[k+1]]
		id := d.lookUp(r, key, name, b.at[k])
		d.scratch = appendDoubling(d.scratch, id)
	}
	b.size = 0
	b.text = b.text[:0]
	if d.listings+len(d.scratch) > market.MaxPairs {
		r.fail(failure.Limitf("the lists exceed the limit of %d pairs", market.MaxPairs))
	}
}

// finishList moves the list just read into a block, and returns it.
func (d *side[T]) finishList(r *specReader) []T {
	d.flushBatch(r)
	n := len(d.scratch)
	if n > len(d.block) {
		// Blocks grow with the listings, so that a small market takes only small ones.
		shared := min(blockSize, d.listings)
		d.block = make([]T, max(n, shared))
	}
	// With its capacity cut, a caller's append cannot overwrite the next list.
	list := d.block[:n:n]
	copy(list, d.scratch)
	d.block = d.block[n:]
	d.scratch = d.scratch[:0]
	return list
}
