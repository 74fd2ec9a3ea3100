// Package exact writes the stable matchings of a market with ties as a model for CP-SAT.
//
// There is a variable x for each pair, under the quotas. Two families of flags
// say why a pair does not block:
//
//   - content(a,t): applicant a is full, and holds nothing below tier t.
//   - closed(C,t): class C is full, and has nobody below tier t who could leave it.
//
// Write A for content at the pair's own tier, and I for closed at its own tier
// in some class of the pair. A says that the applicant does not gain from the
// pair, and I that the institute does not. Write A' and I' for the same at one
// tier better, which say that the side would lose. Each pair has these clauses:
//
//	weak     x or A  or I
//	strong   x or A' or I,  and  x or A or I'
//	super    x or A' or I'
//
// A flag only has to imply what it says. The model has a few variables and
// clauses for each pair and each class above it.
package exact

import (
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/market"
)

// A Model is a CP-SAT model whose solutions are the stable matchings of a market.
type Model struct {
	cpsat.Model
	// Pairs are those that may be held, in rising order, and Held has the x of each.
	Pairs []market.Pair
	Held  []cpsat.Var

	m     *market.Market
	x     []cpsat.Var // by pair; never for one that is ruled out
	never cpsat.Var   // is false in every solution

	// These are by class. The last two serve lower bounds, as classes.go explains.
	closed []ladder
	clean  []ladder
	atMin  []cpsat.Var

	// hints has, for each variable, the value that it takes for a stable matching.
	hints []func(*facts) int
}

// New builds the model of a market, in which only the live pairs can be held.
func New(ctx context.Context, m *market.Market, live []bool) (*Model, error) {
	md := &Model{m: m, x: make([]cpsat.Var, m.NumPairs())}
	md.Settings.UseLP = true
	md.never = md.newInt(0, func(*facts) int { return 0 })
	for p := range m.Pairs() {
		md.x[p] = md.never
		if live[p] && m.Capacity(m.Applicant(p)) > 0 {
			md.x[p] = md.newFlag(func(f *facts) bool { return f.held[p] })
			md.Pairs = append(md.Pairs, p)
			md.Held = append(md.Held, md.x[p])
		}
	}
	if err := md.addClasses(ctx); err != nil {
		return nil, err
	}
	for a := range m.Applicants() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		md.addApplicant(a)
	}
	return md, nil
}

// Matching returns the matching of a solution.
func (md *Model) Matching(values []int64) market.Matching {
	mu := market.Matching{}
	for k, p := range md.Pairs {
		if values[md.Held[k]] == 1 {
			mu = append(mu, p)
		}
	}
	return mu
}

// newInt adds a variable from 0 to upper.
func (md *Model) newInt(upper int, hint func(*facts) int) cpsat.Var {
	md.hints = append(md.hints, hint)
	return md.Int(0, int64(upper))
}

func (md *Model) newFlag(hint func(*facts) bool) cpsat.Var {
	return md.newInt(1, func(f *facts) int {
		if hint(f) {
			return 1
		}
		return 0
	})
}

func (md *Model) isLive(p market.Pair) bool { return md.x[p] != md.never }

// liveVars returns the x of those of the pairs that may be held.
func (md *Model) liveVars(pairs []market.Pair) []cpsat.Var {
	var vars []cpsat.Var
	for _, p := range pairs {
		if md.isLive(p) {
			vars = append(vars, md.x[p])
		}
	}
	return vars
}

// require adds a clause, without the literals that are known to be false, unless one is known to be true.
func (md *Model) require(literals ...cpsat.Var) {
	if slices.Contains(literals, md.never.Not()) {
		return
	}
	isNever := func(literal cpsat.Var) bool { return literal == md.never }
	md.Clause(slices.DeleteFunc(slices.Clone(literals), isNever)...)
}
