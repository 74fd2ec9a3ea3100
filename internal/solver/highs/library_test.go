package highs_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/ebitengine/purego"

	"github.com/csm-toolkit/csm/internal/solver/highs"
)

// A mock stands for a shared library whose functions only return a number.
type mock struct {
	major, minor, patch uintptr
	indexBytes          uintptr
	lacks               string // a symbol that it does not have
}

func (m mock) lookup(symbol string) (uintptr, error) {
	if symbol == m.lacks {
		return 0, errors.New("undefined symbol")
	}
	results := map[string]uintptr{
		"Highs_versionMajor":      m.major,
		"Highs_versionMinor":      m.minor,
		"Highs_versionPatch":      m.patch,
		"Highs_getSizeofHighsInt": m.indexBytes,
	}
	return purego.NewCallback(func() uintptr { return results[symbol] }), nil
}

func TestOtherLibrariesAreRefused(t *testing.T) {
	cases := []struct {
		library mock
		want    string
	}{
		{mock{lacks: "Highs_versionMajor"}, "Highs_versionMajor is missing"},
		{mock{major: 1, minor: 6, indexBytes: 4}, "it is HiGHS 1.6.0"},
		{mock{major: 2, minor: 15, patch: 1, indexBytes: 4}, "it is HiGHS 2.15.1"},
		{mock{major: 1, minor: 15, lacks: "Highs_getSizeofHighsInt"}, "Highs_getSizeofHighsInt is missing"},
		{mock{major: 1, minor: 15, indexBytes: 4, lacks: "Highs_addRows"}, "Highs_addRows is missing"},
		{mock{major: 1, minor: 15, indexBytes: 8}, "64-bit indices"},
	}
	for _, c := range cases {
		_, err := highs.Bind(c.library.lookup)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v, want %q", c.library, err, c.want)
		}
	}
}

func TestTheOldestSupportedReleaseIsAccepted(t *testing.T) {
	library, err := highs.Bind(mock{major: 1, minor: 7, patch: 2, indexBytes: 4}.lookup)
	if err != nil {
		t.Fatal(err)
	}
	if library.Version != "1.7.2" {
		t.Errorf("got version %s, want 1.7.2", library.Version)
	}
}
