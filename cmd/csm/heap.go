package main

// A run on a large market lasts a fraction of a second, and a fifth of that would go
// to page faults and to the collections of a heap that is still small.

import (
	"os"

	"github.com/csm-toolkit/csm/internal/system/large"
)

const (
	// ballastSize is the size of a block that is never touched, and so takes no
	// memory. It makes the heap look large, so that collections start later.
	ballastSize = 48 << 20

	// heapPerByte is about how much memory a market takes for each byte of its file.
	heapPerByte = 4

	// Below leastPrepared, preparing the heap costs more than it saves. Above
	// mostPrepared the large tables prevail, which ask for huge pages themselves.
	leastPrepared = 16 << 20
	mostPrepared  = 128 << 20
)

// prepareHeap makes the heap ready for the market in a file, if that is large.
func prepareHeap(path string) {
	info, err := os.Stat(path)
	if err != nil {
		return // Opening the file reports that.
	}
	size := min(info.Size()*heapPerByte, mostPrepared)
	if size >= leastPrepared {
		large.Prepare(int(size))
	}
}
