package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/csm-toolkit/csm/internal/report/table"
)

// A report is what a command has to say, in every format. Lists and tables make
// their elements only when they are written, so the formats that the user did
// not ask for cost next to nothing.
type report struct {
	exit   int
	fields object        // the JSON document
	lines  []string      // the summary for people
	tables []table.Table // for people
	extras []table.Table // only in a workbook, or when asked for by name
	asCSV  *table.Table  // if set, the one table that CSV gives, so that the file reads back
	story                // only on a page

	// finish, if set, does the work of a table that streams, unless that was written. The summary needs its end.
	finish func()

	// raw, if set, writes the whole output whatever the format, and lines go to standard error.
	raw fillFunc
	// files are written before the output.
	files []file
	// failure is set while the output is written, if a table that streams cannot go on.
	failure error

	// worthKeeping says that the report holds a checked matching, and is written even after Ctrl-C.
	worthKeeping bool
	// endsItself says that the work goes on while the report is written, and that Ctrl-C ends it in good order.
	endsItself bool
}

// A fillFunc writes the content of a file, or of standard output.
type fillFunc func(io.Writer) error

// A file is written beside the output, as a plot is.
type file struct {
	path string
	fill fillFunc
}

// add puts a field at the end of the JSON document.
func (r *report) add(key string, value any) {
	r.fields.Add(key, value)
}

// say adds a line to the summary.
func (r *report) say(format string, args ...any) {
	r.lines = append(r.lines, fmt.Sprintf(format, args...))
}

// show adds tables after those that the report has.
func (r *report) show(tables ...table.Table) {
	r.tables = append(r.tables, tables...)
}

// showFirst adds tables before those that the report has.
func (r *report) showFirst(tables ...table.Table) {
	r.tables = slices.Concat(tables, r.tables)
}

// addExtra adds a table that is left out of the usual output.
func (r *report) addExtra(t table.Table) {
	r.extras = append(r.extras, t)
}

// showUnlessEmpty keeps a table without rows for a workbook, which has the same sheets whatever the answer.
func (r *report) showUnlessEmpty(t table.Table, rows int) {
	if rows > 0 {
		r.show(t)
	} else {
		r.addExtra(t)
	}
}

// setCSV makes t the only table of CSV and TSV.
func (r *report) setCSV(t table.Table) {
	r.asCSV = &t
}

// addFile adds a file, which is written only if the job succeeds.
func (r *report) addFile(path string, fill fillFunc) {
	r.files = append(r.files, file{path: path, fill: fill})
}

// summaryTable holds the summary for the formats that have nothing but tables.
func (r *report) summaryTable() table.Table {
	rows := func(yield func([]any) bool) {
		if r.finish != nil {
			r.finish()
		}
		// The lines are read only now, as a table that streams adds some when it ends.
		for _, line := range r.lines {
			if !yield([]any{line}) {
				return
			}
		}
	}
	return table.Table{Name: "summary", Title: "Summary", Header: []string{"summary"}, Rows: rows}
}

// allTables returns the sheets of a workbook, which are also what --table can pick.
func (r *report) allTables() []table.Table {
	return slices.Concat(r.tables, r.extras, []table.Table{r.summaryTable()})
}

// csvTables returns what CSV and TSV hold. It is never empty.
func (r *report) csvTables() []table.Table {
	switch {
	case r.asCSV != nil:
		return []table.Table{*r.asCSV}
	case len(r.tables) == 0:
		return []table.Table{r.summaryTable()}
	}
	return r.tables
}

func (r *report) tableNamed(name string) (table.Table, error) {
	var names []string
	for _, t := range r.allTables() {
		if t.Name == name {
			return t, nil
		}
		names = append(names, t.Name)
	}
	return table.Table{}, badInputf("this result has no table %q; it has %s", name, strings.Join(names, ", "))
}
