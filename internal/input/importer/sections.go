package importer

// GraphMatching writes four sections, in which the ends of lines mean nothing:
//
//	@PartitionA        x (2), y ;             @End
//	@PartitionB        h (1, 2), k ;          @End
//	@PreferenceListsA  x : (h, k) ; y : h ;   @End
//	@PreferenceListsB  h : y, x ;             @End
//
// Partition A is the applicants. In a partition, brackets hold an upper quota,
// or a lower and an upper one; in a list, they mark a tie.

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// The keywords that open the sections, in lower case.
const (
	partitionA = "@partitiona"
	partitionB = "@partitionb"
	listsA     = "@preferencelistsa"
	listsB     = "@preferencelistsb"
)

// sectionNames lists them for messages.
const sectionNames = "@PartitionA, @PartitionB, @PreferenceListsA and @PreferenceListsB"

func isKeyword(c sheet.Cell) bool { return strings.HasPrefix(c.Text, "@") }

// readSections reads the format of GraphMatching.
func (p textParser) readSections(lines []sheet.Row) {
	sections, ok := p.splitSections(slices.Concat(lines...))
	if !ok {
		return
	}

	p.readPartition(sections[partitionA], p.applicants, func(name sheet.Cell, lower, upper int) {
		if lower > 0 {
			p.failf(p.file, name, "%q has a lower quota, and only partition B, the institutes, can have them",
				name.Text)
		}
		applicant := market.ApplicantSpec{Name: canonical(name.Text), Capacity: upper}
		p.spec.Applicants = append(p.spec.Applicants, applicant)
	})
	p.readPartition(sections[partitionB], p.institutes, func(name sheet.Cell, lower, upper int) {
		institute := market.InstituteSpec{Name: canonical(name.Text), Min: lower, Capacity: upper}
		p.spec.Institutes = append(p.spec.Institutes, institute)
	})

	p.readPreferenceLists(sections[listsA], p.applicants, func(a int, list sheet.Row) {
		applicant := &p.spec.Applicants[a]
		applicant.Prefs, applicant.Tied = readTextList[market.Institute](p, list, p.institutes)
	})
	p.readPreferenceLists(sections[listsB], p.institutes, func(i int, list sheet.Row) {
		institute := &p.spec.Institutes[i]
		institute.Prefs, institute.Tied = readTextList[market.Applicant](p, list, p.applicants)
	})
	p.notef("%s: the format of GraphMatching.", p.file.Name)
}

// splitSections returns the tokens of each section by its keyword, and reports
// whether all four are there. They may come in any order, and remarks may follow them.
func (p textParser) splitSections(tokens sheet.Row) (map[string]sheet.Row, bool) {
	wanted := []string{partitionA, partitionB, listsA, listsB}
	sections := map[string]sheet.Row{}
	for len(tokens) > 0 {
		opening := tokens[0]
		if len(sections) == len(wanted) && !isKeyword(opening) {
			break
		}
		keyword := strings.ToLower(opening.Text)
		_, repeated := sections[keyword]
		if repeated || !slices.Contains(wanted, keyword) {
			p.failf(p.file, opening, "unexpected %q; the sections are %s, once each", opening.Text, sectionNames)
			return nil, false
		}
		tokens = tokens[1:]
		end := slices.IndexFunc(tokens, isKeyword)
		if end < 0 || !strings.EqualFold(tokens[end].Text, "@End") {
			p.failf(p.file, opening, "the section has no @End")
			return nil, false
		}
		sections[keyword] = tokens[:end]
		tokens = tokens[end+1:]
	}
	if len(sections) < len(wanted) {
		p.refusef(p.file, "the file needs the sections %s", sectionNames)
		return nil, false
	}
	return sections, true
}

// readPartition reads "h1 (0, 2), h2 (1), h3 ;", and calls add for each agent that it defines.
func (p textParser) readPartition(tokens sheet.Row, side *names, add func(name sheet.Cell, lower, upper int)) {
	for len(tokens) > 0 {
		name := tokens[0]
		tokens = tokens[1:]
		if name.Text == "," || name.Text == ";" {
			continue
		}
		lower, upper, length, ok := p.readBracketedQuotas(tokens)
		if !ok {
			return
		}
		tokens = tokens[length:]

		switch {
		case isPunctuation(name):
			p.failf(p.file, name, "unexpected %q", name.Text)
		case lower > upper:
			p.failf(p.file, name, "the lower quota %d is above the upper, %d", lower, upper)
		default:
			declared := p.declare(name, side)
			if declared {
				add(name, lower, upper)
			}
		}
	}
}

// readBracketedQuotas reads the "(upper)" or "(lower, upper)" that the tokens
// may start with, and says how many tokens that takes. The defaults are 0 and 1.
func (p textParser) readBracketedQuotas(tokens sheet.Row) (lower, upper, length int, ok bool) {
	if len(tokens) == 0 || tokens[0].Text != "(" {
		return 0, 1, 0, true
	}
	end := indexOfToken(tokens, ")")
	switch {
	case end == 2:
		upper = p.whole(tokens[1], "a quota")
	case end == 4 && tokens[2].Text == ",":
		lower = p.whole(tokens[1], "a lower quota")
		upper = p.whole(tokens[3], "an upper quota")
	default:
		p.failf(p.file, tokens[0], "expected (upper) or (lower, upper)")
		return 0, 0, 0, false
	}
	return lower, upper, end + 1, true
}

// readPreferenceLists reads "r1 : h1, (h2, h3) ;" and so on, and calls set with each owner and the tokens of its list.
func (p textParser) readPreferenceLists(tokens sheet.Row, side *names, set func(owner int, list sheet.Row)) {
	seen := map[int]bool{}
	for len(tokens) > 0 {
		end := indexOfToken(tokens, ";")
		if end < 2 || tokens[1].Text != ":" {
			p.failf(p.file, tokens[0], "expected a name, a colon, a list and a semicolon")
			return
		}
		owner := p.resolveOnce(p.file, tokens[0], side, seen)
		if owner >= 0 {
			set(owner, tokens[2:end])
		}
		tokens = tokens[end+1:]
	}
}

func indexOfToken(tokens sheet.Row, text string) int {
	return slices.IndexFunc(tokens, func(c sheet.Cell) bool { return c.Text == text })
}
