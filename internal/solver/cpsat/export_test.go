package cpsat

import "unsafe"

// NewStub returns a Library that needs no CP-SAT. It reports each call of the
// C API to called, as "new", "solve", "stop", "destroy" or "free", and answers
// every model with the given message.
func NewStub(message []byte, called func(function string)) *Library {
	return &Library{
		newEnv: func() uintptr {
			called("new")
			return 1
		},
		destroyEnv: func(uintptr) { called("destroy") },
		stop:       func(uintptr) { called("stop") },
		free:       func(*byte) { called("free") },
		solve: func(_ uintptr, _ []byte, _ int32, _ []byte, _ int32, reply **byte, replySize *int32) {
			called("solve")
			*reply = unsafe.SliceData(message)
			*replySize = int32(len(message))
		},
	}
}
