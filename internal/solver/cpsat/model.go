package cpsat

import (
	"google.golang.org/protobuf/encoding/protowire"
)

// Field numbers of cp_model.proto.
const (
	modelVariables   = 2
	modelConstraints = 3
	modelObjective   = 4
	modelHint        = 6

	variableDomain = 2

	constraintEnforcement = 2
	constraintBoolOr      = 3
	constraintLinear      = 12
	boolLiterals          = 1
	linearVariables       = 1
	linearCoefs           = 2
	linearDomain          = 3

	objectiveVariables = 1
	objectiveCoefs     = 4

	hintVariables = 1
	hintValues    = 2
)

// A Var is a variable or, if it is Boolean, a literal.
type Var int32

// Not returns the opposite literal.
func (v Var) Not() Var { return -v - 1 }

// A Model is a CP-SAT model, kept in wire format: protocol buffers let a repeated field grow by appending.
type Model struct {
	body, objective, hint []byte
	variables             int
}

func appendPacked[T ~int32 | ~int64](message []byte, field protowire.Number, values []T) []byte {
	var packed []byte
	for _, v := range values {
		packed = protowire.AppendVarint(packed, uint64(int64(v)))
	}
	return appendMessage(message, field, packed)
}

func appendMessage(message []byte, field protowire.Number, inner []byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(message, field, protowire.BytesType), inner)
}

// Int adds a variable from lower to upper.
func (m *Model) Int(lower, upper int64) Var {
	m.body = appendMessage(m.body, modelVariables, appendPacked(nil, variableDomain, []int64{lower, upper}))
	m.variables++
	return Var(m.variables - 1)
}

// Bool adds a Boolean variable.
func (m *Model) Bool() Var { return m.Int(0, 1) }

// Clause requires one of the literals.
func (m *Model) Clause(literals ...Var) {
	m.body = appendMessage(m.body, modelConstraints, appendMessage(nil, constraintBoolOr, appendPacked(nil, boolLiterals, literals)))
}

// Linear requires the sum of coefs times vars to lie from lower to upper, if all literals of when hold.
func (m *Model) Linear(vars []Var, coefs []int64, lower, upper int64, when ...Var) {
	linear := appendPacked(appendPacked(nil, linearVariables, vars), linearCoefs, coefs)
	if lower <= upper { // otherwise the domain is empty, and the constraint false
		linear = appendPacked(linear, linearDomain, []int64{lower, upper})
	}
	constraint := appendMessage(appendPacked(nil, constraintEnforcement, when), constraintLinear, linear)
	m.body = appendMessage(m.body, modelConstraints, constraint)
}

// Count is Linear with all coefficients 1.
func (m *Model) Count(vars []Var, lower, upper int, when ...Var) {
	ones := make([]int64, len(vars))
	for k := range ones {
		ones[k] = 1
	}
	m.Linear(vars, ones, int64(lower), int64(upper), when...)
}

// Maximise replaces the objective.
func (m *Model) Maximise(vars []Var, coefs []int64) {
	negated := make([]int64, len(coefs))
	for k, coef := range coefs {
		negated[k] = -coef
	}
	m.objective = appendMessage(nil, modelObjective, appendPacked(appendPacked(nil, objectiveVariables, vars), objectiveCoefs, negated))
}

// Hint replaces the values from which the search starts.
func (m *Model) Hint(vars []Var, values []int64) {
	m.hint = appendMessage(nil, modelHint, appendPacked(appendPacked(nil, hintVariables, vars), hintValues, values))
}
