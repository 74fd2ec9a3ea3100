package crossing

// This file writes the stable matchings as a 0/1 model for CP-SAT. The model is
// not in the paper, whose LP needs nested classes.
//
// There is a variable for each pair, which says that it is held, and the
// capacities and quotas bound their sums. Stability is a clause for each
// exchange that the institute would like: one in which every leaver is replaced
// by a better newcomer. Such an exchange does not block if
//
//   - one of its newcomers is content: the applicant holds that place already,
//     or is full with better ones; or
//   - one of its leavers is not held; or
//   - it would take some class past a bound.
//
// For example, an institute prefers a to b, and a but not b is in a class C
// with an upper bound of 2. Swapping a for b adds one to C, and changes no other
// head count. Its clause is
//
//	a is content, or b is not held, or C holds at least 2.
//
// There are exponentially many exchanges. Those with one newcomer are all
// written at the start, in swaps.go. A larger one is added when it blocks an
// answer of the solver, in solve.go.
//
// A clause can hold only literals, so a statement such as "C holds at least 2"
// gets a Boolean variable of its own, tied to the pairs by constraints. The
// methods whose names start with "new" add such a variable on every call.

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/market"
)

// A model is the 0/1 model of a market. Every stable matching is a solution of it.
type model struct {
	sat        cpsat.Model
	m          *market.Market
	institutes []*institute

	held    []cpsat.Var          // by pair
	content []cpsat.Var          // by pair: its applicant holds it, or is full with better places
	breaks  map[change]cpsat.Var // the literals that breaksBound has made
}

// newModel writes the quotas, and the clauses of all exchanges with one newcomer.
func newModel(ctx context.Context, m *market.Market, institutes []*institute) (*model, error) {
	md := &model{m: m, institutes: institutes, breaks: map[change]cpsat.Var{}}
	for range m.NumPairs() {
		md.held = append(md.held, md.sat.Bool())
	}
	for a := range m.Applicants() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		md.addApplicant(a)
	}
	for c := range market.Class(m.NumClasses()) {
		md.sat.Count(md.heldIn(c), m.Min(c), m.Max(c))
	}
	for _, inst := range institutes {
		if err := md.excludeSingleNewcomers(ctx, inst); err != nil {
			return nil, err
		}
	}
	return md, nil
}

// heldIn returns the variables of the members of c.
func (md *model) heldIn(c market.Class) []cpsat.Var {
	members := md.m.Members(c)
	vars := make([]cpsat.Var, len(members))
	for k, p := range members {
		vars[k] = md.held[p]
	}
	return vars
}

// addApplicant bounds the places of a, and defines md.content for them. Pairs
// are numbered applicant by applicant, so it must see the applicants in order.
func (md *model) addApplicant(a market.Applicant) {
	first, end := md.m.Choices(a)
	capacity := md.m.Capacity(a)
	md.sat.Count(md.held[first:end], 0, capacity)

	for p := first; p < end; p++ {
		better := md.held[first:p]
		var content cpsat.Var
		switch {
		case len(better) < capacity:
			// There are too few better places to fill the applicant.
			content = md.held[p]
		case capacity == 1:
			// Holding a better place is being content with the previous one, which needs no sum.
			content = md.newOr(md.content[p-1], md.held[p])
		default:
			fullWithBetter := md.newAtLeast(better, capacity)
			content = md.newOr(fullWithBetter, md.held[p])
		}
		md.content = append(md.content, content)
	}
}

// newOr adds a variable that is true exactly if u or v is.
func (md *model) newOr(u, v cpsat.Var) cpsat.Var {
	or := md.sat.Bool()
	md.sat.Clause(or.Not(), u, v)
	md.sat.Clause(or, u.Not())
	md.sat.Clause(or, v.Not())
	return or
}

// newAtLeast adds a variable that is true exactly if at least n of vars are.
// It does not require that they are.
//
// If n is above len(vars) the variable is always false, and if n is not
// positive it is always true. The far ends of the two ranges give way so that
// neither runs backward in those cases.
func (md *model) newAtLeast(vars []cpsat.Var, n int) cpsat.Var {
	enough := md.sat.Bool()
	md.sat.Count(vars, n, max(n, len(vars)), enough)
	md.sat.Count(vars, min(0, n-1), n-1, enough.Not())
	return enough
}

// breaksBound returns the literal that says that c would take its class past a
// bound. It is made on first use, and then shared by all clauses.
func (md *model) breaksBound(c change) cpsat.Var {
	if literal, known := md.breaks[c]; known {
		return literal
	}
	members := md.heldIn(c.class)
	var literal cpsat.Var
	if c.by > 0 {
		mostWithRoom := md.m.Max(c.class) - c.by
		literal = md.newAtLeast(members, mostWithRoom+1)
	} else {
		loss := -c.by
		canSpare := md.newAtLeast(members, md.m.Min(c.class)+loss)
		literal = canSpare.Not()
	}
	md.breaks[c] = literal
	return literal
}

// breakLiterals returns the literal of breaksBound for each of the changes.
func (md *model) breakLiterals(changes []change) []cpsat.Var {
	var literals []cpsat.Var
	for _, c := range changes {
		literals = append(literals, md.breaksBound(c))
	}
	return literals
}

// riskyChanges returns those changes of x that a bound could forbid: every
// gain, and every loss to a class with a lower bound.
func (inst *institute) riskyChanges(x exchange) []change {
	harmless := func(c change) bool { return c.by < 0 && inst.m.Min(c.class) == 0 }
	return slices.DeleteFunc(inst.changes(x), harmless)
}

// excludeBlockingGroup adds the clause of the exchange that g makes. That rules
// out every matching that the same exchange blocks, whoever else is held.
func (md *model) excludeBlockingGroup(g *market.Group) {
	var clause []cpsat.Var
	for _, p := range g.Enter {
		clause = append(clause, md.content[p])
	}
	for _, p := range g.Leave {
		clause = append(clause, md.held[p].Not())
	}
	risks := md.institutes[g.Institute].riskyChanges(exchange{enter: g.Enter, leave: g.Leave})
	clause = append(clause, md.breakLiterals(risks)...)
	md.sat.Clause(clause...)
}

// hint makes the solver start its search from mu, which need not be a solution.
func (md *model) hint(mu market.Matching) {
	values := make([]int64, len(md.held))
	for _, p := range mu {
		values[p] = 1
	}
	md.sat.Hint(md.held, values)
}

// matching reads the pairs held from a reply that has a solution.
func (md *model) matching(reply cpsat.Reply) market.Matching {
	held := make([]bool, len(md.held))
	for p, v := range md.held {
		held[p] = reply.Values[v] == 1
	}
	return market.MatchingOf(held)
}
