package cpsat

import (
	"errors"
	"fmt"

	"google.golang.org/protobuf/encoding/protowire"
)

// A Status is the outcome of a solve, numbered as in cp_model.proto.
type Status int

// The outcomes.
const (
	Unknown    Status = iota // stopped before any solution
	invalid                  // the model was refused, which Solve turns into an error
	Feasible                 // stopped with a solution
	Infeasible               // proved to have no solution
	Optimal                  // solved, and proved best if there is an objective
)

// A Reply is what the solver found.
type Reply struct {
	Status Status
	Values []int64 // by variable, if there is a solution
	Bound  int64   // no solution has a greater objective; set if there is a solution
}

// Field numbers of CpSolverResponse, in cp_model.proto.
const (
	replyStatus     = 1
	replySolution   = 2
	replyLowerBound = 29 // inner_objective_lower_bound, an exact integer
)

// parseReply reads the reply to a model with so many variables. The result shares no memory with message.
func parseReply(message []byte, variables int) (Reply, error) {
	reply, err := decodeReply(message)
	if err != nil {
		return Reply{}, malformed(err)
	}
	switch reply.Status {
	case Unknown, Infeasible:
		return reply, nil
	case Feasible, Optimal:
		if len(reply.Values) != variables {
			return Reply{}, malformed(fmt.Errorf("it has %d values for %d variables", len(reply.Values), variables))
		}
		return reply, nil
	case invalid:
		return Reply{}, errors.New("CP-SAT refused the model")
	default:
		return Reply{}, malformed(fmt.Errorf("it has the unknown status %d", reply.Status))
	}
}

func malformed(cause error) error {
	return fmt.Errorf("CP-SAT's reply is malformed: %w", cause)
}

// decodeReply reads the three fields that we need, and passes over all others.
func decodeReply(message []byte) (Reply, error) {
	var reply Reply
	for len(message) > 0 {
		field, wireType, tagSize := protowire.ConsumeTag(message)
		if tagSize < 0 {
			return Reply{}, protowire.ParseError(tagSize)
		}
		message = message[tagSize:]
		valueSize := protowire.ConsumeFieldValue(field, wireType, message)
		if valueSize < 0 {
			return Reply{}, protowire.ParseError(valueSize)
		}
		value := message[:valueSize]
		message = message[valueSize:]

		// The value is now known to be whole, so reading it again cannot fail.
		switch {
		case field == replyStatus && wireType == protowire.VarintType:
			status, _ := protowire.ConsumeVarint(value)
			reply.Status = Status(status)
		case field == replyLowerBound && wireType == protowire.VarintType:
			bound, _ := protowire.ConsumeVarint(value)
			reply.Bound = -int64(bound) // Maximise negated the objective
		case field == replySolution && wireType == protowire.BytesType:
			packed, _ := protowire.ConsumeBytes(value)
			values, err := unpack(packed)
			if err != nil {
				return Reply{}, err
			}
			reply.Values = append(reply.Values, values...)
		}
	}
	return reply, nil
}

// unpack reads the numbers of a packed repeated field.
func unpack(packed []byte) ([]int64, error) {
	var values []int64
	for len(packed) > 0 {
		value, size := protowire.ConsumeVarint(packed)
		if size < 0 {
			return nil, protowire.ParseError(size)
		}
		values = append(values, int64(value))
		packed = packed[size:]
	}
	return values, nil
}
