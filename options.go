package csm

import (
	"cmp"
	"slices"

	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// An Engine is a method of solving.
type Engine string

// The engines.
const (
	Auto          Engine = "auto"          // Combinatorial if the classes nest, and otherwise Search
	Combinatorial Engine = "combinatorial" // deferred acceptance, rotations and a minimum cut
	LP            Engine = "lp"            // the paper's LP by cutting planes; no lower bounds
	Compact       Engine = "compact"       // the LP over rotations
	Search        Engine = "search"        // CP-SAT; the only one for crossing classes
)

// Options steer [Solve]. The zero value picks the engine and the objective from the market.
type Options struct {
	Engine    Engine
	Objective Objective
	Minimize  bool // asks for the least weight in place of the greatest

	Solver     lp.SolverName // for LP and Compact
	NoPresolve bool          // see [lp.Options]
	Plain      bool          // see [lp.Options]

	// Progress, if set, receives a line on the state of a long run, on the calling goroutine.
	Progress func(status string)
}

// resolve fills in the defaults, and refuses what the engine cannot do.
func (o Options) resolve(m *market.Market) (Options, error) {
	if o.Engine = cmp.Or(o.Engine, Auto); o.Engine == Auto {
		if o.Engine = Combinatorial; !m.Laminar() {
			o.Engine = Search
		}
	}
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	switch {
	case o.Objective != "":
	case m.HasWeights() || o.Minimize:
		o.Objective = Weight
	case m.Laminar():
		o.Objective = ApplicantOptimal
	default:
		o.Objective = Any
	}
	return o, cmp.Or(o.checkNames(), o.checkEngine(m), o.checkObjective(m))
}

func (o Options) checkNames() error {
	objectives := []Objective{Weight, ApplicantOptimal, InstituteOptimal, Egalitarian, MinRegret, RankMaximal, Generous, SexEqual, Any}
	switch {
	case !slices.Contains([]Engine{Combinatorial, LP, Compact, Search}, o.Engine):
		return market.Unsupportedf("unknown engine %q: choose auto, combinatorial, lp, compact or search", o.Engine)
	case !slices.Contains(objectives, o.Objective):
		return market.Unsupportedf("unknown objective %q: choose one of %v", o.Objective, objectives)
	}
	return o.Solver.Validate()
}

func (o Options) checkEngine(m *market.Market) error {
	if err := m.RequireLaminar(); err != nil && o.Engine != Search {
		return market.Unsupportedf("engine %s needs nested classes, but %v; engine search can take this market", o.Engine, err)
	}
	if o.Engine == LP {
		if err := separation.Supports(m); err != nil {
			return market.Unsupportedf("engine lp cannot take this market: %v; engines compact and combinatorial can", err)
		}
	}
	return nil
}

func (o Options) checkObjective(m *market.Market) error {
	const forCrossing = "with crossing classes the objectives are weight, egalitarian and any"
	switch linear := o.Objective.weight(m, false) != nil; {
	case o.Minimize && !slices.Contains([]Objective{Weight, Egalitarian, MinRegret, SexEqual}, o.Objective):
		return market.Unsupportedf("objective %s cannot be minimised; weight can", o.Objective)
	case !m.Laminar() && (o.Objective == ApplicantOptimal || o.Objective == InstituteOptimal):
		return market.Unsupportedf("an %s stable matching need not exist, as %v; %s", o.Objective, m.RequireLaminar(), forCrossing)
	case !m.Laminar() && !linear:
		return market.Unsupportedf("objective %s needs nested classes, but %v; %s", o.Objective, m.RequireLaminar(), forCrossing)
	case !linear && o.Engine != Combinatorial:
		return market.Unsupportedf("engine %s cannot take objective %s; engine combinatorial can", o.Engine, o.Objective)
	}
	return nil
}
