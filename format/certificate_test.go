package format_test

import (
	"errors"
	"io"
	"math/big"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/certificate"
	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/failure"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
)

// savedCertificate returns a file that every later release must open. It is never to be edited.
func savedCertificate(t testing.TB) string {
	t.Helper()
	return string(fixture.Must(os.ReadFile("testdata/certificate-1.json"))(t))
}

func TestSavedCertificateOpens(t *testing.T) {
	got := fixture.Must(format.ReadCertificate(t.Context(), source(savedCertificate(t))))(t)
	var text strings.Builder
	if err := format.WriteCertificate(&text, got); err != nil {
		t.Fatal(err)
	}
	if text.String() != savedCertificate(t) {
		t.Errorf("it is written back as\n%s", &text)
	}

	var multipliers []string
	for k, row := range got.Rows {
		multipliers = append(multipliers, row.Multiplier.RatString())
		got.Rows[k].Multiplier = nil
	}
	want := &certificate.Certificate{
		Objective: certificate.Objective{Name: "weight,egalitarian", Minimize: true},
		Rows: []certificate.Row{
			{Kind: "comb", Institute: "maths", Applicants: []string{"logic", "vision"}},
			{Kind: "tuple", Institute: "maths", Class: "pure", Applicants: []string{"logic"}},
			{Kind: "class", Institute: "maths"},
			{Kind: "applicant", Applicants: []string{"logic"}},
			{Kind: "comb", Group: "lab", Applicants: []string{"zoë#1", "zoë#1"}, Institutes: []string{"a", "b"}},
		},
	}
	if !reflect.DeepEqual(got, want) || strings.Join(multipliers, " ") != "3/2 2 1 4 1/3" {
		t.Errorf("got %+v with multipliers %v", got, multipliers)
	}
}

func TestCertificateErrorsNameFilePlaceAndCause(t *testing.T) {
	const head = `{"version": 1, "rows": [`
	for _, c := range []struct{ text, want string }{
		{`{"version": 2, "rows": []}`, "f:1:13: this csm reads certificates of version 1, not 2"},
		{`{"version": 1}`, `f:1:14: key "rows" is missing`},
		{`{"version": 1, "minimise": true}`, `f:1:16: unknown key "minimise"`},
		{`{"version": 1, "minimize": 1}`, "f:1:28: expected true or false"},
		{head + `{"kind": "comb"}]}`, `f:1:40: row number 1: key "multiplier" is missing`},
		{head + `{"multiplier": "1/0"}]}`, `f:1:40: row number 1: the multiplier must be a fraction such as "3/2"`},
		{head + `{"multiplier": 1e99999}]}`, "f:1:40: row number 1: the multiplier must be a fraction"},
		{head + `{"applicants": [1]}]}`, "f:1:41: row number 1: expected a name"},
	} {
		_, err := format.ReadCertificate(t.Context(), source(c.text))
		if !errors.As(err, new(*format.Error)) || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestWriteCertificateRefusesWhatCannotBeRead(t *testing.T) {
	c := &certificate.Certificate{Rows: []certificate.Row{{Kind: "comb"}}}
	if err := format.WriteCertificate(io.Discard, c); err == nil {
		t.Error("a row without a multiplier was written")
	}
	c.Rows[0].Multiplier = new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), 4*format.MaxNameLength))
	if err := format.WriteCertificate(io.Discard, c); !errors.Is(err, failure.ErrLimit) {
		t.Errorf("got %v for a huge multiplier", err)
	}
}

// FuzzReadCertificate also checks that no file proves the worse of two stable matchings the heaviest.
func FuzzReadCertificate(f *testing.F) {
	f.Add(savedCertificate(f))
	f.Add(`{"version": 1, "rows": [{"kind": "comb", "institute": "i", "applicants": ["b"], "multiplier": 0.5}]}`)
	f.Add(`{"version": 1, "rows": [{"kind": "tuple", "institute": "j", "applicants": ["a"], "multiplier": "1"}]}`)
	m := fixture.Parse(f, `{"version": 1,
	  "applicants": [{"name": "a", "prefs": ["i", "j"]}, {"name": "b", "prefs": ["j", "i"]}],
	  "institutes": [{"name": "i", "capacity": 1, "prefs": ["b", "a"]}, {"name": "j", "capacity": 1, "prefs": ["a", "b"]}],
	  "weights": [{"applicant": "a", "institute": "j", "weight": 1}]}`)
	worse := fixture.Matching(f, m, "a:i", "b:j")
	f.Fuzz(func(t *testing.T, text string) {
		c, err := format.ReadCertificate(t.Context(), source(text))
		if err != nil {
			if !errors.As(err, new(*format.Error)) {
				t.Fatalf("%v names no file", err)
			}
			return
		}
		var file strings.Builder
		err = format.WriteCertificate(&file, c)
		if errors.Is(err, failure.ErrLimit) {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		c = fixture.Must(format.ReadCertificate(t.Context(), source(file.String())))(t)
		c.Objective = certificate.Objective{}
		if fixture.Must(certificate.Check(t.Context(), m, worse, c))(t).Optimal {
			t.Fatal("the worse matching was proved best")
		}
	})
}
