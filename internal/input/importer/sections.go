package importer

import (
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// readSections reads the format of GraphMatching. Partition A is the applicants.
func (p peerFile) readSections(lines []sheet.Row) {
	tokens := slices.Concat(lines...)
	wanted := []string{"@partitiona", "@partitionb", "@preferencelistsa", "@preferencelistsb"}
	sections := map[string]sheet.Row{}
	for len(tokens) > 0 && (len(sections) < len(wanted) || strings.HasPrefix(tokens[0].Text, "@")) {
		name := strings.ToLower(tokens[0].Text)
		end := 1 + slices.IndexFunc(tokens[1:], func(c sheet.Cell) bool { return strings.HasPrefix(c.Text, "@") })
		if _, again := sections[name]; again || !slices.Contains(wanted, name) {
			p.failf(p.file, tokens[0], "unexpected %q; the sections are @PartitionA, @PartitionB, @PreferenceListsA and @PreferenceListsB, once each", tokens[0].Text)
			return
		}
		if end == 0 || !strings.EqualFold(tokens[end].Text, "@End") {
			p.failf(p.file, tokens[0], "the section has no @End")
			return
		}
		sections[name], tokens = tokens[1:end], tokens[end+1:]
	}
	if len(sections) < len(wanted) {
		p.refusef(p.file, "the file needs the sections @PartitionA, @PartitionB, @PreferenceListsA and @PreferenceListsB")
		return
	}
	p.readPartition(sections[wanted[0]], p.applicants, func(c sheet.Cell, lower, upper int) {
		if lower > 0 {
			p.failf(p.file, c, "%q has a lower quota, and only partition B, the institutes, can have them", c.Text)
		}
		p.spec.Applicants = append(p.spec.Applicants, market.ApplicantSpec{Name: canonical(c.Text), Capacity: upper})
	})
	p.readPartition(sections[wanted[1]], p.institutes, func(c sheet.Cell, lower, upper int) {
		p.spec.Institutes = append(p.spec.Institutes, market.InstituteSpec{Name: canonical(c.Text), Min: lower, Capacity: upper})
	})
	p.readStatements(sections[wanted[2]], p.applicants, func(a int, list sheet.Row) {
		p.spec.Applicants[a].Prefs, p.spec.Applicants[a].Tied = peerList[market.Institute](p, list, p.institutes)
	})
	p.readStatements(sections[wanted[3]], p.institutes, func(i int, list sheet.Row) {
		p.spec.Institutes[i].Prefs, p.spec.Institutes[i].Tied = peerList[market.Applicant](p, list, p.applicants)
	})
	p.notef("%s: the format of GraphMatching.", p.file.Name)
}

func indexOf(tokens sheet.Row, text string) int {
	return slices.IndexFunc(tokens, func(c sheet.Cell) bool { return c.Text == text })
}

// readPartition reads "h1 (0, 2), h2 (1), h3 ;".
func (p peerFile) readPartition(tokens sheet.Row, known *names, add func(name sheet.Cell, lower, upper int)) {
	for len(tokens) > 0 {
		name, lower, upper := tokens[0], 0, 1
		if tokens = tokens[1:]; name.Text == "," || name.Text == ";" {
			continue
		}
		if len(tokens) > 0 && tokens[0].Text == "(" {
			switch end := indexOf(tokens, ")"); {
			case end == 2:
				upper = p.whole(tokens[1], "a quota")
			case end == 4 && tokens[2].Text == ",":
				lower, upper = p.whole(tokens[1], "a lower quota"), p.whole(tokens[3], "an upper quota")
			default:
				p.failf(p.file, tokens[0], "expected (upper) or (lower, upper)")
				return
			}
			tokens = tokens[indexOf(tokens, ")")+1:]
		}
		switch {
		case isMark(name):
			p.failf(p.file, name, "unexpected %q", name.Text)
		case lower > upper:
			p.failf(p.file, name, "the lower quota %d is above the upper, %d", lower, upper)
		case p.declare(name, known):
			add(name, lower, upper)
		}
	}
}

// readStatements reads "r1 : h1, (h2, h3) ;" and so on.
func (p peerFile) readStatements(tokens sheet.Row, known *names, set func(id int, list sheet.Row)) {
	for seen := map[int]bool{}; len(tokens) > 0; {
		end := indexOf(tokens, ";")
		if end < 2 || tokens[1].Text != ":" {
			p.failf(p.file, tokens[0], "expected a name, a colon, a list and a semicolon")
			return
		}
		if id := p.once(p.file, tokens[0], p.resolve(p.file, tokens[0], known), seen); id >= 0 {
			set(id, tokens[2:end])
		}
		tokens = tokens[end+1:]
	}
}
