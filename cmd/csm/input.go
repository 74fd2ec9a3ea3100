package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/input/importer"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// inputFlags say how files are read.
type inputFlags struct {
	ties, encoding string
	seed           uint64
	stdinUsed      bool
}

func (f *inputFlags) register(root *cobra.Command) {
	flags := root.PersistentFlags()
	f.ties = "order"
	choose(root, flags, &f.ties, "ties", "how to break ties in a market", "order|lottery|error")
	flags.Uint64Var(&f.seed, "seed", 1, "the seed for --ties lottery, generate and experiment")
	flags.StringVar(&f.encoding, "encoding", "", "the `code page` of text files that are not Unicode, such as windows-1250")
}

func (f *inputFlags) marketOptions() market.Options {
	rules := map[string]market.TieRule{"order": market.TiesInOrder, "lottery": market.TiesByLottery, "error": market.TiesRefused}
	return market.Options{Ties: rules[f.ties], Seed: f.seed}
}

// open lends a file, or standard input for "-", to use.
func (a *app) open(path string, use func(format.Source) error) error {
	src := format.Source{Name: path, Warn: a.console.warn}
	if name := a.input.encoding; name != "" {
		if src.Encoding, _ = ianaindex.IANA.Encoding(name); src.Encoding == nil {
			src.Encoding, _ = htmlindex.Get(name)
		}
		if src.Encoding == nil {
			return badInputf("unknown --encoding %q; try a name such as windows-1252, iso-8859-2, macintosh or shift_jis", name)
		}
	}
	a.console.progress("reading " + path)
	defer a.console.progress("working")
	if path == "-" {
		if a.input.stdinUsed {
			return badInputf("only one file can be standard input")
		}
		src.Name, src.Reader, a.input.stdinUsed = "standard input", a.stdin, true
		return use(src)
	}
	file, err := openFile(path)
	if err != nil {
		return badInputf("%s: %w", path, err)
	}
	defer file.Close() //nolint:errcheck // it was only read
	src.Reader = file
	return use(src)
}

func openFile(path string) (io.ReadCloser, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
	case info.IsDir():
		return nil, errors.New("this is a folder, not a file")
	case info.Size() > format.MaxFileSize:
		return nil, fmt.Errorf("the file exceeds the limit of %d GiB", format.MaxFileSize>>30)
	}
	file, err := os.Open(path)
	if pathErr := new(fs.PathError); errors.As(err, &pathErr) {
		return nil, pathErr.Err
	}
	return file, err
}

// A marketJob is the work of a command whose first argument is a market; args are the rest.
type marketJob func(ctx context.Context, m *market.Market, args []string) (*report, error)

// onMarket reads the market for a job, and adds to its report what became of ties.
func (a *app) onMarket(work marketJob) job {
	return func(ctx context.Context, args []string) (*report, error) {
		var m *market.Market
		err := a.open(args[0], func(src format.Source) (err error) {
			m, err = format.ReadMarket(ctx, src, a.input.marketOptions())
			return err
		})
		if err != nil {
			return nil, err
		}
		r, err := work(ctx, m, args[1:])
		if err == nil {
			a.noteTies(r, m)
		}
		return r, err
	}
}

func (a *app) noteTies(r *report, m *market.Market) {
	if m.TiesBroken() == 0 {
		return
	}
	how := "in the order written"
	r.fields = append(r.fields, field{"ties_broken", m.TiesBroken()}, field{"ties", a.input.ties})
	if a.input.ties == "lottery" {
		how, r.fields = fmt.Sprintf("by lottery with seed %d", a.input.seed), append(r.fields, field{"seed", a.input.seed})
	}
	r.say("%s broken %s; stability refers to the strict lists.", count(m.TiesBroken(), "tie was", "ties were"), how)
}

// readMatching reads JSON, CSV or a workbook.
func (a *app) readMatching(ctx context.Context, m *market.Market, path string) (mu market.Matching, err error) {
	path, name := sheet.SplitName(path)
	err = a.open(path, func(src format.Source) (err error) {
		mu, err = importer.ReadMatching(ctx, src, sheet.Options{Sheet: name}, m)
		return badInput(err)
	})
	return mu, err
}

func (a *app) readPoint(ctx context.Context, m *market.Market, path string) (x market.Point, err error) {
	err = a.open(path, func(src format.Source) (err error) {
		x, err = format.ReadPoint(ctx, src, m)
		return err
	})
	return x, err
}

// requireLaminar refuses crossing classes for a command that needs nested ones.
func requireLaminar(command string, m *market.Market) error {
	if err := m.RequireLaminar(); err != nil {
		return fmt.Errorf("%s needs nested classes, but %w; solve (engine search), verify and explain can take this market", command, err)
	}
	return nil
}
