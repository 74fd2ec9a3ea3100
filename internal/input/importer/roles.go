package importer

// Flags give roles to columns by heading or by position, and so settle what a table leaves open.

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/csm-toolkit/csm/internal/input/sheet"
)

// A Table is one of the inputs. Its text is the name of its flag.
type Table string

// The tables whose columns can be given roles.
const (
	ApplicantPrefsTable  Table = "applicant-prefs"
	InstitutePrefsTable  Table = "institute-prefs"
	GroupPrefsTable      Table = "group-prefs"
	CapacitiesTable      Table = "capacities"
	GroupCapacitiesTable Table = "group-capacities"
	AttributesTable      Table = "attributes"
	WeightsTable         Table = "weights"
	FixedTable           Table = "fixed"
	ForbiddenTable       Table = "forbidden"
)

func (t Tables) byName() map[Table]*sheet.Sheet {
	return map[Table]*sheet.Sheet{
		ApplicantPrefsTable:  t.ApplicantPrefs,
		InstitutePrefsTable:  t.InstitutePrefs,
		GroupPrefsTable:      t.GroupPrefs,
		CapacitiesTable:      t.Capacities,
		GroupCapacitiesTable: t.GroupCapacities,
		AttributesTable:      t.Attributes,
		WeightsTable:         t.Weights,
		FixedTable:           t.Fixed,
		ForbiddenTable:       t.Forbidden,
	}
}

// nameOf returns which of the tables a sheet is, or "" if it is another.
func (t Tables) nameOf(s *sheet.Sheet) Table {
	for name, other := range t.byName() {
		if other == s {
			return name
		}
	}
	return ""
}

func (t Table) shapeFlag() string {
	return "--" + strings.TrimSuffix(strings.TrimSuffix(string(t), "-prefs"), "s") + "-shape"
}

func (t Table) cellsFlag() string {
	if t == ApplicantPrefsTable {
		return "--cells"
	}
	return "--" + strings.TrimSuffix(string(t), "-prefs") + "-cells"
}

// A Role is what a column, or a row, is for.
type Role string

// The roles that a flag can give.
const (
	Name      Role = "name"      // names the row; in pairs, the applicant
	Choice    Role = "choice"    // in lists; the names in one cell are in order
	Tier      Role = "tier"      // in lists; the names in one cell tie
	Institute Role = "institute" // in pairs
	Value     Role = "value"     // in pairs: the rank, the score or the weight
	Capacity  Role = "capacity"
	Min       Role = "min"
	Unused    Role = "unused"

	Header    Role = "header"
	UnusedRow Role = "unused row"
	KeptRow   Role = "kept row" // is an agent's, though it looks like a total or a note
)

// The roles that follow from other flags, or from the kind of table.
const (
	group         Role = "group"
	cells         Role = "numbers under" // of a matrix
	attributeRole Role = "attributes"
)

// Flag returns the name of the flag that gives the role.
func (r Role) Flag() string {
	switch r {
	case Choice, Tier:
		return string(r) + "-columns"
	case Unused:
		return "ignore-column"
	case Header:
		return "header-row"
	case UnusedRow:
		return "ignore-row"
	case KeptRow:
		return "keep-row"
	}
	return string(r) + "-column"
}

// usualTable is the table that a position is in, unless the flag says which.
func (r Role) usualTable() Table {
	if r == Capacity || r == Min {
		return CapacitiesTable
	}
	return ApplicantPrefsTable
}

// occursIn reports whether a plan can have a column of the role.
func (r Role) occursIn(p *plan) bool {
	switch r {
	case Choice, Tier:
		return p.shape == Lists
	case Institute, Value:
		return p.shape == Pairs
	case Capacity, Min:
		return p.table == CapacitiesTable || p.table == GroupCapacitiesTable
	}
	return r == Name || r == Unused
}

// An Assignment gives a role to some columns, or to rows.
type Assignment struct {
	Role Role
	// Table may be empty. A heading then counts in every table that has it, and a
	// position in the capacities if it is for a capacity or a min, or else in the applicants' preferences.
	Table Table
	// Where is a heading, or a position from 1 such as "@3". A bare number is a position unless it is a heading.
	// Commas make a list, "@3-@7" a range, "A+B" a name in two columns, and "A=B" two choices that tie.
	// For the header it is the number of a row, or 0 for none. For other rows it is their numbers.
	Where string
}

// ParseAssignment reads the value of a role's flag, which may start with a table and a colon.
func ParseAssignment(role Role, value string) Assignment {
	prefix, rest, found := strings.Cut(value, ":")
	if _, isTable := (Tables{}).byName()[Table(prefix)]; found && isTable {
		return Assignment{Role: role, Table: Table(prefix), Where: rest}
	}
	return Assignment{Role: role, Where: value}
}

func (a Assignment) String() string {
	if a.Table == "" {
		return fmt.Sprintf("--%s %q", a.Role.Flag(), a.Where)
	}
	return fmt.Sprintf("--%s %q", a.Role.Flag(), string(a.Table)+":"+a.Where)
}

// aimsAt reports whether the positions of an assignment count in a table.
func (a Assignment) aimsAt(table Table) bool {
	return a.Table == table || a.Table == "" && a.Role.usualTable() == table
}

// applyFlags gives the roles that the flags ask for, in their order.
func (im *importer) applyFlags(p *plan) {
	for _, a := range im.Roles {
		if !a.Role.occursIn(p) || a.Table != "" && a.Table != p.table {
			continue
		}
		groups := im.findColumns(p, a)
		if groups == nil {
			// A name or an unused column may be another table's. Without the others, any plan would mislead.
			if a.Role != Name && a.Role != Unused && p.header != nil && im.isMeantFor(a, p.Sheet) {
				p.objectf("%v: the table lacks such a heading or position", a)
			}
			continue
		}
		columns := slices.Concat(groups...)
		switch a.Role {
		case Choice, Tier:
			p.tiers = append(p.tiers, groups...)
		case Unused:
		case Name:
			p.assign("", p.name...)
			columns = groups[0]
		default:
			p.assign("", p.columnsOf(a.Role)...)
			if len(columns) > 1 {
				p.objectf("%v names %d columns, and only one can have that role", a, len(columns))
			}
		}
		for _, k := range columns {
			if p.roles[k] != "" && p.roles[k] != a.Role {
				p.objectf("the flags give column %s two roles", p.label(k))
			}
		}
		p.assign(a.Role, columns...)
		p.used = append(p.used, a)
	}
}

// findColumns returns the columns of an assignment, in the groups that commas
// part. It returns nil unless the table has them all.
func (im *importer) findColumns(p *plan, a Assignment) [][]int {
	// A heading may have commas and the like in it, so it is tried whole first.
	if columns := im.findSpan(p, a, a.Where); columns != nil {
		return singly(columns)
	}
	var groups [][]int
	for part := range strings.SplitSeq(a.Where, ",") {
		if columns := im.findSpan(p, a, part); columns != nil {
			groups = append(groups, singly(columns)...)
			continue
		}
		var together []int
		for text := range strings.SplitSeq(strings.ReplaceAll(part, "=", "+"), "+") {
			columns := im.findSpan(p, a, text)
			if columns == nil {
				return nil
			}
			together = append(together, columns...)
		}
		groups = append(groups, together)
	}
	return groups
}

func singly(columns []int) [][]int { return slices.Collect(slices.Chunk(columns, 1)) }

// findSpan returns the columns with a heading, at a position, or in a range of positions.
func (im *importer) findSpan(p *plan, a Assignment, text string) []int {
	text = strings.TrimSpace(text)
	var columns []int
	for k, heading := range p.header {
		if text != "" && looseKey(heading.Text) == looseKey(text) {
			columns = append(columns, k)
		}
	}
	// A bare number that heads a column of another table is meant for that one.
	if columns != nil || !a.aimsAt(p.table) || a.Table == "" && im.headsColumnElsewhere(p.Sheet, a.Role, text) {
		return columns
	}
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	first := p.atPosition(from)
	last := p.atPosition(to)
	for k := first; first >= 0 && k <= last; k++ {
		columns = append(columns, k)
	}
	return columns
}

func (im *importer) headsColumnElsewhere(s *sheet.Sheet, role Role, text string) bool {
	for _, other := range im.tables.byName() {
		if other == nil || other == s || role != Name && role != Unused {
			continue
		}
		first := findHeader(other, hasSeveralCells)
		if first >= 0 && columnHeaded(other.Rows[first], text) >= 0 {
			return true
		}
	}
	return false
}

// atPosition returns the column that "@3" or "3" stands for, or -1.
func (p *plan) atPosition(text string) int {
	number, err := strconv.Atoi(strings.TrimPrefix(text, "@"))
	column := number - p.number(0)
	if err != nil || column < 0 || column >= len(p.roles) {
		return -1
	}
	return column
}

// ignored reports whether --ignore-column names a heading, in a table that is read without a plan.
func (im *importer) ignored(heading sheet.Cell) bool {
	for _, a := range im.Roles {
		if a.Role == Unused && a.Table == "" && looseKey(a.Where) == looseKey(heading.Text) {
			im.used[a] = true
			return true
		}
	}
	return false
}

// gives reports whether a flag gives one of some roles in a table.
func (im *importer) gives(s *sheet.Sheet, roles ...Role) bool {
	return slices.ContainsFunc(im.Roles, func(a Assignment) bool {
		return slices.Contains(roles, a.Role) && im.isMeantFor(a, s)
	})
}

// isMeantFor reports whether a flag points to a table: by its name, by a position, or by a text near its top.
func (im *importer) isMeantFor(a Assignment, s *sheet.Sheet) bool {
	table := im.tables.nameOf(s)
	isPosition := strings.Trim(a.Where, "@-,+= "+digits) == ""
	return a.Table == table || isPosition && a.aimsAt(table) || a.Table == "" && rowNamedBy(s, a) >= 0
}

// rowNamedBy returns the first row near the top that has the first heading of an assignment, or -1.
// Numbers do not count, as they may be in any row.
func rowNamedBy(s *sheet.Sheet, a Assignment) int {
	first, _, _ := strings.Cut(strings.NewReplacer("+", ",", "=", ",").Replace(a.Where), ",")
	if isDigits(first) {
		return -1
	}
	return findHeader(s, func(row sheet.Row) bool {
		return columnHeaded(row, a.Where) >= 0 || columnHeaded(row, first) >= 0
	})
}

// checkRolesUsed records a fault for a flag that found no column, as then some table was not read as the user thinks.
func (im *importer) checkRolesUsed() {
	// After a fault, the reading may have stopped short of the column.
	if im.hasFaults() {
		return
	}
	for _, a := range im.Roles {
		if !im.used[a] {
			im.addFault(fmt.Errorf("%v: no table has that heading or position, where it could have this role; "+
				"a position is written like @3, or capacities:@3", a))
		}
	}
}
