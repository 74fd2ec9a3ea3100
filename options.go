package csm

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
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
	if err := support.Require(support.Solve, m); err != nil {
		return o, err
	}
	if o.Engine == "" || o.Engine == Auto {
		o.Engine = defaultEngine(m)
	}
	if o.Objective == "" {
		o.Objective = o.defaultObjective(m)
	}
	if o.Progress == nil {
		o.Progress = func(string) {}
	}
	if err := o.checkNames(); err != nil {
		return o, err
	}
	if err := support.Require(o.Engine.method(), m); err != nil {
		return o, err
	}
	return o, o.checkObjective(m)
}

// method returns the engine's row in the table of what each takes, or "" for an unknown engine.
func (e Engine) method() support.Method {
	switch e {
	case Combinatorial:
		return support.CombinatorialEngine
	case LP:
		return support.LPEngine
	case Compact:
		return support.CompactEngine
	case Search:
		return support.SearchEngine
	default:
		return ""
	}
}

func defaultEngine(m *market.Market) Engine {
	if support.Takes(support.CombinatorialEngine, m) {
		return Combinatorial
	}
	return Search
}

func (o Options) defaultObjective(m *market.Market) Objective {
	switch {
	case m.HasWeights() || o.Minimize:
		return Weight
	case m.Laminar():
		return ApplicantOptimal
	default:
		return Any
	}
}

func (o Options) checkNames() error {
	if o.Engine.method() == "" {
		return market.Unsupportedf("unknown engine %q: choose auto, combinatorial, lp, compact or search", o.Engine)
	}
	objectives := []Objective{
		Weight, ApplicantOptimal, InstituteOptimal, Egalitarian, MinRegret, RankMaximal, Generous, SexEqual, Any,
	}
	if !slices.Contains(objectives, o.Objective) {
		return market.Unsupportedf("unknown objective %q: choose one of %v", o.Objective, objectives)
	}
	return o.Solver.Validate()
}

func (o Options) checkObjective(m *market.Market) error {
	// Those that are minimised by nature accept the request too.
	minimisable := []Objective{Weight, Egalitarian, MinRegret, SexEqual}
	if o.Minimize && !slices.Contains(minimisable, o.Objective) {
		return market.Unsupportedf("objective %s cannot be minimised; weight can", o.Objective)
	}
	linear := o.Objective.weight(m, false) != nil
	if crossing := m.RequireLaminar(); crossing != nil {
		const instead = "with crossing classes the objectives are weight, egalitarian and any"
		if o.Objective == ApplicantOptimal || o.Objective == InstituteOptimal {
			return market.Unsupportedf("an %s stable matching need not exist, as %v; %s", o.Objective, crossing, instead)
		}
		if !linear {
			return market.Unsupportedf("objective %s needs nested classes, but %v; %s", o.Objective, crossing, instead)
		}
	}
	if !linear && o.Engine != Combinatorial {
		return market.Unsupportedf("engine %s cannot take objective %s; engine combinatorial can", o.Engine, o.Objective)
	}
	return nil
}
