// Package cpsat binds the C API of CP-SAT, the solver in OR-Tools. The library
// is loaded at run time, and spoken to in protocol buffers.
//
// Only a few fields of three messages are needed, so the package writes and
// reads the wire format itself rather than carry generated code.
package cpsat

import (
	"context"
	"fmt"
	"math"
	"time"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/system/overtime"
)

// A Library is a loaded CP-SAT. Goroutines may share it.
type Library struct {
	// An environment belongs to one solve, and is how another thread stops it.
	newEnv     func() uintptr
	destroyEnv func(env uintptr)
	stop       func(env uintptr)

	// solve allocates the reply, which the caller must pass to free.
	solve func(
		env uintptr,
		model []byte, modelSize int32,
		params []byte, paramsSize int32,
		reply **byte, replySize *int32,
	)
	free func(reply *byte)
}

// Bind finds the functions through lookup, which returns the address of a
// symbol. It needs the C library's "free" too.
func Bind(lookup func(symbol string) (uintptr, error)) (*Library, error) {
	l := &Library{}
	bindings := []struct {
		function any
		symbol   string
	}{
		{&l.newEnv, "SolveCpNewEnv"},
		{&l.destroyEnv, "SolveCpDestroyEnv"},
		{&l.stop, "SolveCpStopSearch"},
		{&l.solve, "SolveCpInterruptible"},
		{&l.free, "free"},
	}
	for _, b := range bindings {
		address, err := lookup(b.symbol)
		if err != nil {
			return nil, fmt.Errorf("it is not OR-Tools 9.15: %s is missing", b.symbol)
		}
		purego.RegisterFunc(b.function, address)
	}
	return l, nil
}

// CP-SAT hands over its best solution only when it returns, and it looks at a
// request to stop only between steps. In the presolve of a large model one step
// can take a minute.
const (
	// patience is how long a call may outlast its context before it is abandoned.
	patience = 300 * time.Millisecond
	// A deadline is known beforehand, so the request goes out ahead of it: by
	// one part in leadParts of the time that is left, and at most by longestLead.
	leadParts   = 10
	longestLead = time.Second
)

// An answer is what came of one call of the solver.
type answer struct {
	reply Reply
	err   error
	// askedToStop says that the request to stop had gone out when the call returned.
	askedToStop bool
}

// Solve solves m. Once ctx is done it stops, and the reply says how far it got.
// A reply with a solution has a value for every variable of m.
//
// If the solver does not stop, Solve returns the status Unknown without it. The
// call then keeps a thread and its memory until it ends by itself. It works on
// a copy of the model and frees what it owns, so the caller need take no care.
func (l *Library) Solve(ctx context.Context, m *Model) (Reply, error) {
	if ctx.Err() != nil {
		return Reply{Status: Unknown}, nil //nolint:nilerr // stopping is an outcome, which Status gives
	}
	model := m.encode()
	if len(model) > math.MaxInt32 { // the C API takes the size as an int
		return Reply{}, failure.Limitf("the model exceeds the 2 GiB that CP-SAT can take")
	}
	params := m.Settings.encode()
	variables := m.variables

	done := make(chan answer, 1)
	go func() { done <- l.call(ctx, model, params, variables) }()
	got, arrived := overtime.Await(ctx, patience, done)
	if !arrived {
		return Reply{Status: Unknown}, nil
	}
	// Callers tell a stop from a failure by their context, so an early stop waits for that to end.
	decided := got.reply.Status == Optimal || got.reply.Status == Infeasible
	if got.askedToStop && !decided {
		<-ctx.Done()
	}
	return got.reply, got.err
}

// call takes one solve from its start until all that it allocated is freed.
func (l *Library) call(ctx context.Context, model, params []byte, variables int) answer {
	if deadline, limited := ctx.Deadline(); limited {
		lead := min(time.Until(deadline)/leadParts, longestLead)
		var cancel func()
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(-lead))
		defer cancel()
	}
	message, size := l.solveUntilDone(ctx, model, params)
	defer l.free(message)
	reply, err := parseReply(unsafe.Slice(message, size), variables)
	return answer{reply: reply, err: err, askedToStop: ctx.Err() != nil}
}

// solveUntilDone calls the solver, and stops it from another goroutine if ctx
// ends. The caller must free the reply.
func (l *Library) solveUntilDone(ctx context.Context, model, params []byte) (reply *byte, size int32) {
	env := l.newEnv()
	defer l.destroyEnv(env)

	stopReturned := make(chan struct{})
	callOffStop := context.AfterFunc(ctx, func() {
		l.stop(env)
		close(stopReturned)
	})
	l.solve(env, model, int32(len(model)), params, int32(len(params)), &reply, &size)

	// A call of stop that has begun still uses the environment, so it must end before that is destroyed.
	calledOff := callOffStop()
	if !calledOff {
		<-stopReturned
	}
	return reply, size
}
