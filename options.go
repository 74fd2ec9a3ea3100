package csm

import (
	"slices"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/lp"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/side"
)

// An Engine is a method of solving.
type Engine string

// The engines.
const (
	Auto          Engine = "auto"          // Cells if ties are kept, Search if classes cross, and otherwise Combinatorial
	Combinatorial Engine = "combinatorial" // deferred acceptance, rotations and a minimum cut
	LP            Engine = "lp"            // the paper's LP by cutting planes; no lower bounds
	Compact       Engine = "compact"       // the LP over rotations
	Search        Engine = "search"        // CP-SAT; the only one for crossing classes
	Cells         Engine = "cells"         // a walk over flows, and CP-SAT for proofs; the only one for kept ties
)

// Options steer [Solve] and [SolveLottery]. The zero value picks the engine and the objective from the market.
type Options struct {
	Engine    Engine
	Objective Objective
	Minimize  bool // asks for the least weight in place of the greatest

	// Constraints are side constraints that the answer must meet. They need nested
	// classes and strict lists, and for Solve the engine Combinatorial.
	Constraints []side.Constraint

	Solver     lp.SolverName // for LP and Compact
	NoPresolve bool          // see [lp.Options]
	Plain      bool          // see [lp.Options]

	// These steer the engine Cells. By default it does a fixed amount of work,
	// so that Seed decides its answer on any machine.
	Seed        uint64
	UseDeadline bool // search until the context's deadline, unless a proof comes first
	Prove       bool // go on with CP-SAT until there is a proof, or the context ends

	// Progress, if set, receives a line on the state of a long run, on the calling goroutine.
	Progress func(status string)
	// Interim, if set, receives on the calling goroutine what [Solve] would return if its
	// deadline came at that moment, from time to time once a long run has a matching.
	// That has passed its check. The run never changes a Result that it has handed out.
	Interim func(*Result)
}

// resolve fills in the defaults, and refuses what the engine cannot do.
func (o Options) resolve(m *market.Market) (Options, error) {
	if err := support.Require(support.Solve, m); err != nil {
		return o, err
	}
	if len(o.Constraints) > 0 {
		if err := support.Require(support.Constraints, m); err != nil {
			return o, err
		}
	}
	if o.Engine == "" || o.Engine == Auto {
		o.Engine = defaultEngine(m)
	}
	if o.Objective == "" {
		o.Objective = o.defaultObjective(m)
	}
	if o.Objective == Egalitarian && m.KeepsTies() {
		// Sizes differ, and fewer pairs would have a smaller sum of ranks.
		o.Objective = MaxSize + "," + Egalitarian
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
	if err := o.checkConstraints(); err != nil {
		return o, err
	}
	return o, o.checkObjective(m)
}

func (o Options) checkConstraints() error {
	switch {
	case len(o.Constraints) == 0:
		return nil
	case o.Engine != Combinatorial:
		return market.Unsupportedf("engine %s finds no single matching under constraints; engine combinatorial does, "+
			"and the command lottery takes the engines lp and compact", o.Engine)
	case !o.Objective.linear():
		return market.Unsupportedf("objective %s cannot take constraints; %s can", o.Objective, summedObjectives)
	}
	return nil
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
	case Cells:
		return support.CellsEngine
	default:
		return ""
	}
}

func defaultEngine(m *market.Market) Engine {
	for _, engine := range []Engine{Combinatorial, Cells} {
		if support.Takes(engine.method(), m) {
			return engine
		}
	}
	return Search
}

func (o Options) defaultObjective(m *market.Market) Objective {
	switch {
	case m.HasWeights() || o.Minimize:
		return Weight
	case m.KeepsTies():
		return MaxSize + "," + ApplicantRanks
	case len(o.Constraints) > 0:
		return ApplicantRanks
	case m.Laminar():
		return ApplicantOptimal
	default:
		return Any
	}
}

func (o Options) checkNames() error {
	if o.Engine.method() == "" {
		return market.Unsupportedf(
			"unknown engine %q: choose auto, combinatorial, lp, compact, search or cells", o.Engine)
	}
	objectives := []Objective{
		Weight, ApplicantOptimal, InstituteOptimal, Egalitarian, MinRegret, RankMaximal, Generous, SexEqual, Any,
		MaxSize, ApplicantRanks,
	}
	for _, part := range o.Objective.Parts() {
		if !slices.Contains(objectives, part) {
			return market.Unsupportedf("unknown objective %q: choose one of %v", part, objectives)
		}
		if o.Objective.isList() && (part == Any || !part.linear()) {
			return market.Unsupportedf("objective %s cannot be part of a list; %s can", part, summedObjectives)
		}
	}
	return o.Solver.Validate()
}

// summedObjectives are those that every engine takes.
const summedObjectives = "weight, egalitarian, max-size and applicant-ranks"

func (o Options) checkObjective(m *market.Market) error {
	// Those that are minimised by nature accept the request too.
	minimisable := func(part Objective) bool { return part.only(Weight, Egalitarian, MinRegret, SexEqual, ApplicantRanks) }
	if o.Minimize && !slices.ContainsFunc(o.Objective.Parts(), minimisable) {
		return market.Unsupportedf("objective %s cannot be minimised; weight can", o.Objective)
	}
	for _, part := range o.Objective.Parts() {
		if err := o.checkPart(m, part); err != nil {
			return err
		}
	}
	return nil
}

func (o Options) checkPart(m *market.Market, part Objective) error {
	if part.only(Weight, Egalitarian, MaxSize, ApplicantRanks, Any) {
		return nil
	}
	if m.KeepsTies() {
		return market.Unsupportedf(
			"objective %s needs strict lists, which --ties order gives; with ties kept the objectives are any, %s",
			part, summedObjectives)
	}
	if crossing := m.RequireLaminar(); crossing != nil {
		const instead = "with crossing classes the objectives are max-size, applicant-ranks, weight, egalitarian and any"
		if part.linear() {
			return market.Unsupportedf("an %s stable matching need not exist, as %v; %s", part, crossing, instead)
		}
		return market.Unsupportedf("objective %s needs nested classes, but %v; %s", part, crossing, instead)
	}
	if o.Engine == Cells || !part.linear() && o.Engine != Combinatorial {
		return market.Unsupportedf("engine %s cannot take objective %s; engine combinatorial can", o.Engine, part)
	}
	return nil
}
