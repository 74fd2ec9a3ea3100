package experiments

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/market"
)

// A sample is the trials of one setting. It is never empty.
type sample struct {
	setting generate.Params
	quotas  []int // the max of a class at each level: of a half, then of a quarter
	trials  []trial
}

// bySetting returns a sample for each setting that has trials, in the order of the settings.
func (s study) bySetting(trials []trial) ([]sample, error) {
	samples := make([]sample, len(s.settings))
	for k, setting := range s.settings {
		quotas, err := quotasOf(setting)
		if err != nil {
			return nil, err
		}
		samples[k] = sample{setting: setting, quotas: quotas}
	}
	for _, t := range trials {
		k := s.settingOf(t.number)
		samples[k].trials = append(samples[k].trials, t)
	}
	return slices.DeleteFunc(samples, func(s sample) bool { return len(s.trials) == 0 }), nil
}

// quotasOf reads the quotas from a market of the setting, as rounding keeps a slack from telling them.
// They do not depend on the seed, and in a study all institutes have the same.
func quotasOf(setting generate.Params) ([]int, error) {
	spec, err := generate.Spec(setting)
	if err != nil {
		return nil, err
	}
	// An institute with few applicants may lack the lower levels.
	fullest := slices.MaxFunc(spec.Institutes, func(a, b market.InstituteSpec) int {
		return cmp.Compare(len(a.Prefs), len(b.Prefs))
	})
	// The generator lists a half, then its first quarter, and so on down.
	var quotas []int
	for _, class := range fullest.Classes[:setting.Depth] {
		quotas = append(quotas, class.Max)
	}
	return quotas, nil
}

// seatsOf returns the seats of one institute. In a study the applicants divide evenly among the institutes.
func seatsOf(setting generate.Params) int { return setting.Applicants / setting.Institutes }

// quotasUsed returns the quotas for a table, such as "10 and 7".
func (s sample) quotasUsed() string {
	if len(s.quotas) == 0 {
		return "none"
	}
	var words []string
	for _, quota := range s.quotas {
		words = append(words, strconv.Itoa(quota))
	}
	return strings.Join(words, " and ")
}

// column returns one measure of every trial, given its index among the study's measures.
func (s sample) column(measure int) []float64 { return columnOf(s.trials, measure) }

func columnOf(trials []trial, measure int) []float64 {
	values := make([]float64, len(trials))
	for k, t := range trials {
		values[k] = t.values[measure]
	}
	return values
}

// allTrials returns the trials of all the samples.
func allTrials(samples []sample) []trial {
	var trials []trial
	for _, s := range samples {
		trials = append(trials, s.trials...)
	}
	return trials
}
