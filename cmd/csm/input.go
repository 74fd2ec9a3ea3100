package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/input/importer"
	"github.com/csm-toolkit/csm/internal/input/sheet"
	"github.com/csm-toolkit/csm/market"
)

// inputFlags say how files are read.
type inputFlags struct {
	flags     *pflag.FlagSet
	ties      string
	stability market.Stability
	floors    string
	seed      uint64
	encoding  string
}

func (f *inputFlags) register(root *cobra.Command) {
	flags := root.PersistentFlags()
	f.flags = flags
	f.ties = "order"
	choose(root, flags, &f.ties, "ties", "how to treat ties in a market", "order", "lottery", "error", "keep")
	choose(root, flags, &f.stability, "stability", "keep the ties, under this kind of stability",
		"weak", "strong", "super")
	f.floors = "hard"
	choose(root, flags, &f.floors, "floors", "whether to lower the mins that cannot be met", "hard", "soft")
	flags.Uint64Var(&f.seed, "seed", 1, "the seed for --ties lottery, --ties keep, generate and experiment")
	flags.StringVar(&f.encoding, "encoding", "",
		"the `code page` of text files that are not Unicode, such as windows-1250")
}

// keepTiesByDefault is for a flag that implies --ties keep.
func (f *inputFlags) keepTiesByDefault() {
	if !f.flags.Changed("ties") {
		f.ties = "keep"
	}
}

// choosesTies reports whether the user has said how ties are to be treated.
func (f *inputFlags) choosesTies() bool {
	return f.flags.Changed("ties") || f.stability != ""
}

// dropNeedlessKeeping undoes an implied --ties keep for a market with crossing classes and no tie.
// No engine keeps ties where classes cross, so that market would be refused for ties that it does not have.
func (f *inputFlags) dropNeedlessKeeping(m *market.Market) *market.Market {
	if f.choosesTies() || !m.KeepsTies() || m.Laminar() {
		return m
	}
	strict := m.BreakTies()
	if strict.TiesBroken() > 0 {
		return m
	}
	f.ties = "order"
	return strict
}

// settle lets --stability imply --ties keep, and refuses any other rule beside it.
func (f *inputFlags) settle() error {
	if f.stability == "" {
		return nil
	}
	f.keepTiesByDefault()
	if f.tieRule() != market.TiesKept {
		return badInputf("--stability %s needs --ties keep, and --ties %s was given", f.stability, f.ties)
	}
	return nil
}

func (f *inputFlags) softensLowerBounds() bool { return f.floors == "soft" }

func (f *inputFlags) tieRule() market.TieRule {
	switch f.ties {
	case "lottery":
		return market.TiesByLottery
	case "error":
		return market.TiesRefused
	case "keep":
		return market.TiesKept
	}
	return market.TiesInOrder
}

func (f *inputFlags) marketOptions() market.Options {
	return market.Options{Ties: f.tieRule(), Seed: f.seed, Stability: f.stability}
}

// codePage returns the encoding that --encoding names, or nil if it was not given.
func (f *inputFlags) codePage() (encoding.Encoding, error) {
	if f.encoding == "" {
		return nil, nil
	}
	// The registry's names come first, as those of the web read iso-8859-1 as
	// windows-1252. The registry gives nil for a name that it knows but cannot decode.
	if page, err := ianaindex.IANA.Encoding(f.encoding); err == nil && page != nil {
		return page, nil
	}
	if page, err := htmlindex.Get(f.encoding); err == nil {
		return page, nil
	}
	return nil, badInputf("unknown --encoding %q; try a name such as windows-1252, iso-8859-2, macintosh or shift_jis",
		f.encoding)
}

// open lends a file, or standard input for "-", to use.
func (a *app) open(path string, use func(format.Source) error) error {
	page, err := a.input.codePage()
	if err != nil {
		return err
	}
	src := format.Source{Name: path, Encoding: page, Warn: a.console.warn}
	a.console.progress("reading " + path)
	defer a.console.progress("working")
	if a.output.format == formatHTML {
		use = a.record.hashing(use)
	}

	if path == "-" {
		if a.stdinUsed {
			return badInputf("only one file can be standard input")
		}
		a.stdinUsed = true
		src.Name = "standard input"
		src.Reader, err = nonEmpty(a.stdin)
		if err != nil {
			return err
		}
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

// nonEmpty returns standard input unless it has no bytes, which is what a failed command leaves in a pipe.
func nonEmpty(stdin io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(stdin)
	_, err := buffered.Peek(1)
	if errors.Is(err, io.EOF) {
		return nil, badInputf("standard input is empty; the command before this one may have failed")
	}
	if err != nil {
		return nil, badInputf("standard input: %w", err)
	}
	return buffered, nil
}

// openFile opens a file for reading. Its errors leave out the path, which the caller adds.
func openFile(path string) (*os.File, error) {
	// If Stat fails then so does Open, which gives the reason.
	if info, err := os.Stat(path); err == nil {
		if info.IsDir() {
			return nil, errors.New("this is a folder, not a file")
		}
		if info.Size() > format.MaxFileSize {
			return nil, failure.Limitf("the file exceeds the limit of %d GiB", format.MaxFileSize>>30)
		}
	}
	file, err := os.Open(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, pathErr.Err
	}
	return file, err
}

// readSpec is [format.ReadSpec], with a pointer to import for someone who gives a spreadsheet as the market.
func readSpec(ctx context.Context, src format.Source) (*market.Spec, error) {
	spec, err := format.ReadSpec(ctx, src)
	isSpreadsheet := slices.Contains([]string{".csv", ".tsv", ".xlsx"}, extension(src.Name))
	if err != nil && !failure.IsStop(err) && isSpreadsheet {
		return nil, fmt.Errorf("%w; a market is a JSON file, which `csm import` makes from spreadsheets", err)
	}
	return spec, err
}

// A marketFile is a market as it was written, and as the flags build it.
type marketFile struct {
	name string // for messages
	spec *market.Spec
	m    *market.Market
}

// openMarket is open for a market file.
func (a *app) openMarket(ctx context.Context, path string, use func(marketFile) error) error {
	prepareHeap(path)
	return a.open(path, func(src format.Source) error {
		spec, err := readSpec(ctx, src)
		if err != nil {
			return err
		}
		m, err := format.Build(src, spec, a.input.marketOptions())
		if err != nil {
			return err
		}
		return use(marketFile{name: src.Name, spec: spec, m: m})
	})
}

// readMarket reads a market file. Commands reach it through onMarket, which also asks whether they take the market.
func (a *app) readMarket(ctx context.Context, path string) (*market.Market, error) {
	var m *market.Market
	err := a.openMarket(ctx, path, func(file marketFile) error {
		m = file.m
		if a.output.format == formatHTML {
			a.spec = file.spec
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return a.input.dropNeedlessKeeping(m), nil
}

// readMatching reads JSON, CSV or a workbook. The name may pick a sheet, as in result.xlsx#assignments.
func (a *app) readMatching(ctx context.Context, m *market.Market, name string) (market.Matching, error) {
	path, sheetName := sheet.SplitName(name)
	var mu market.Matching
	err := a.open(path, func(src format.Source) (err error) {
		mu, err = importer.ReadMatching(ctx, src, sheet.Options{Sheet: sheetName}, m)
		return badInput(err)
	})
	return mu, err
}

func (a *app) readPoint(ctx context.Context, m *market.Market, path string) (market.Point, error) {
	var x market.Point
	err := a.open(path, func(src format.Source) (err error) {
		x, err = format.ReadPoint(ctx, src, m)
		return err
	})
	return x, err
}
