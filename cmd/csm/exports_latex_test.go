//go:build exports

package main

import (
	"fmt"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"golang.org/x/text/unicode/norm"
)

const article = `\documentclass{article}`

func startLaTeXCheck(t *testing.T) {
	t.Helper()
	needPrograms(t, map[string]string{
		"pdflatex":  "texlive-latex-base",
		"lualatex":  "texlive-luatex",
		"pdftotext": "poppler-utils",
	})
	t.Chdir(t.TempDir())
}

// saveDocument writes a document that holds nothing but table.tex.
func saveDocument(t *testing.T, preamble string) {
	t.Helper()
	save(t, "document.tex", preamble+`\pagestyle{empty}\begin{document}\input{table}\end{document}`)
}

// typeset returns the text in the PDF of table.tex. It fails if anything is too tall, or far too wide, for its page.
func typeset(t *testing.T, engine, preamble string) string {
	t.Helper()
	saveDocument(t, preamble)
	log := outputOf(t, engine, "-interaction=nonstopmode", "-halt-on-error", "document")
	// Up to 40 points may stand in the margin, which is three times as wide.
	overflow := regexp.MustCompile(`Overfull \\vbox.*|Overfull \\hbox \(([4-9]\d|\d{3,})\..*`)
	if line := overflow.FindString(log); line != "" {
		t.Errorf("%s with %s: %s", engine, preamble, line)
	}
	return norm.NFC.String(outputOf(t, "pdftotext", "-layout", "document.pdf", "-"))
}

func numbered(format string, n int) []string {
	names := make([]string, n)
	for k := range names {
		names[k] = fmt.Sprintf(format, k)
	}
	return names
}

func wantEachOnce(t *testing.T, text string, names []string) {
	t.Helper()
	for _, name := range names {
		if got := strings.Count(text, name); got != 1 {
			t.Fatalf("the PDF has %q %d times", name, got)
		}
	}
}

func TestExportedLaTeXShowsEveryRow(t *testing.T) {
	startLaTeXCheck(t)
	for _, n := range []int{32, 33, 200, 2500} {
		names := numbered("person%04d", n)
		saveOpenMarket(t, names, []string{"north"})
		runLine(t, "solve market.json --table assignments -o table.tex")
		for _, class := range []string{article, `\documentclass[12pt,a4paper]{article}`} {
			wantEachOnce(t, typeset(t, "pdflatex", class), names)
		}
		// Here all the names are in one cell.
		runLine(t, "enumerate market.json -o table.tex")
		wantEachOnce(t, typeset(t, "pdflatex", article), names)
	}
}

func TestExportedLaTeXShowsEveryColumn(t *testing.T) {
	startLaTeXCheck(t)
	for _, filler := range []string{"Wolfeschlegelsteinhausen ", "MWM", "xi of the "} {
		names := numbered("p%02d "+strings.Repeat(filler, 12)+"z", 25)
		saveOpenMarket(t, names, []string{strings.Repeat(filler, 20) + "z"})
		runLine(t, "solve market.json --table assignments -o table.tex")
		text := typeset(t, "pdflatex", article)
		// The weights are in the last column.
		wantEachOnce(t, text, []string{"-0.25", "10.75", "23.75"})
		letter := filler[:1] // only the names have it
		if got, want := strings.Count(text, letter), strings.Count(load(t, "table.tex"), letter); got != want {
			t.Errorf("the PDF has %d of the %d letters %s", got, want, letter)
		}
	}
}

func TestExportedLaTeXOfEachCommandFitsThePage(t *testing.T) {
	startLaTeXCheck(t)
	runLine(t, "example hiring -o hiring.json")
	runLine(t, "example hiring.point -o point.json")
	runLine(t, "generate opposed --applicants 200 --depth 2 --weights -o big.json")
	for _, line := range []string{
		"example", "explain hiring.json robotics", "decompose hiring.json point.json", "solve big.json --engine lp",
		"info big.json", "rotations big.json", "lottery big.json", "relax hiring.json", "frontier big.json",
		"enumerate big.json --limit 3", "median hiring.json", "experiment paper",
	} {
		t.Run(line, func(t *testing.T) {
			runLine(t, line+" -o table.tex")
			if text := typeset(t, "pdflatex", article); strings.TrimSpace(text) == "" {
				t.Error("the PDF is empty")
			}
		})
	}
}

// Whatever comes without a note must need nothing, so each letter is tried on its own first.
func TestExportedLaTeXWithoutANoteNeedsNothing(t *testing.T) {
	startLaTeXCheck(t)
	names := []string{"\x00\x1b\ufffe", "–—‘’“”"}
	for c := '!'; c < 0x250; c++ {
		name := string(c) + "x"
		saveOpenMarket(t, []string{name}, []string{"north"})
		if strings.HasPrefix(runLine(t, "solve market.json --format latex"), "% Assignments") {
			names = append(names, name)
		}
	}
	saveOpenMarket(t, names, []string{"north"})
	runLine(t, "solve market.json --table assignments -o table.tex")
	for _, engine := range []string{"pdflatex", "lualatex"} {
		if got := strings.Count(typeset(t, engine, article), "north"); got != len(names) {
			t.Errorf("%s shows %d of %d rows", engine, got, len(names))
		}
		if line := regexp.MustCompile(`Missing character.*`).FindString(load(t, "document.log")); line != "" {
			t.Errorf("%s: %s", engine, line)
		}
	}
}

func TestExportedLaTeXSaysWhatItsLettersNeed(t *testing.T) {
	startLaTeXCheck(t)
	latin := []string{"Łódź", "Đà Nẵng", "Wałbrzych-Sobięcin", "Þórshöfn"}
	saveOpenMarket(t, latin, []string{"north"})
	runLine(t, "solve market.json -o table.tex")
	if !strings.HasPrefix(load(t, "table.tex"), "% Compile this with lualatex") {
		t.Fatal("the first line does not ask for lualatex")
	}
	wantEachOnce(t, typeset(t, "lualatex", article), latin)

	others := []string{"Київ", "Αθήνα"}
	saveOpenMarket(t, others, []string{"north"})
	runLine(t, "solve market.json -o table.tex")
	saveDocument(t, article)
	if exec.CommandContext(t.Context(), "lualatex", "-interaction=nonstopmode", "document").Run() == nil {
		t.Error("lualatex leaves letters out, and succeeds")
	}
	advice := regexp.MustCompile(`\\usepackage.*`).FindString(load(t, "table.tex"))
	wantEachOnce(t, typeset(t, "lualatex", article+advice), others)
}
