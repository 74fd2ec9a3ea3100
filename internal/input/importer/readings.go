package importer

// Some formats look alike. The institute's line "1 2 3 1" has a capacity of 2
// and the list 3, 1 in one, and the list 2, 3, 1 in another. So a file is read
// in each format that its first lines allow, and the readings are compared.
//
// A reading is sound if it has no fault, such as an unknown name, a repeated
// entry or a wrong count. It is exact if, besides, each listing is returned by
// the other side. To mistake a capacity for a choice, or a choice for a
// capacity, adds or loses a listing on one side only, at every institute. So:
//
//  1. If one reading is exact, it is taken.
//  2. If none is, and only one is sound, that is taken. A format without
//     capacities is not, where the file may be one with capacities and a slip.
//  3. Otherwise the import stops, and shows the readings.
//
// At most three formats fit the first lines, and each reading takes linear time.

import (
	"context"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// A reading is what one format makes of a file.
type reading struct {
	format          Format
	spec            *market.Spec // nil unless it is sound
	notes, warnings []string
	unreturned      int // how many listings the other side does not return
	err             error
	faults          int
}

func (r reading) sound() bool { return r.err == nil }

func (r reading) exact() bool { return r.sound() && r.unreturned == 0 }

// A textFile is a file that has been cut into tokens.
type textFile struct {
	name        string
	lines       []sheet.Row
	formatGiven bool
}

// readAs keeps its warnings back, as the reading may not be the one that is taken.
func (f textFile) readAs(ctx context.Context, from Format) reading {
	r := reading{format: from}
	warn := func(message string) { r.warnings = append(r.warnings, message) }
	p := textParser{
		importer:    newImporter(ctx, Tables{}, Options{Warn: warn}),
		file:        &sheet.Sheet{Name: f.name},
		format:      from,
		formatGiven: f.formatGiven,
	}
	switch {
	case from == GraphMatching:
		p.readSections(f.lines)
	case announcesThreeSides(f.lines[0]) && (from == Algmatch || from == MatchingProblems):
		p.readThreeSided(f.lines)
	default:
		p.readNumbered(f.lines)
	}
	if !p.hasFaults() {
		p.notef("%s: %s.", f.name, firstList(&p.spec))
	}
	r.faults = p.numFaults()
	r.spec, r.notes, r.err = p.finish()
	if r.err == nil {
		r.unreturned, r.err = countUnreturned(f.name, r.spec)
	}
	return r
}

// countUnreturned fails for a market without pairs, which no file is written to describe.
func countUnreturned(file string, spec *market.Spec) (int, error) {
	m, err := market.New(spec, market.Options{})
	if err != nil {
		return 0, err
	}
	if m.NumPairs() == 0 {
		return 0, sheet.Locate(file, errNoPairs)
	}
	return m.Dropped(), nil
}

// readAsAny returns the one reading that accounts for the file. If there is none, the result has an error.
func (f textFile) readAsAny(ctx context.Context) reading {
	formats := likelyFormats(f.lines)
	if formats == nil {
		return reading{err: sheet.Locate(f.name, errUnknownFormat)}
	}
	var readings, sound, exact []reading
	for _, from := range formats {
		r := f.readAs(ctx, from)
		if err := ctx.Err(); err != nil {
			return reading{err: err}
		}
		// Colons speak for matchingproblems, and only an exact reading can speak against them.
		overruled := formats[0] == MatchingProblems && from != MatchingProblems && !r.exact()
		if overruled || slices.ContainsFunc(sound, r.sameMarket) {
			continue
		}
		readings = append(readings, r)
		if r.sound() {
			sound = append(sound, r)
		}
		if r.exact() {
			exact = append(exact, r)
		}
	}

	switch {
	case len(exact) == 1:
		return f.mentionRivals(exact[0], sound)
	case len(sound) == 1 && sound[0].format == formats[0]:
		return sound[0]
	case len(sound) == 0:
		return f.nearestMiss(readings)
	}
	return reading{err: f.doubt(readings)}
}

func (r reading) sameMarket(other reading) bool {
	return r.sound() && reflect.DeepEqual(r.spec, other.spec)
}

// mentionRivals tells of the sound readings that lost. It warns if one of them is in a more usual format.
func (f textFile) mentionRivals(taken reading, sound []reading) reading {
	moreUsual := true
	for _, rival := range sound {
		if rival.format == taken.format {
			moreUsual = false
			continue
		}
		remark := fmt.Sprintf("%s: read as --from %s, in which every listing is returned; with --from %s, %s",
			f.name, taken.format, rival.format, rival.describe())
		if moreUsual {
			taken.warnings = append(taken.warnings, remark)
		} else {
			taken.notes = append(taken.notes, remark+".")
		}
	}
	return taken
}

// nearestMiss returns the reading with the fewest faults, which are then most likely the real ones.
func (f textFile) nearestMiss(readings []reading) reading {
	nearest := slices.MinFunc(readings, func(a, b reading) int { return a.faults - b.faults })
	var others []string
	for _, r := range readings {
		if r.format != nearest.format && r.err.Error() != nearest.err.Error() {
			others = append(others, "--from "+string(r.format))
		}
	}
	if others != nil {
		nearest.err = fmt.Errorf("%w\nthat is with --from %s; the file does not fit %s either",
			nearest.err, nearest.format, strings.Join(others, " or "))
	}
	return nearest
}

// doubt returns the error that shows each reading with its flag.
func (f textFile) doubt(readings []reading) error {
	var choices strings.Builder
	for _, r := range readings {
		fmt.Fprintf(&choices, "\n  --from %s: %s", r.format, r.describe())
	}
	return &format.Error{
		File: f.name,
		Err:  fmt.Errorf("the file does not show which format it is in; say one of these:%s", choices.String()),
	}
}

// describe shows a reading by its first institute, as it is the institutes' lines that the formats read differently.
func (r reading) describe() string {
	if !r.sound() {
		firstFault, _, _ := strings.Cut(r.err.Error(), "\n")
		return "fails at " + firstFault
	}
	first := r.spec.Institutes[0]
	list := shownList(first.Prefs, first.Tied, func(a market.Applicant) string { return r.spec.Applicants[a].Name })
	return fmt.Sprintf("institute %q has capacity %d and lists %s; %d listing(s) are not returned",
		first.Name, first.Capacity, list, r.unreturned)
}

// firstList shows how the first applicant's list was understood.
func firstList(spec *market.Spec) string {
	if len(spec.Applicants) == 0 {
		return "there is no applicant"
	}
	first := spec.Applicants[0]
	list := shownList(first.Prefs, first.Tied, func(i market.Institute) string { return spec.Institutes[i].Name })
	return fmt.Sprintf("the first applicant, %q, lists %s", first.Name, list)
}

// shownList writes the start of a list as "a > b = c".
func shownList[T ~int32](prefs []T, tied []bool, name func(T) string) string {
	// This many are enough to know a list by, and fit on a line.
	const maxShown = 8
	if len(prefs) == 0 {
		return "nobody"
	}
	var text strings.Builder
	for position, agent := range prefs[:min(len(prefs), maxShown)] {
		switch {
		case position < len(tied) && tied[position]:
			text.WriteString(" = ")
		case position > 0:
			text.WriteString(" > ")
		}
		text.WriteString(name(agent))
	}
	if len(prefs) > maxShown {
		fmt.Fprintf(&text, " and %d more", len(prefs)-maxShown)
	}
	return text.String()
}
