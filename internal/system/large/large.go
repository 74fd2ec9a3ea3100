// Package large allocates the tables that are read at random. On a market of
// millions of pairs most of their time goes to translating addresses, which huge pages cut short.
package large

import (
	"runtime"
	"unsafe"
)

// hugePage is the usual size of one, in bytes.
const hugePage = 2 << 20

// Make is make([]T, n), on huge pages where the system offers them on request.
func Make[T any](n int) []T {
	table := make([]T, n)
	if size := n * int(unsafe.Sizeof(*new(T))); size >= hugePage {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&table[0])), size))
	}
	return table
}

// Filled returns a table of n copies of value.
func Filled[T any](n int, value T) []T {
	table := Make[T](n)
	for k := range table {
		table[k] = value
	}
	return table
}

// Prepare asks for huge pages for the next size bytes that the process allocates,
// of whatever kind. It makes a table, never touches it, and has it collected, so that
// the heap reuses its addresses. That spares a page fault for every 4 KiB.
func Prepare(size int) {
	Make[byte](size)
	runtime.GC()
}
