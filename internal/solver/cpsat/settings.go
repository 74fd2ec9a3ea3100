package cpsat

import "google.golang.org/protobuf/encoding/protowire"

// Settings say how a model is to be solved.
type Settings struct {
	// UseLP makes the solver bound the objective by an LP of the whole model,
	// clauses included. A model that is mostly clauses is faster without.
	UseLP bool
	// SkipProbing leaves out probing and the search for symmetries, which take
	// half the time of a model that is easy anyway.
	SkipProbing bool
	// Effort, if positive, stops the solver after so much of its deterministic
	// time. That counts work, in units meant to be near a second, and so cuts in
	// at the same point on every machine.
	Effort float64
}

// Field numbers of SatParameters, in sat_parameters.proto.
const (
	paramMaxDeterministicTime = 67
	paramLinearizationLevel   = 90
	paramProbingLevel         = 110
	paramCatchSigintSignal    = 135
	paramAbsoluteGapLimit     = 159
	paramSymmetryLevel        = 183
	paramNumWorkers           = 206
)

// The values of linearization_level.
const (
	noLP   = 0
	fullLP = 2
)

func (s Settings) encode() []byte {
	// One worker gives repeatable answers.
	message := appendVarint(nil, paramNumWorkers, 1)
	// Ctrl-C belongs to the program, which stops the solver through the context.
	message = appendVarint(message, paramCatchSigintSignal, protowire.EncodeBool(false))
	if s.UseLP {
		message = appendVarint(message, paramLinearizationLevel, fullLP)
	} else {
		message = appendVarint(message, paramLinearizationLevel, noLP)
	}
	if s.SkipProbing {
		message = appendVarint(message, paramProbingLevel, 0)
		message = appendVarint(message, paramSymmetryLevel, 0)
	}
	if s.Effort > 0 {
		message = appendDouble(message, paramMaxDeterministicTime, s.Effort)
	}
	// A small gap is no proof.
	return appendDouble(message, paramAbsoluteGapLimit, 0)
}
