package cpsat

import "slices"

// Field numbers of cp_model.proto, by message.
const (
	// CpModelProto
	modelVariables   = 2
	modelConstraints = 3
	modelObjective   = 4
	modelHint        = 6

	// IntegerVariableProto
	variableDomain = 2

	// ConstraintProto
	constraintEnforcement = 2
	constraintBoolOr      = 3
	constraintLinear      = 12

	// BoolArgumentProto
	boolLiterals = 1

	// LinearConstraintProto
	linearVariables = 1
	linearCoefs     = 2
	linearDomain    = 3

	// CpObjectiveProto
	objectiveVariables = 1
	objectiveCoefs     = 4

	// PartialVariableAssignment
	hintVariables = 1
	hintValues    = 2
)

// A Var is a variable or, if it is Boolean, a literal. Variables are numbered
// from 0 in the order in which they were added.
type Var int32

// Not returns the opposite literal. It may stand in a clause or a condition, but not in a sum.
func (v Var) Not() Var { return -v - 1 }

// A Model is a CP-SAT model. The zero value is an empty one.
//
// It is kept in wire format, where a repeated field grows by appending. So a
// model that gains a few clauses between solves is not encoded all over again.
type Model struct {
	Settings Settings

	body      []byte // the variables and the constraints
	objective []byte // this and the hint are kept apart, as they can be replaced
	hint      []byte
	variables int
}

// encode returns the whole model as one message.
func (m *Model) encode() []byte {
	return slices.Concat(m.body, m.objective, m.hint)
}

// Int adds a variable from lower to upper.
func (m *Model) Int(lower, upper int64) Var {
	variable := appendPacked(nil, variableDomain, []int64{lower, upper})
	m.body = appendMessage(m.body, modelVariables, variable)
	v := Var(m.variables)
	m.variables++
	return v
}

// Bool adds a Boolean variable.
func (m *Model) Bool() Var { return m.Int(0, 1) }

// Clause requires at least one of the literals to be true.
func (m *Model) Clause(literals ...Var) {
	clause := appendPacked(nil, boolLiterals, literals)
	constraint := appendMessage(nil, constraintBoolOr, clause)
	m.body = appendMessage(m.body, modelConstraints, constraint)
}

// Linear requires the sum of coefs times vars to lie from lower to upper, if all literals of when hold.
func (m *Model) Linear(vars []Var, coefs []int64, lower, upper int64, when ...Var) {
	linear := appendPacked(nil, linearVariables, vars)
	linear = appendPacked(linear, linearCoefs, coefs)
	// CP-SAT refuses a backward range. No range at all says the same: no sum will do.
	if lower <= upper {
		linear = appendPacked(linear, linearDomain, []int64{lower, upper})
	}
	constraint := appendPacked(nil, constraintEnforcement, when)
	constraint = appendMessage(constraint, constraintLinear, linear)
	m.body = appendMessage(m.body, modelConstraints, constraint)
}

// Count is Linear with all coefficients 1.
func (m *Model) Count(vars []Var, lower, upper int, when ...Var) {
	ones := slices.Repeat([]int64{1}, len(vars))
	m.Linear(vars, ones, int64(lower), int64(upper), when...)
}

// Maximise replaces the objective with the sum of coefs times vars.
func (m *Model) Maximise(vars []Var, coefs []int64) {
	// CP-SAT only minimises. The reply's bound is negated again when it is read.
	negated := make([]int64, len(coefs))
	for k, coef := range coefs {
		negated[k] = -coef
	}
	objective := appendPacked(nil, objectiveVariables, vars)
	objective = appendPacked(objective, objectiveCoefs, negated)
	m.objective = appendMessage(nil, modelObjective, objective)
}

// Hint replaces the values from which the search starts. They need not be a solution.
func (m *Model) Hint(vars []Var, values []int64) {
	hint := appendPacked(nil, hintVariables, vars)
	hint = appendPacked(hint, hintValues, values)
	m.hint = appendMessage(nil, modelHint, hint)
}
