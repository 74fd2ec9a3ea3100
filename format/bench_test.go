package format_test

import (
	"bytes"
	"encoding/json"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/generate"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

func largeFile(b *testing.B, p generate.Params) []byte {
	b.Helper()
	spec := fixture.Must(generate.Spec(p))(b)
	return []byte(written(b, spec))
}

// BenchmarkReadSpec sets the scanner against encoding/json, which here only decodes, and looks up no name.
func BenchmarkReadSpec(b *testing.B) {
	params := generate.Params{Family: generate.Opposed, Applicants: 100_000, Institutes: 2000, Depth: 2, MaxWeight: 100}
	file := largeFile(b, params)
	b.Run("scanner", func(b *testing.B) {
		b.SetBytes(int64(len(file)))
		for b.Loop() {
			readSpec(b, format.Source{Reader: bytes.NewReader(file)})
		}
	})
	b.Run("encoding-json", func(b *testing.B) {
		b.SetBytes(int64(len(file)))
		for b.Loop() {
			var decoded struct {
				Applicants, Institutes []struct {
					Name    string
					Prefs   []string
					Classes []struct{ Members []string }
				}
				Weights []struct {
					Applicant, Institute string
					Weight               float64
				}
			}
			if err := json.Unmarshal(file, &decoded); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkReadMarket(b *testing.B) {
	file := largeFile(b, generate.Params{Family: generate.Uniform, Applicants: 100_000, Institutes: 2000})
	for b.Loop() {
		src := format.Source{Reader: bytes.NewReader(file)}
		fixture.Must(format.ReadMarket(b.Context(), src, market.Options{}))(b)
	}
}
