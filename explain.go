package csm

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/csm-toolkit/csm/internal/support"
	"github.com/csm-toolkit/csm/market"
)

// ExplainOptions steer [Explain] and [ExplainIntake].
type ExplainOptions struct {
	// Matching is the one to explain. If it is nil, the market is solved with Solve.
	Matching market.Matching
	Solve    Options
	// Spec, if set, is what the market was built from. The explanation then also
	// covers the institutes that do not list the applicant, and says where a tie-break decided.
	Spec *market.Spec
	// Lowered is what [SoftenLowerBounds] did to the market. [ExplainIntake] then explains the mins as written.
	Lowered []Lowering
	// Interim, if set, receives on the calling goroutine what [Explain] would return if its
	// deadline came at that moment, from time to time once it has a matching.
	Interim func(*Explanation)
}

// An Explanation says why an applicant did not get each place that they prefer,
// or why an institute or a group did not get each applicant that it wanted.
type Explanation struct {
	// Result is that of solving the market. It is nil if a matching was given.
	Result *Result
	// Matching is the one explained. It is nil if solving gave none, and then so is all that follows.
	Matching market.Matching
	Verdict  market.Verdict // on Matching
	Places   []market.Pair  // the applicant's, best first
	Refusals []Refusal      // down the applicant's list
	Intake   *Intake        // set by [ExplainIntake], in place of those two
	// Undecided, if set, is the error that left some of the Refusals without their
	// Attainable. Where ties are kept, a brief search can also leave some so without an error.
	Undecided error
}

// Explain says why an applicant did not get each place that they prefer to
// their result, and whether any stable matching gives them that place.
//
// If ctx ends once there is a checked matching, that one is explained. The
// context's error is then in Undecided, if it left a refusal without its Attainable.
func Explain(ctx context.Context, m *market.Market, a market.Applicant, opts ExplainOptions) (*Explanation, error) {
	if err := support.Require(support.Explain, m); err != nil {
		return nil, err
	}
	if err := opts.validate(m, a); err != nil {
		return nil, err
	}
	x := &explainer{problem: &problem{m: m}, ExplainOptions: opts}
	x.addReasons = func(e *Explanation) {
		e.Places = m.Places(e.Matching, a)
		e.Refusals = refusals(m, opts.Spec, newSeating(m, e.Matching), a)
	}
	e, err := x.explainMatching(ctx)
	if err != nil || e.Matching == nil {
		return e, err
	}
	e.Undecided = x.findAttainable(ctx, e)
	return e, nil
}

func (o ExplainOptions) validate(m *market.Market, a market.Applicant) error {
	if a < 0 || int(a) >= m.NumApplicants() {
		return fmt.Errorf("the market has no applicant %d", a)
	}
	return o.validateSpec(m)
}

func (o ExplainOptions) validateSpec(m *market.Market) error {
	if o.Spec == nil {
		return nil
	}
	if len(o.Spec.Applicants) != m.NumApplicants() || len(o.Spec.Institutes) != m.NumInstitutes() {
		return errors.New("the market was not built from the Spec that is given with it")
	}
	return nil
}

// refusals goes down the applicant's list as it was written, as far as their
// last place if they are full. Where ties are broken, the strict order decides within one.
func refusals(m *market.Market, spec *market.Spec, mu *seating, a market.Applicant) []Refusal {
	willing := mu.willing
	places := m.Places(mu.Matching, a)
	placesAhead := len(places)
	hasRoom := placesAhead < m.Capacity(a)
	preferred := func(i market.Institute) bool {
		if hasRoom || placesAhead == 0 {
			return hasRoom
		}
		return !m.KeepsTies() || !tiedWithLastPlace(m, spec, places, i)
	}
	var refusals []Refusal
	for _, i := range writtenList(m, spec, a) {
		p := m.Find(a, i)
		switch {
		case p == market.NoPair:
			if preferred(i) {
				refusals = append(refusals, notListed(i))
			}
		case mu.Holds(p):
			placesAhead--
		case willing[p]:
			refusals = append(refusals, refusalOf(m, spec, mu, p))
		}
	}
	for k := range refusals {
		refusals[k].ApplicantTied = tiedWithLastPlace(m, spec, places, refusals[k].Institute)
	}
	return refusals
}

// writtenList returns the institutes that a listed, with those that were dropped if spec is given.
func writtenList(m *market.Market, spec *market.Spec, a market.Applicant) []market.Institute {
	if spec != nil {
		return spec.Applicants[a].Prefs
	}
	var list []market.Institute
	first, end := m.Choices(a)
	for p := first; p < end; p++ {
		list = append(list, m.Institute(p))
	}
	return list
}

// tiedWithLastPlace reports whether the applicant who holds some places is full, and
// wrote i in one tie with the worst of them. Without a spec, no tie is known.
func tiedWithLastPlace(m *market.Market, spec *market.Spec, places []market.Pair, i market.Institute) bool {
	if spec == nil || len(places) == 0 {
		return false
	}
	last := places[len(places)-1]
	a := m.Applicant(last)
	written := spec.Applicants[a]
	return len(places) >= m.Capacity(a) && areTied(written.Prefs, written.Tied, i, m.Institute(last))
}

// areTied reports whether a list was written with two agents in one tie.
func areTied[T comparable](prefs []T, tied []bool, x, y T) bool {
	j := slices.Index(prefs, x)
	k := slices.Index(prefs, y)
	if tied == nil || j < 0 || k < 0 {
		return false
	}
	between := tied[min(j, k)+1 : max(j, k)+1]
	return !slices.Contains(between, false)
}
