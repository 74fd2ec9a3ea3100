package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/system/atomicfile"
)

// A report is what a command has to say, in every format.
type report struct {
	exit   int
	fields object        // the JSON document
	lines  []string      // the summary for people
	tables []table.Table // for people
	extras []table.Table // only in a workbook, or when asked for by name
	asCSV  *table.Table  // if set, the one table that CSV gives, so that the file reads back

	// raw, if set, writes the whole output whatever the format, and lines go to standard error.
	raw func(io.Writer) error
	// files are written before the output.
	files []file
	// failure is set while the output is written, if a table that streams cannot go on.
	failure error
}

type file struct {
	path string
	fill func(io.Writer) error
}

func (r *report) say(format string, args ...any) {
	r.lines = append(r.lines, fmt.Sprintf(format, args...))
}

func (r *report) show(tables ...table.Table) { r.tables = append(r.tables, tables...) }

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

const formatJSON table.Format = "json"

// outputFlags say how and where a report is written.
type outputFlags struct {
	format      table.Format
	path, table string
}

func (f *outputFlags) register(root *cobra.Command) {
	flags := root.PersistentFlags()
	choose(root, flags, &f.format, "format", "how to print (default: by the name after -o, or text)", "text|json|csv|tsv|markdown|latex|xlsx")
	flags.StringVarP(&f.path, "output", "o", "", "replace this `file` in place of printing")
	flags.StringVar(&f.table, "table", "", "print only the table of this `name`")
}

// check settles the format, and refuses before the work a file that could not be written after it.
func (f *outputFlags) check() error {
	if f.path == "-" {
		f.path = ""
	}
	byName := map[string]table.Format{".json": formatJSON, ".csv": table.CSV, ".tsv": table.TSV, ".md": table.Markdown, ".tex": table.LaTeX, ".xlsx": table.Workbook}
	if f.format == "" {
		f.format = byName[strings.ToLower(filepath.Ext(f.path))]
	}
	if f.format == "" {
		f.format = table.Text
	}
	if f.table != "" && f.format == formatJSON {
		return badInputf("--table picks a table, and JSON has none")
	}
	return checkTarget(f.path)
}

func checkTarget(path string) error {
	if path == "" {
		return nil
	}
	if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
		return badInputf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return badInputf("cannot write %s: it is a folder", path)
	}
	return nil
}

func (a *app) write(ctx context.Context, r *report) error {
	format := a.output.format
	fill, inline, err := a.renderer(r)
	if err != nil {
		return err
	}
	for _, f := range r.files {
		if err := atomicfile.Write(ctx, f.path, f.fill); err != nil {
			return err
		}
	}
	checked := func(w io.Writer) error { return cmp.Or(fill(w), r.failure) }
	switch {
	case a.output.path != "":
		err = atomicfile.Write(ctx, a.output.path, checked)
	case format == table.Workbook && isTerminal(a.stdout):
		err = badInputf("a workbook cannot go to a terminal; name a file with -o")
	default:
		err = atomicfile.Stream(ctx, a.stdout, checked)
	}
	// The summary goes to standard error where the output has no place for it, or the user cannot see it there.
	if err == nil && len(r.lines) > 0 && (!inline || a.output.path != "" && isTerminal(a.console.w)) {
		a.console.print(strings.TrimSuffix(table.Prose(table.Text, r.lines), "\n"))
	}
	return err
}

// renderer returns the function that writes the output, and whether that says what the summary does.
func (a *app) renderer(r *report) (fill func(io.Writer) error, inline bool, err error) {
	format, tables := a.output.format, r.tables
	switch {
	case r.raw != nil && format == table.Workbook:
		return nil, false, badInputf("this command writes a JSON file, and not a workbook")
	case r.raw != nil:
		return r.raw, false, nil
	case format == formatJSON:
		return r.fields.writeTo, true, nil
	case a.output.table != "":
		tables, err = r.named(a.output.table)
		return func(w io.Writer) error { return table.Write(w, format, tables...) }, false, err
	case format == table.Workbook:
		return func(w io.Writer) error {
			return table.Write(w, format, slices.Concat(tables, r.extras, r.summary())...)
		}, true, nil
	case format == table.CSV || format == table.TSV:
		if r.asCSV != nil {
			tables = []table.Table{*r.asCSV}
		} else if len(tables) == 0 {
			tables = r.summary()
		}
		return func(w io.Writer) error { return table.Write(w, format, tables...) }, false, nil
	}
	// The summary comes last, where it stays in view and a streamed table has finished.
	return func(w io.Writer) error {
		err := table.Write(w, format, tables...)
		if len(tables) > 0 && len(r.lines) > 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprint(w, table.Prose(format, r.lines))
		return err
	}, true, nil
}

func (r *report) summary() []table.Table {
	return []table.Table{{Name: "summary", Title: "Summary", Header: []string{"summary"}, Rows: func(yield func([]any) bool) {
		mapped(r.lines, func(line string) []any { return []any{line} })(yield)
	}}}
}

func (r *report) named(name string) ([]table.Table, error) {
	var names []string
	for _, t := range slices.Concat(r.tables, r.extras, r.summary()) {
		if names = append(names, t.Name); t.Name == name {
			return []table.Table{t}, nil
		}
	}
	return nil, badInputf("this result has no table %q; it has %s", name, strings.Join(names, ", "))
}
