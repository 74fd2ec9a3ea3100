// Package supervise runs the program as a child of itself, so that something is
// left to say why it died.
//
// A Go program cannot recover from a failed allocation, its own or a C++
// library's. The runtime writes every goroutine's stack to descriptor 2, and
// exits with code 2. So the child's descriptor 2 is a pipe to the supervisor, and
// the child gets the real standard error under another number for its own messages.
//
// An allocation fails only where memory is rationed. Elsewhere the kernel kills
// the process without a word, and a supervisor would only slow down each start.
package supervise

import (
	"bytes"
	"slices"
)

// An End says how the child ended.
type End struct {
	Code int // the exit code, or 128 plus the number of the signal that killed it
	// Noise is what the runtime and the libraries wrote to descriptor 2.
	Noise []byte
}

// runtimeFailure is the exit code with which Go's runtime gives up.
const runtimeFailure = 2

// Crashed reports whether it was Go's runtime that ended the child.
func (e End) Crashed() bool {
	return e.Code == runtimeFailure && e.mentions("fatal error: ", "goroutine ")
}

// OutOfMemory reports whether the child died for want of memory, which a new thread needs too.
func (e End) OutOfMemory() bool {
	return e.Code != 0 && e.mentions(
		"out of memory", "cannot allocate memory", "bad_alloc",
		"pthread_create failed", "failed to create new os thread", "resource temporarily unavailable",
	)
}

func (e End) mentions(phrases ...string) bool {
	noise := bytes.ToLower(e.Noise)
	return slices.ContainsFunc(phrases, func(phrase string) bool { return bytes.Contains(noise, []byte(phrase)) })
}
