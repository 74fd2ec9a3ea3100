package importer

// A table is read in two steps. First come the plans: each is one way to give
// every row and every column a role. Making a plan changes nothing and says
// nothing. A plan that fails to account for some part of the table carries an
// objection. The table is then read by the one plan that has none. If there are
// several, or none, the import stops and shows them, with the flags for each.
//
// A misspelt name is no objection. It is a fault of its cell, which the reading finds.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// A plan gives each row and column of a table its role.
type plan struct {
	*sheet.Sheet
	table Table
	shape Shape // of preferences or weights

	// From top to bottom, the rows are the titles, the header, the body and the summaries.
	titles, body, summaries []sheet.Row
	header                  sheet.Row // nil if there is none

	roles []Role  // by column; empty while a column has none yet
	name  []int   // the columns whose texts, joined by spaces, name a row
	tiers [][]int // in lists, the columns of the choices, best first; those of one tier tie

	agents map[int]sheet.Cell // in a matrix, the name in the heading of each column of numbers

	used []Assignment // the flags that have given roles

	objection string   // what the plan fails to account for, or empty
	warnings  []string // for the user, should the plan be taken

	samples [][]sheet.Cell // by column; see sample
}

// newPlan starts a plan with the header in the row of a given index, or with none for -1.
// Only the columns that flags name have their roles yet.
func (im *importer) newPlan(s *sheet.Sheet, shape Shape, header int) *plan {
	p := im.frame(s, header)
	p.shape = shape
	width := len(p.header)
	for _, row := range p.body {
		width = max(width, len(row))
	}
	p.roles = make([]Role, max(width, 1))
	im.applyFlags(p)
	return p
}

// clone returns a plan that can be changed apart from p.
func (p *plan) clone() *plan {
	other := *p
	other.roles = slices.Clone(p.roles)
	other.used = slices.Clone(p.used)
	other.warnings = slices.Clone(p.warnings)
	return &other
}

// heading returns the heading of a column, which is blank if there is none.
func (p *plan) heading(column int) sheet.Cell {
	if p.header == nil {
		return sheet.Cell{}
	}
	return p.header.At(column)
}

// columnsOf returns the columns that have a role.
func (p *plan) columnsOf(role Role) []int {
	var columns []int
	for k, r := range p.roles {
		if r == role {
			columns = append(columns, k)
		}
	}
	return columns
}

// column returns the first column that has a role, or -1.
func (p *plan) column(role Role) int { return slices.Index(p.roles, role) }

// free returns the columns that have no role yet.
func (p *plan) free() []int { return p.columnsOf("") }

// freeWhere returns those of them that pass a test.
func (p *plan) freeWhere(test func(column int) bool) []int { return where(p.free(), test) }

func where(columns []int, test func(column int) bool) []int {
	var passed []int
	for _, k := range columns {
		if test(k) {
			passed = append(passed, k)
		}
	}
	return passed
}

// prefer returns the columns that pass a test, or all of them if none does.
func prefer(columns []int, test func(column int) bool) []int {
	if passed := where(columns, test); len(passed) > 0 {
		return passed
	}
	return columns
}

func (p *plan) assign(role Role, columns ...int) {
	for _, k := range columns {
		p.roles[k] = role
	}
	if role == Name {
		p.name = columns
	}
}

// nameIn returns the name of a row.
func (p *plan) nameIn(row sheet.Row) sheet.Cell { return joined(row, p.name) }

func joined(row sheet.Row, columns []int) sheet.Cell {
	name := row.At(columns[0])
	for _, k := range columns[1:] {
		name.Text = strings.TrimSpace(name.Text + " " + row.At(k).Text)
	}
	return name
}

// objectf records why the plan does not fit, unless a reason is known already.
func (p *plan) objectf(message string, args ...any) {
	if p.objection == "" {
		p.objection = fmt.Sprintf(message, args...)
	}
}

func (p *plan) warnf(message string, args ...any) {
	p.warnings = append(p.warnings, fmt.Sprintf(message, args...))
}

// maxReadings is how many plans a message shows: four of lists with a header and four without, and a matrix.
const maxReadings = 9

// choose returns the one plan without an objection. Otherwise it records a fault, and returns nil.
func (im *importer) choose(plans []*plan) *plan {
	fitting := slices.DeleteFunc(slices.Clone(plans), func(p *plan) bool { return p.objection != "" })
	if len(fitting) == 1 {
		return fitting[0]
	}
	var message strings.Builder
	if len(fitting) > 1 {
		plans = fitting
		fmt.Fprintf(&message, "the table can be read in %d ways; repeat the command with the flags of one", len(plans))
	} else {
		message.WriteString("no reading accounts for the whole table")
	}
	for _, p := range plans[:min(len(plans), maxReadings)] {
		fmt.Fprintf(&message, "\n  as %s", p.describe())
		if p.objection != "" {
			fmt.Fprintf(&message, "\n    but %s", p.objection)
		} else {
			for _, flags := range im.flagSets(p) {
				fmt.Fprintf(&message, "\n    %s", flags)
			}
		}
	}
	if others := plans[0].roleFlags(); len(fitting) > 1 && others != "" {
		fmt.Fprintf(&message, "\n  for any other reading, change %s", others)
	}
	if im.mayRunDown(plans[0]) {
		fmt.Fprintf(&message, "\n  if the names go across the first row, say --transpose %s", plans[0].table)
	}
	im.refusef(plans[0].Sheet, "%s", message.String())
	return nil
}

// mayRunDown reports whether the column that a plan takes for the names holds
// choices or capacities, as it does in a table that has a column for each agent.
func (im *importer) mayRunDown(p *plan) bool {
	if len(p.name) != 1 || len(p.body) == 0 {
		return false
	}
	if p.shape != Lists {
		return p.shape == "" && p.header != nil && len(p.body) <= 2 && isDigits(p.body[0][0].Text)
	}
	if p.table == ApplicantPrefsTable {
		return p.mostly(p.name[0], im.institutes.knows)
	}
	return p.mostly(p.name[0], im.applicants.knows)
}

// adopt tells the user of the plan by which a table is about to be read, and of all that it leaves out.
// The test known, which may be nil, is for the names that an unused column should not hold.
func (im *importer) adopt(p *plan, known func(sheet.Cell) bool) {
	for _, a := range p.used {
		im.used[a] = true
	}
	im.warnOfSkippedRows(p)
	for _, warning := range p.warnings {
		im.warnf(p.Sheet, "%s", warning)
	}
	examples := p.knownInFreeColumns(known)
	for _, k := range p.free() {
		heading := p.heading(k)
		example, holdsNames := examples[k]
		switch {
		case holdsNames:
			im.warnf(p.Sheet, "ignored column %s, although it holds known names, such as %q in row %d",
				p.label(k), example.Text, example.Row)
		case !isLabel(heading) && (heading.Text != "" || !p.isEmpty(k)):
			im.warnf(p.Sheet, "ignored column %s", p.label(k))
		}
	}
	im.notef("%s: read as %s.", p.Name, p.describe())
}

// knownInFreeColumns returns the first known name in each column without a role that has one.
func (p *plan) knownInFreeColumns(known func(sheet.Cell) bool) map[int]sheet.Cell {
	examples := map[int]sheet.Cell{}
	if known == nil || p.column("") < 0 {
		return examples
	}
	for _, row := range p.body {
		for k, c := range row {
			if _, found := examples[k]; !found && p.roles[k] == "" && c.Text != "" && known(c) {
				examples[k] = c
			}
		}
	}
	return examples
}
