package main

import (
	"fmt"
	"math/big"
	"strings"

	"github.com/csm-toolkit/csm"
	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// report turns the result of solve into a report. The market is nil if the time ran out while it was read.
func (c *solveCmd) report(m *market.Market, result *csm.Result) *report {
	// The short fields come first, where a reader finds them before the long lists.
	r := &report{worthKeeping: result.Matching != nil}
	r.add("status", string(result.Status))
	r.add("engine", string(result.Engine))
	r.add("objective", string(result.Objective))
	r.add("value", result.Value)
	keptTies := result.Engine == csm.Cells
	if keptTies || len(result.Objective.Parts()) > 1 {
		r.add("values", listOf(result.Values, func(value *big.Rat) *big.Rat { return value }))
	}
	if keptTies || result.Bound != nil {
		r.add("bound", result.Bound)
	}
	if keptTies {
		r.add("baseline", baselineValue(result))
	}
	if result.LP != nil {
		r.addStats(result.LP.Solver, result.LP.Stats)
	}
	if result.LP != nil || result.Engine == csm.Search {
		r.add("cross_checked", result.CrossChecked)
	}

	if result.Matching == nil {
		r.add("matching", emptyList())
		r.add("unmatched", emptyList())
	} else {
		r.showMatching(m, result.Matching)
	}
	if result.LP != nil && result.LP.Decomposition != nil {
		r.showPacking(m, result.LP.Decomposition)
		r.show(statsTable(result.LP.Solver, result.LP.Stats))
	}

	c.showStatus(r, m, result)
	if c.constraints.given() {
		c.showConstrained(r, result)
	}
	if result.Matching != nil {
		r.say("%s", describeChecks(m, result))
		c.showWhatTiesCost(r, m, result)
	}
	c.tellResult(r, result)
	return r
}

// showStatus says how the run ended, and sets the exit code to match.
func (c *solveCmd) showStatus(r *report, m *market.Market, result *csm.Result) {
	switch result.Status {
	case csm.None:
		if result.Unmet != nil {
			r.showUnmet(result.Unmet)
		} else {
			r.showNone(m, result.Shortfalls)
		}
	case csm.Optimal:
		value := ""
		if valueSaysSomething(m, result.Objective) {
			value = ": " + c.describeValue(result)
		}
		r.say("Status optimal for objective %s, by engine %s%s.", result.Objective, result.Engine, value)
	case csm.Unproved:
		r.say("Status unproved for objective %s, by engine %s: %s.",
			result.Objective, result.Engine, c.describeValue(result))
		r.say("%s A longer --time-limit may find a better one, and --prove seeks a proof.", describeGap(result))
	case csm.Limit:
		r.exit = exitUndecided
		c.showLimit(r, m, result)
	}
}

func (c *solveCmd) showLimit(r *report, m *market.Market, result *csm.Result) {
	why := c.app.whyStopped()
	switch {
	case result.Matching != nil && result.LP != nil:
		r.say("Status limit: %s before engine %s had finished, after %s on %s.", why, result.Engine,
			count(result.LP.Rounds, "round", "rounds"), count(result.LP.Variables, "variable", "variables"))
		r.say("This is the optimum of engine combinatorial, which the LP has not confirmed: %s.",
			c.describeValue(result))
	case result.Matching != nil:
		r.say("Status limit: %s, and this matching may not be the best; %s.", why, c.describeValue(result))
	case result.Engine == csm.Cells && !c.opts.Prove && m != nil:
		r.say("Status limit: undecided, as the search found no stable matching and ruled none out; " +
			"--prove goes on until it knows.")
	case result.Engine == csm.Auto:
		r.say("Status limit: undecided, as %s before there was an answer.", why)
	default:
		r.say("Status limit: undecided, as %s before engine %s had an answer.", why, result.Engine)
	}
	switch {
	case result.Bound == nil:
	case result.Engine != csm.Cells:
		r.say("No stable matching does better than %s.", decimal.String(result.Bound))
	case result.Matching != nil:
		r.say("%s", describeGap(result))
	}
}

// describeGap says how far an unproved matching may be from the best.
func describeGap(result *csm.Result) string {
	gap := new(big.Rat).Sub(result.Bound, result.Value)
	if gap.Sign() == 0 {
		return fmt.Sprintf("No stable matching does better on %s, but one may on what follows.", result.Objective.Parts()[0])
	}
	return fmt.Sprintf("No stable matching does better than %s, which is %s away.",
		decimal.String(result.Bound), decimal.String(gap.Abs(gap)))
}

func baselineValue(result *csm.Result) *big.Rat {
	if result.Baseline == nil {
		return nil
	}
	return result.Baseline.Value
}

// showWhatTiesCost compares a matching with that of the ties as written or, if
// those were broken and someone is left out, says that they can be kept.
func (c *solveCmd) showWhatTiesCost(r *report, m *market.Market, result *csm.Result) {
	unplaced := len(m.Unmatched(result.Matching))
	if !m.KeepsTies() {
		if unplaced > 0 && m.TiesBroken() > 0 && support.Takes(support.CellsEngine, m) {
			r.say("Breaking ties can leave people unplaced; --ties keep searches the lists as they were given.")
		}
		return
	}
	if result.Baseline == nil {
		r.say("With the ties broken as written there is no stable matching.")
		return
	}
	placed := "as many applicants as"
	switch gained := len(m.Unmatched(result.Baseline.Matching)) - unplaced; {
	case gained > 0:
		placed = count(gained, "more applicant", "more applicants") + " than"
	case gained < 0:
		placed = count(-gained, "applicant", "applicants") + " fewer than"
	}
	r.say("This places %s the ties broken as written, whose best has %s %s.",
		placed, meaning(result.Objective.Parts()[0], c.opts.Minimize), decimal.String(result.Baseline.Value))
}

// describeValue gives each value with its meaning, as "size 5, sum of ranks 12".
func (c *solveCmd) describeValue(result *csm.Result) string {
	var phrases []string
	for k, part := range result.Objective.Parts() {
		phrases = append(phrases, meaning(part, c.opts.Minimize)+" "+decimal.String(result.Values[k]))
	}
	return strings.Join(phrases, ", ")
}

// valueSaysSomething is false for a lone objective whose value is the total weight, in a market without weights.
func valueSaysSomething(m *market.Market, objective csm.Objective) bool {
	isList := len(objective.Parts()) > 1
	return m.HasWeights() || isList || meaning(objective, false) != totalWeight
}

// totalWeight is the value of every objective that has no number of its own.
const totalWeight = "total weight"

// meaning says what the value of a single objective is.
func meaning(objective csm.Objective, minimize bool) string {
	switch {
	case objective == csm.Egalitarian:
		return "sum of ranks"
	case objective == csm.MinRegret:
		return "worst rank"
	case objective == csm.SexEqual:
		return "difference between the sides' sums of ranks"
	case objective == csm.MaxSize:
		return "size"
	case objective == csm.ApplicantRanks:
		return "sum of the applicants' ranks"
	case objective == csm.Weight && minimize:
		return "minimised total weight"
	default:
		return totalWeight
	}
}

// describeChecks says which checks the result's matching has passed.
func describeChecks(m *market.Market, result *csm.Result) string {
	switch {
	case result.LP != nil && result.CrossChecked:
		return "Cross-checked: the matching is stable, and meets both the LP's value and the combinatorial optimum."
	case result.CrossChecked:
		return "Cross-checked: the matching is stable, and the combinatorial engine agrees."
	}
	return "Checked: the matching is " + stableWord(m) + "."
}
