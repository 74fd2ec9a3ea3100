package crossing

import (
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/market"
)

// A model is the 0/1 model of the stable matchings: the quotas, and a clause for each exchange that must not block.
//
// An exchange does not block if one of its newcomers is content, one of its
// leavers is not there, or it would break a bound. The exchanges with one
// newcomer are all written at the start; larger ones are added when they block an answer.
type model struct {
	cpsat.Model
	m       *market.Market
	rolls   []*roll
	x       []cpsat.Var // by pair
	content []cpsat.Var // by pair: its applicant holds it, or is full with better places
	forbids map[change]cpsat.Var
}

func newModel(ctx context.Context, m *market.Market, rolls []*roll) (*model, error) {
	o := &model{m: m, rolls: rolls, forbids: map[change]cpsat.Var{}}
	for range m.NumPairs() {
		o.x = append(o.x, o.Bool())
	}
	for a := range m.Applicants() {
		o.addApplicant(a)
	}
	for c := range market.Class(m.NumClasses()) {
		o.Count(o.varsOf(m.Members(c)), m.Min(c), m.Max(c))
	}
	for _, r := range rolls {
		tails := map[string]*tail{}
		for _, k := range r.kinds {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			o.addSwaps(r, k, tails)
		}
	}
	return o, nil
}

func (o *model) varsOf(pairs []market.Pair) []cpsat.Var {
	vars := make([]cpsat.Var, len(pairs))
	for k, p := range pairs {
		vars[k] = o.x[p]
	}
	return vars
}

func (o *model) addApplicant(a market.Applicant) {
	first, end := o.m.Choices(a)
	capacity := o.m.Capacity(a)
	o.Count(o.x[first:end], 0, capacity)
	for p := first; p < end; p++ {
		switch {
		case int(p-first) < capacity:
			o.content = append(o.content, o.x[p])
		case capacity == 1:
			o.content = append(o.content, o.either(o.content[p-1], o.x[p]))
		default:
			o.content = append(o.content, o.either(o.atLeast(o.x[first:p], capacity), o.x[p]))
		}
	}
}

// either returns a variable that is true exactly if u or v is.
func (o *model) either(u, v cpsat.Var) cpsat.Var {
	or := o.Bool()
	o.Clause(or.Not(), u, v)
	o.Clause(or, u.Not())
	o.Clause(or, v.Not())
	return or
}

// atLeast returns a variable that is true exactly if n of vars are.
func (o *model) atLeast(vars []cpsat.Var, n int) cpsat.Var {
	flag := o.Bool()
	o.Count(vars, n, max(n, len(vars)), flag)
	o.Count(vars, min(0, n-1), n-1, flag.Not())
	return flag
}

// appendForbidders appends, for each change, the literal that says that it would break a bound.
func (o *model) appendForbidders(clause []cpsat.Var, changes []change) []cpsat.Var {
	for _, c := range changes {
		flag, known := o.forbids[c]
		if !known {
			if vars := o.varsOf(o.m.Members(c.class)); c.by > 0 {
				flag = o.atLeast(vars, o.m.Max(c.class)-c.by+1)
			} else {
				flag = o.atLeast(vars, o.m.Min(c.class)-c.by).Not()
			}
			o.forbids[c] = flag
		}
		clause = append(clause, flag)
	}
	return clause
}

// risks returns the changes of an exchange that a bound could forbid.
func (o *model) risks(r *roll, enter, leave []market.Pair) []change {
	return slices.DeleteFunc(r.changes(enter, leave), func(c change) bool { return c.by < 0 && o.m.Min(c.class) == 0 })
}

// exclude adds the clause of the exchange that a group makes.
func (o *model) exclude(g *market.Group) {
	var clause []cpsat.Var
	for _, p := range g.Enter {
		clause = append(clause, o.content[p])
	}
	for _, p := range g.Leave {
		clause = append(clause, o.x[p].Not())
	}
	o.Clause(o.appendForbidders(clause, o.risks(o.rolls[g.Institute], g.Enter, g.Leave))...)
}

// addSwaps writes the exchanges whose one newcomer is of kind k. Leavers that
// run the same risks, or only some of them, share a clause. With two attributes
// and no lower bounds that is five clauses a pair, however many values they take.
func (o *model) addSwaps(r *roll, k *kind, tails map[string]*tail) {
	freeSeat := o.appendForbidders(nil, o.risks(r, k.members[:1], nil))
	for _, p := range k.members {
		o.Clause(append(slices.Clip(freeSeat), o.content[p])...)
	}
	risks := make([][]change, len(r.kinds))
	for j, leaver := range r.kinds {
		risks[j] = o.risks(r, k.members[:1], leaver.members[:1])
	}
	written := map[string]bool{}
	for _, run := range risks {
		if written[fmt.Sprint(run)] {
			continue
		}
		written[fmt.Sprint(run)] = true
		leavers := make([]bool, len(r.kinds))
		for j := range leavers {
			leavers[j] = !slices.ContainsFunc(risks[j], func(c change) bool { return !slices.Contains(run, c) })
		}
		key := fmt.Sprint(leavers)
		if tails[key] == nil {
			tails[key] = o.newTail(r, leavers)
		}
		forbidders := o.appendForbidders(nil, run)
		for _, p := range k.members {
			if worse, exists := tails[key].below(o.m.InstituteRank(p)); exists {
				o.Clause(append(slices.Clip(forbidders), o.content[p], worse.Not())...)
			}
		}
	}
}

// A tail has, for each member of some kinds, a variable that says that it or a worse one is held.
type tail struct {
	ranks []int // rising
	held  []cpsat.Var
}

func (o *model) newTail(r *roll, kinds []bool) *tail {
	t := &tail{}
	for place, p := range slices.Backward(r.list()) {
		if !kinds[r.kindOf[place]] {
			continue
		}
		held := o.x[p]
		if len(t.held) > 0 {
			held = o.either(held, t.held[len(t.held)-1])
		}
		t.ranks, t.held = append(t.ranks, place+1), append(t.held, held)
	}
	slices.Reverse(t.ranks)
	slices.Reverse(t.held)
	return t
}

// below returns the variable that says that someone worse than rank is held.
func (t *tail) below(rank int) (held cpsat.Var, exists bool) {
	k, _ := slices.BinarySearch(t.ranks, rank+1)
	if k == len(t.ranks) {
		return 0, false
	}
	return t.held[k], true
}

func (o *model) hint(mu market.Matching) {
	values := make([]int64, len(o.x))
	for _, p := range mu {
		values[p] = 1
	}
	o.Hint(o.x, values)
}

func (o *model) matching(reply cpsat.Reply) market.Matching {
	held := make([]bool, len(o.x))
	for p, v := range o.x {
		held[p] = reply.Values[v] == 1
	}
	return market.MatchingOf(held)
}
