package experiments

import (
	"slices"

	"github.com/csm-toolkit/csm/generate"
)

// A sample is the trials of one setting, or of several that were pooled. It is never empty.
type sample struct {
	setting generate.Params // if several were pooled, the first
	trials  []trial
}

// bySetting returns a sample for each setting that has trials, in the order of the settings.
func (s study) bySetting(trials []trial) []sample {
	samples := make([]sample, len(s.settings))
	for k, setting := range s.settings {
		samples[k].setting = setting
	}
	for _, t := range trials {
		k := s.settingOf(t.number)
		samples[k].trials = append(samples[k].trials, t)
	}
	return slices.DeleteFunc(samples, func(s sample) bool { return len(s.trials) == 0 })
}

// pool joins the samples whose settings have the same key, in the order of first appearance.
func pool[K comparable](samples []sample, key func(generate.Params) K) []sample {
	var pools []sample
	for _, s := range samples {
		k := slices.IndexFunc(pools, func(p sample) bool { return key(p.setting) == key(s.setting) })
		if k < 0 {
			pools = append(pools, s)
			continue
		}
		pools[k].trials = slices.Concat(pools[k].trials, s.trials)
	}
	return pools
}

// poolAll joins all the samples into one.
func poolAll(samples []sample) sample {
	all := sample{setting: samples[0].setting}
	for _, s := range samples {
		all.trials = append(all.trials, s.trials...)
	}
	return all
}

// column returns one measure of every trial, given its index among the study's measures.
func (s sample) column(measure int) []float64 {
	values := make([]float64, len(s.trials))
	for k, t := range s.trials {
		values[k] = t.values[measure]
	}
	return values
}
