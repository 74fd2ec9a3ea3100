package lp

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func TestHiGHSReadsTheExportBackToTheSameValue(t *testing.T) {
	solver := open(t, HiGHS)
	fixture.Random(t, 20, fixture.Plain, func(m *market.Market) {
		// These names are not fit for either format, and become the same there.
		spec := m.Spec()
		spec.Applicants[0].Name = "é: <= 1"
		spec.Applicants[1].Name = "ü: >= 1"
		m = fixture.Must(market.New(spec, market.Options{}))(t)
		solution := solve(t, m, Options{Solver: solver, NoPresolve: true})

		writers := map[string]func(io.Writer) error{"x.lp": solution.WriteLP, "x.mps": solution.WriteMPS}
		for name, write := range writers {
			var text bytes.Buffer
			if err := write(&text); err != nil {
				t.Fatal(err)
			}
			path := filepath.Join(t.TempDir(), name)
			if err := os.WriteFile(path, text.Bytes(), 0o600); err != nil {
				t.Fatal(err)
			}
			got := fixture.Must(solver.highs.SolveFile(t.Context(), path))(t)
			if !near(got, solution.Value) {
				t.Fatalf("%s gives %g, want %g", name, got, solution.Value)
			}
		}
	})
}

func TestExportedNamesArePortableAndDistinct(t *testing.T) {
	cases := []struct{ first, second, want string }{
		{first: "ana", second: "north", want: "x_ana_north"},
		{first: "ana north", want: "x_ana_north.2"},
		{first: "zoë", second: "a<b", want: "x_zo__a_b"},
		{first: strings.Repeat("a", 100), second: "b", want: "x_" + strings.Repeat("a", 60) + "_b"},
	}
	names := newNamer(longestMPSName)
	for _, c := range cases {
		got := names.next("x", c.first, c.second)
		if got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestAnLPOverRotationsIsNotExported(t *testing.T) {
	m := twoByTwo(t)
	solver := open(t, Gonum)
	solutions := map[string]*Solution{
		"presolved": solve(t, m, Options{Solver: solver}),
		"compact":   fixture.Must(Compact(t.Context(), newLattice(t, m), m.Weight, solver))(t),
	}
	for name, solution := range solutions {
		var text bytes.Buffer
		err := solution.WriteLP(&text)
		if err == nil || text.Len() > 0 {
			t.Errorf("%s: got %q and the error %v", name, &text, err)
		}
	}
}

// A brokenWriter fails every write.
type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestAFailedWriteIsReported(t *testing.T) {
	solution := solve(t, twoByTwo(t), Options{Solver: open(t, Gonum), NoPresolve: true})
	if err := solution.WriteMPS(brokenWriter{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want %v", err, io.ErrClosedPipe)
	}
}
