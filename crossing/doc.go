// Package crossing handles markets whose classes overlap without nesting. There
// a stable matching may not exist, deciding that is NP-complete, and a group can
// block where no single pair does.
//
// [Check] judges a matching exactly, and [Solve] searches with CP-SAT; both
// take nested markets too. [Formula] is the paper's hardness reduction.
//
// The check and the search go beyond the paper. They rest on tests against brute force.
package crossing

import (
	"github.com/csm-toolkit/csm/internal/solver/cpsat"
	"github.com/csm-toolkit/csm/internal/solver/native"
)

// A solver loads CP-SAT when it is first needed, as much is decided without it.
type solver struct {
	library *cpsat.Library
}

func (s *solver) load() (library *cpsat.Library, err error) {
	if s.library == nil {
		s.library, _, err = native.Load(native.CPSAT(), cpsat.Bind)
	}
	return s.library, err
}
