package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/csm-toolkit/csm/internal/report/jsondoc"
	"github.com/csm-toolkit/csm/internal/report/table"
	"github.com/csm-toolkit/csm/internal/system/atomicfile"
)

// These formats are not written by package table.
const (
	formatJSON table.Format = "json" // from a report's fields, and not from its tables
	formatHTML table.Format = "html" // from its tables and its story
)

// outputFlags say how and where a report is written.
type outputFlags struct {
	format table.Format
	path   string // empty for standard output
	table  string
}

func (f *outputFlags) register(root *cobra.Command) {
	flags := root.PersistentFlags()
	choose(root, flags, &f.format, "format", "how to print (default: by the name after -o, or text)",
		"text", "json", "csv", "tsv", "markdown", "latex", "xlsx", "html")
	flags.StringVarP(&f.path, "output", "o", "", "write to this `file` instead of printing")
	flags.StringVar(&f.table, "table", "", "print only the table of this `name`")
}

// settle fills in the defaults, and refuses before the work an output that could not be written after it.
func (f *outputFlags) settle() error {
	if f.path == "-" {
		f.path = ""
	}
	if f.format == "" {
		f.format = formatByName(f.path)
	}
	if f.table != "" && f.format == formatJSON {
		return badInputf("--table picks a table, and JSON has none")
	}
	if f.path == "" {
		return nil
	}
	return checkTarget(f.path)
}

// warnOfMisleadingName speaks up if -o names a kind of file that no format gives, and that would not open.
// It must be called before settle, which hides whether --format was given.
func (a *app) warnOfMisleadingName() {
	foreign := []string{".pdf", ".doc", ".docx", ".xls", ".ods", ".htm", ".svg", ".png"}
	ending := extension(a.output.path)
	if a.output.format == "" && slices.Contains(foreign, ending) {
		a.console.warnf("-o has no format for %s, so %s will hold plain text; .html gives a report, and .xlsx a workbook",
			ending, a.output.path)
	}
}

// extension returns the end of a file's name in lower case, with its dot.
func extension(path string) string {
	return strings.ToLower(filepath.Ext(path))
}

func formatByName(path string) table.Format {
	switch extension(path) {
	case ".json":
		return formatJSON
	case ".csv":
		return table.CSV
	case ".tsv":
		return table.TSV
	case ".md":
		return table.Markdown
	case ".tex":
		return table.LaTeX
	case ".xlsx":
		return table.Workbook
	case ".html":
		return formatHTML
	}
	return table.Text
}

// checkTarget refuses a path at which no file can be made.
func checkTarget(path string) error {
	if folder := filepath.Dir(path); !isFolder(folder) {
		return badInputf("cannot write %s: there is no folder %s", path, folder)
	}
	if isFolder(path) {
		return badInputf("cannot write %s: it is a folder", path)
	}
	return nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// write writes a report's files, then its output, and then if need be its summary.
func (a *app) write(ctx context.Context, r *report) error {
	// The rendering is chosen first, so that no file is written if it is refused.
	output, err := a.render(ctx, r)
	if err != nil {
		return err
	}
	for _, f := range r.files {
		if err := atomicfile.Write(ctx, f.path, f.fill); err != nil {
			return err
		}
	}

	err = a.writeOutput(ctx, func(w io.Writer) error {
		if err := output.fill(w); err != nil {
			return err
		}
		// Returned from in here, a failure keeps half an answer from replacing a file.
		return r.failure
	})
	if err != nil {
		return err
	}

	// The summary goes to standard error if the output has no room for it, or the user cannot see it there.
	outOfSight := a.output.path != "" && isTerminal(a.console.w)
	if len(r.lines) > 0 && (!output.hasSummary || outOfSight) {
		a.console.print(strings.TrimSuffix(table.Prose(table.Text, r.lines), "\n"))
	}
	return nil
}

func (a *app) writeOutput(ctx context.Context, fill fillFunc) error {
	if a.output.path != "" {
		return atomicfile.Write(ctx, a.output.path, fill)
	}
	if !isTerminal(a.stdout) {
		return atomicfile.Stream(ctx, a.stdout, fill)
	}
	if a.output.format == table.Workbook {
		return badInputf("a workbook cannot go to a terminal; name a file with -o")
	}
	screen := table.ForTerminal(a.stdout)
	if err := atomicfile.Stream(ctx, screen, fill); err != nil {
		return err
	}
	return screen.Close()
}

// A rendering is a report in one format, ready to be written.
type rendering struct {
	fill       fillFunc
	hasSummary bool // the output says what the summary does
}

// render picks the parts of a report that the flags ask for.
func (a *app) render(ctx context.Context, r *report) (rendering, error) {
	f := a.output
	switch {
	case r.raw != nil && f.format == table.Workbook:
		return rendering{}, badInputf("this command writes a JSON file, and not a workbook")
	case r.raw != nil && f.format == formatHTML:
		return rendering{}, badInputf("this command writes a JSON file, and not a page; `csm info` makes a page of a market")
	case r.raw != nil:
		return rendering{fill: r.raw}, nil
	case f.format == formatHTML:
		return a.renderPage(ctx, r)
	case f.format == formatJSON:
		return rendering{fill: fillWithJSON(r.fields), hasSummary: true}, nil
	case f.table != "":
		t, err := r.tableNamed(f.table)
		if err != nil {
			return rendering{}, err
		}
		return rendering{fill: fillWithTables(f.format, t)}, nil
	case f.format == table.Workbook:
		return rendering{fill: fillWithTables(f.format, r.allTables()...), hasSummary: true}, nil
	case f.format == table.CSV || f.format == table.TSV:
		return rendering{fill: fillWithTables(f.format, r.csvTables()...)}, nil
	}
	return rendering{fill: fillWithProse(f.format, r), hasSummary: true}, nil
}

func fillWithBytes(content []byte) fillFunc {
	return func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
}

func fillWithJSON(document object) fillFunc {
	return func(w io.Writer) error { return jsondoc.Write(w, document) }
}

func fillWithTables(format table.Format, tables ...table.Table) fillFunc {
	return func(w io.Writer) error { return table.Write(w, format, tables...) }
}

// fillWithProse writes the tables and the summary for people to read. The summary
// comes last, where it stays in view and a table that streams has finished.
func fillWithProse(format table.Format, r *report) fillFunc {
	return func(w io.Writer) error {
		err := table.Write(w, format, r.tables...)
		if len(r.tables) > 0 && len(r.lines) > 0 {
			fmt.Fprintln(w)
		}
		fmt.Fprint(w, table.Prose(format, r.lines))
		return err
	}
}
