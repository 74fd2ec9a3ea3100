package importer

// A PrefLib file comes as a table of lists whose cells hold the alternatives'
// numbers. The capacities may know the alternatives by those, or by their names.

import (
	"cmp"
	"context"
	"slices"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// fromPrefLib imports a PrefLib file that comes without other tables. Each alternative has one seat by default.
func fromPrefLib(ctx context.Context, s *sheet.Sheet, opts Options) (*market.Spec, []string, error) {
	opts.Capacity = cmp.Or(opts.Capacity, "1")
	return FromTables(ctx, Tables{ApplicantPrefs: s}, opts)
}

// alternativesAsInstitutes returns all the alternatives of a PrefLib file, for a market without a table of capacities.
func (im *importer) alternativesAsInstitutes(s *sheet.Sheet) []sheet.Cell {
	institutes, by := nameAlternatives(s)
	im.notef("%s: the voters are the applicants, numbered from 1, and the alternatives go by %s.", s.Name, by)
	var names []sheet.Cell
	for _, name := range institutes {
		names = append(names, sheet.Cell{Text: name})
	}
	return names
}

// nameAlternatives makes a PrefLib file a plain table of lists, and returns its institutes. They
// go by name if each has one of its own, and otherwise by number; by says which.
func nameAlternatives(s *sheet.Sheet) (institutes []string, by string) {
	alternatives := s.Alternatives
	s.Alternatives = nil
	distinct := newNames("alternative")
	var numbers []string
	for _, alternative := range alternatives {
		numbers = append(numbers, alternative.Number)
		if alternative.Name != "" {
			distinct.define(canonical(alternative.Name))
		}
	}
	if len(distinct.list) < len(alternatives) {
		return numbers, "number"
	}
	writeNames(s, alternatives)
	return distinct.list, "name"
}

// writeNames puts the alternatives' names, where they have any, in the stead of their numbers.
func writeNames(s *sheet.Sheet, alternatives []sheet.Alternative) {
	nameOf := map[string]string{}
	for _, alternative := range alternatives {
		nameOf[alternative.Number] = alternative.Name
	}
	for _, row := range s.Rows {
		for k := 1; k < len(row); k++ {
			if name := nameOf[row[k].Text]; name != "" {
				row[k].Text = name
			}
		}
	}
}

// settleAlternatives has the lists of a PrefLib file call the institutes what the
// capacities do. It must run after those are read, and does nothing to other tables.
func (im *importer) settleAlternatives() {
	im.refuseMisplacedPrefLib()
	s := im.tables.ApplicantPrefs
	if s.Alternatives == nil {
		return
	}

	listed := listedAlternatives(s)
	var byNumber, byName int
	differ := false
	for _, alternative := range listed {
		numbered, _ := im.institutes.find(alternative.Number)
		named, _ := im.institutes.find(alternative.Name)
		if numbered >= 0 {
			byNumber++
		}
		if named >= 0 {
			byName++
		}
		differ = differ || named != numbered
	}

	// If neither way finds all, the better one is taken, so that the faults name the few that are missing.
	switch {
	case byName > byNumber:
		im.refuseSharedNames(s, listed)
		writeNames(s, listed)
		im.notef("%s: the voters are numbered from 1, and the alternatives go by name.", s.Name)
	case differ && byName == len(listed):
		im.refusef(s, "the alternatives' names are numbers too, and the capacities could mean either; "+
			"write the names with a letter in this file, and in the capacities too if those mean the names")
	default:
		im.notef("%s: the voters are numbered from 1, and the alternatives go by number.", s.Name)
	}
}

// refuseMisplacedPrefLib keeps such files to the applicants' side, as no other table can do without names for its rows.
func (im *importer) refuseMisplacedPrefLib() {
	t := im.tables
	others := []*sheet.Sheet{
		t.InstitutePrefs, t.Capacities, t.Attributes, t.Quotas, t.Weights, t.GroupCapacities, t.GroupPrefs,
	}
	for _, s := range others {
		if s != nil && s.Alternatives != nil {
			im.refusef(s, "the voters of a PrefLib file have no names, so it can only be --applicant-prefs")
		}
	}
}

// listedAlternatives returns those that some voter lists. The capacities need not have the others.
func listedAlternatives(s *sheet.Sheet) []sheet.Alternative {
	listed := map[string]bool{}
	for _, row := range s.Rows {
		for _, c := range row[1:] {
			listed[c.Text] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(s.Alternatives), func(a sheet.Alternative) bool { return !listed[a.Number] })
}

// refuseSharedNames records a fault where two alternatives would become one institute.
func (im *importer) refuseSharedNames(s *sheet.Sheet, alternatives []sheet.Alternative) {
	numberOf := map[int]string{}
	for _, alternative := range alternatives {
		id, _ := im.institutes.find(alternative.Name)
		earlier, taken := numberOf[id]
		switch {
		case alternative.Name == "":
			im.refusef(s, "alternative %s has no name; let the capacities go by number", alternative.Number)
		case id >= 0 && taken:
			im.refusef(s, "alternatives %s and %s are both called %q; let the capacities go by number",
				earlier, alternative.Number, alternative.Name)
		}
		numberOf[id] = alternative.Number
	}
}
