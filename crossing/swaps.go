package crossing

// This file writes the model's clauses for the exchanges with one newcomer,
// who either takes a free seat or is swapped for one worse leaver.
//
// A clause for each swap would make O(n²) of them for a list of n pairs. But
// the bounds that a swap puts at risk depend only on the kinds of its two
// pairs. So the swaps of a newcomer p that run the same risks, or only some of
// them, share one clause:
//
//	one of those bounds would break, or p is content,
//	or nobody of those kinds who is worse than p is held.
//
// For example, take upper bounds by gender and by major. A leaver may differ
// from p in neither, in one, in the other or in both, and a swap risks p's class
// wherever they differ. With the free seat that makes five clauses for p,
// however many genders and majors there are.
//
// In general, K kinds give O(nK) clauses, and finding them takes O(K³)
// comparisons of risks.

import (
	"context"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/solver/cpsat"
)

// excludeSingleNewcomers writes the clauses of all exchanges at inst that have one newcomer.
func (md *model) excludeSingleNewcomers(ctx context.Context, inst *institute) error {
	w := swapWriter{md: md, inst: inst, suffixes: map[string]*heldSuffixes{}}
	for _, newcomers := range inst.kinds {
		if err := ctx.Err(); err != nil {
			return err
		}
		w.excludeFreeSeat(newcomers)
		w.excludeSwaps(newcomers)
	}
	return nil
}

// A swapWriter writes the clauses of one institute.
type swapWriter struct {
	md       *model
	inst     *institute
	suffixes map[string]*heldSuffixes // by a set of kinds, written out
}

// excludeFreeSeat says of each of the newcomers that it is content, or that one of its classes is full.
func (w *swapWriter) excludeFreeSeat(newcomers *kind) {
	// Any member can stand for its kind.
	risks := w.inst.riskyChanges(exchange{enter: newcomers.members[:1]})
	breaks := w.md.breakLiterals(risks)
	for _, p := range newcomers.members {
		clause := append(slices.Clip(breaks), w.md.content[p])
		w.md.sat.Clause(clause...)
	}
}

// excludeSwaps writes, for each of the newcomers, one clause for each distinct set of risks.
func (w *swapWriter) excludeSwaps(newcomers *kind) {
	risksByLeaver := make([][]change, len(w.inst.kinds))
	for k, leavers := range w.inst.kinds {
		swap := exchange{enter: newcomers.members[:1], leave: leavers.members[:1]}
		risksByLeaver[k] = w.inst.riskyChanges(swap)
	}

	written := map[string]bool{}
	for _, risks := range risksByLeaver {
		key := fmt.Sprint(risks)
		if written[key] {
			continue
		}
		written[key] = true

		// If none of these risks breaks a bound, then neither does a swap that runs only some of them.
		leaverKinds := make([]bool, len(w.inst.kinds))
		for k := range leaverKinds {
			leaverKinds[k] = isSubset(risksByLeaver[k], risks)
		}
		w.writeSwapClauses(newcomers, leaverKinds, risks)
	}
}

// writeSwapClauses writes the shared clause of each of the newcomers, against leavers of the marked kinds.
func (w *swapWriter) writeSwapClauses(newcomers *kind, leaverKinds []bool, risks []change) {
	suffixes := w.suffixesOf(leaverKinds)
	breaks := w.md.breakLiterals(risks)
	for _, p := range newcomers.members {
		worseHeld, exists := suffixes.after(w.inst.m.InstituteRank(p))
		if exists {
			clause := append(slices.Clip(breaks), w.md.content[p], worseHeld.Not())
			w.md.sat.Clause(clause...)
		}
	}
}

func isSubset(some, all []change) bool {
	for _, c := range some {
		if !slices.Contains(all, c) {
			return false
		}
	}
	return true
}

// heldSuffixes covers the pairs of some kinds, in the order of the list. For
// each of them it has a variable that says that it or a later one is held.
type heldSuffixes struct {
	ranks   []int // rising
	anyHeld []cpsat.Var
}

// suffixesOf returns the variables for the marked kinds. They are made on first
// use, and then shared by newcomers of all kinds.
func (w *swapWriter) suffixesOf(kinds []bool) *heldSuffixes {
	key := fmt.Sprint(kinds)
	if known := w.suffixes[key]; known != nil {
		return known
	}

	// Go up from the end of the list, so that each variable builds on the one before.
	s := &heldSuffixes{}
	for position, p := range slices.Backward(w.inst.list()) {
		if !kinds[w.inst.kindAt[position]] {
			continue
		}
		anyHeld := w.md.held[p]
		if len(s.anyHeld) > 0 {
			laterHeld := s.anyHeld[len(s.anyHeld)-1]
			anyHeld = w.md.newOr(anyHeld, laterHeld)
		}
		s.ranks = append(s.ranks, position+1)
		s.anyHeld = append(s.anyHeld, anyHeld)
	}
	slices.Reverse(s.ranks)
	slices.Reverse(s.anyHeld)

	w.suffixes[key] = s
	return s
}

// after returns the variable that says that a pair of a worse rank than the
// given one is held. It does not exist if the kinds have no such pair.
func (s *heldSuffixes) after(rank int) (anyHeld cpsat.Var, exists bool) {
	k, _ := slices.BinarySearch(s.ranks, rank+1)
	if k == len(s.ranks) {
		return 0, false
	}
	return s.anyHeld[k], true
}
