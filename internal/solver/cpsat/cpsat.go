// Package cpsat binds the C API of CP-SAT, the solver in OR-Tools. The library
// is loaded at run time, and spoken to in protocol buffers.
package cpsat

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/ebitengine/purego"
	"google.golang.org/protobuf/encoding/protowire"
)

// A Library is a loaded CP-SAT. Goroutines may share it.
type Library struct {
	newEnv     func() uintptr
	destroyEnv func(env uintptr)
	stop       func(env uintptr)
	solve      func(env uintptr, model []byte, modelSize int32, params []byte, paramsSize int32, reply **byte, replySize *int32)
	free       func(reply *byte)
}

// Bind finds the functions through lookup, which returns the address of a
// symbol. It needs the C library's "free" too.
func Bind(lookup func(symbol string) (uintptr, error)) (*Library, error) {
	l := &Library{}
	for _, f := range []struct {
		function any
		symbol   string
	}{
		{&l.newEnv, "SolveCpNewEnv"}, {&l.destroyEnv, "SolveCpDestroyEnv"}, {&l.stop, "SolveCpStopSearch"},
		{&l.solve, "SolveCpInterruptible"}, {&l.free, "free"},
	} {
		address, err := lookup(f.symbol)
		if err != nil {
			return nil, fmt.Errorf("it is not OR-Tools 9.15: %s is missing", f.symbol)
		}
		purego.RegisterFunc(f.function, address)
	}
	return l, nil
}

// A Status is the outcome of a solve, numbered as in cp_model.proto.
type Status int

// The outcomes.
const (
	Unknown Status = iota // stopped before any solution
	invalid
	Feasible // stopped with a solution
	Infeasible
	Optimal
)

// A Reply is what the solver found.
type Reply struct {
	Status Status
	Values []int64 // by variable, if there is a solution
	Bound  int64   // no solution has a greater objective; set if there is a solution
}

// parameters encodes the settings, by their field numbers in sat_parameters.proto.
func parameters() (message []byte) {
	for _, setting := range [][2]uint64{
		{206, 1}, // num_workers: one gives repeatable answers
		{135, 0}, // catch_sigint_signal: Ctrl-C belongs to the program
		{90, 0},  // linearization_level: clauses gain nothing from an LP
	} {
		message = protowire.AppendVarint(protowire.AppendTag(message, protowire.Number(setting[0]), protowire.VarintType), setting[1])
	}
	// absolute_gap_limit: only a proof ends the search.
	return protowire.AppendFixed64(protowire.AppendTag(message, 159, protowire.Fixed64Type), math.Float64bits(0))
}

// Solve solves m. Once ctx is done it stops, and the reply says how far it got.
func (l *Library) Solve(ctx context.Context, m *Model) (Reply, error) {
	if ctx.Err() != nil {
		return Reply{}, nil //nolint:nilerr // stopping is an outcome, which Status gives
	}
	model, params := slices.Concat(m.body, m.objective, m.hint), parameters()
	if len(model) > math.MaxInt32 {
		return Reply{}, errors.New("the model exceeds the 2 GiB that CP-SAT can take")
	}
	env, stopped := l.newEnv(), make(chan struct{})
	defer l.destroyEnv(env)
	disarm := context.AfterFunc(ctx, func() {
		l.stop(env)
		close(stopped)
	})
	var reply *byte
	var size int32
	l.solve(env, model, int32(len(model)), params, int32(len(params)), &reply, &size)
	if !disarm() {
		<-stopped
	}
	defer l.free(reply)
	return parseReply(unsafe.Slice(reply, size))
}

// Field numbers of CpSolverResponse.
const (
	replyStatus     = 1
	replySolution   = 2
	replyLowerBound = 29
)

func parseReply(message []byte) (reply Reply, err error) {
	for len(message) > 0 {
		field, kind, size := protowire.ConsumeField(message)
		if size < 0 {
			return Reply{}, fmt.Errorf("CP-SAT's reply is malformed: %w", protowire.ParseError(size))
		}
		value := message[protowire.SizeTag(field):size]
		number, _ := protowire.ConsumeVarint(value)
		switch message = message[size:]; {
		case field == replyStatus:
			reply.Status = Status(number)
		case field == replyLowerBound:
			reply.Bound = -int64(number)
		case field == replySolution && kind == protowire.BytesType:
			packed, _ := protowire.ConsumeBytes(value)
			for v, n := protowire.ConsumeVarint(packed); n > 0; v, n = protowire.ConsumeVarint(packed) {
				reply.Values, packed = append(reply.Values, int64(v)), packed[n:]
			}
		}
	}
	if reply.Status == invalid {
		return Reply{}, errors.New("CP-SAT refused the model")
	}
	return reply, nil
}
