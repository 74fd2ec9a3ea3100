package experiments

import (
	"slices"

	"github.com/csm-toolkit/csm/generate"
)

// A series is settings along which one factor varies while the others are fixed.
type series struct {
	name     string // of its table
	title    string
	xLabel   string
	settings []generate.Params
	x        func(sample) float64
}

// pick returns the samples of the series, in the order of its settings.
func (along series) pick(samples []sample) []sample {
	var picked []sample
	for _, setting := range along.settings {
		k := slices.IndexFunc(samples, func(s sample) bool { return s.setting == setting })
		if k >= 0 {
			picked = append(picked, samples[k])
		}
	}
	return picked
}

// named returns the series under another name and title, for a study that varies one factor from two settings.
func (along series) named(name, title string) series {
	along.name = name
	along.title = title
	return along
}

// settingsOf returns the settings of all the series. One that several of them share comes once.
func settingsOf(all []series) []generate.Params {
	var settings []generate.Params
	for _, along := range all {
		for _, setting := range along.settings {
			if !slices.Contains(settings, setting) {
				settings = append(settings, setting)
			}
		}
	}
	return settings
}

// vary returns a copy of start for each level of a factor, which set puts into the copy.
func vary[T any](start generate.Params, levels []T, set func(*generate.Params, T)) []generate.Params {
	var settings []generate.Params
	for _, level := range levels {
		setting := start
		set(&setting, level)
		settings = append(settings, setting)
	}
	return settings
}

// byQuota varies the slack. Its axis has the quotas that come of it, as rounding makes those move in steps.
func byQuota(start generate.Params, slacks ...float64) series {
	return series{
		name:     "by-quota",
		title:    "By quota",
		xLabel:   "quota of a half",
		settings: vary(start, slacks, func(p *generate.Params, slack float64) { p.Slack = slack }),
		x:        func(s sample) float64 { return float64(s.quotas[0]) },
	}
}

// byInstitutes grows the market by adding institutes, each with its applicants, so that seats and quotas stay.
func byInstitutes(start generate.Params, counts ...int) series {
	return series{
		name:   "by-institutes",
		title:  "By institutes",
		xLabel: "institutes",
		settings: vary(start, counts, func(p *generate.Params, institutes int) {
			p.Applicants = institutes * seatsOf(start)
			p.Institutes = institutes
		}),
		x: func(s sample) float64 { return float64(s.setting.Institutes) },
	}
}

// bySeats grows the market by giving each institute more seats, and an applicant for each. Quotas
// grow with the seats, so the counts must be ones at which rounding leaves them the same share.
func bySeats(start generate.Params, counts ...int) series {
	return series{
		name:     "by-seats",
		title:    "By seats",
		xLabel:   "seats of an institute",
		settings: vary(start, counts, func(p *generate.Params, seats int) { p.Applicants = seats * p.Institutes }),
		x:        func(s sample) float64 { return float64(seatsOf(s.setting)) },
	}
}

func byDepth(start generate.Params, depths ...int) series {
	return series{
		name:     "by-depth",
		title:    "By depth",
		xLabel:   "levels of classes",
		settings: vary(start, depths, func(p *generate.Params, depth int) { p.Depth = depth }),
		x:        func(s sample) float64 { return float64(s.setting.Depth) },
	}
}

func byListLength(start generate.Params, lengths ...int) series {
	return series{
		name:     "by-list-length",
		title:    "By list length",
		xLabel:   "institutes on an applicant's list",
		settings: vary(start, lengths, func(p *generate.Params, length int) { p.ListLength = length }),
		x:        func(s sample) float64 { return float64(s.setting.ListLength) },
	}
}

// byFamily goes from preferences that agree to preferences that conflict.
func byFamily(start generate.Params) series {
	families := []generate.Family{generate.Correlated, generate.Uniform, generate.Opposed}
	return series{
		name:     "by-family",
		title:    "By family",
		xLabel:   "1 correlated, 2 uniform, 3 opposed",
		settings: vary(start, families, func(p *generate.Params, family generate.Family) { p.Family = family }),
		x:        func(s sample) float64 { return float64(1 + slices.Index(families, s.setting.Family)) },
	}
}
