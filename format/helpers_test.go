package format_test

import (
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/csm-toolkit/csm/format"
	"github.com/csm-toolkit/csm/internal/testkit/fixture"
	"github.com/csm-toolkit/csm/market"
)

// source returns a file named "f" that holds text.
func source(text string) format.Source {
	return format.Source{Name: "f", Reader: strings.NewReader(text)}
}

func readSpec(t testing.TB, src format.Source) *market.Spec {
	t.Helper()
	return fixture.Must(format.ReadSpec(t.Context(), src))(t)
}

// written returns the market file of spec.
func written(t testing.TB, spec *market.Spec) string {
	t.Helper()
	var text strings.Builder
	if err := format.WriteSpec(&text, spec); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// versionOne is a file as the first release saved it. It must open for good, so never edit it.
func versionOne(t testing.TB) string {
	t.Helper()
	return string(fixture.Must(os.ReadFile("testdata/version-1.json"))(t))
}

// checkError checks that err is a *format.Error whose message contains want.
func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if !errors.As(err, new(*format.Error)) || !strings.Contains(err.Error(), want) {
		t.Errorf("got %v (%T), want a *format.Error with %s", err, err, want)
	}
}
