package highs

import (
	"errors"
	"strings"
	"testing"

	"github.com/ebitengine/purego"
)

// The library's solving is tested through package lp. Here it is a mock that only has a version.
func TestOtherLibrariesAreRefused(t *testing.T) {
	for want, version := range map[string]map[string]uintptr{
		"Highs_versionMajor is missing": {},
		"it is HiGHS 1.2.0":             {"Major": 1, "Minor": 2, "Patch": 0},
		"it is HiGHS 2.15.1":            {"Major": 2, "Minor": 15, "Patch": 1},
		"getSizeofHighsInt is missing":  {"Major": 1, "Minor": 15, "Patch": 1},
	} {
		_, err := Bind(func(symbol string) (uintptr, error) {
			if number, known := version[strings.TrimPrefix(symbol, "Highs_version")]; known {
				return purego.NewCallback(func() uintptr { return number }), nil
			}
			return 0, errors.New("undefined symbol")
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
