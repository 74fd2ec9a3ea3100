// Package highs binds the few C functions of HiGHS that a cutting-plane loop
// needs. The library is loaded at run time, so building takes no C compiler.
//
// [Bind] makes a [Library] of an open shared library, and [Library.New] makes a
// [Programme] to solve. The functions and constants are those of the header
// highs_c_api.h.
package highs

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/ebitengine/purego"
)

const (
	// oldestMinor is the first release 1.x whose C API has all that is bound here.
	oldestMinor = 7

	// indexBytes is the size of a HighsInt, which the bindings pass as an int32.
	indexBytes = 4
)

// A Library is a loaded HiGHS. Goroutines may share it.
type Library struct {
	Version string // such as "1.15.1"

	// In each function, h is a handle from create. An int32 result is a status.
	create         func() uintptr
	destroy        func(h uintptr)
	run            func(h uintptr) int32
	clearSolver    func(h uintptr) int32
	modelStatus    func(h uintptr) int32
	setBool        func(h uintptr, option string, value int32) int32
	setInt         func(h uintptr, option string, value int32) int32
	setDouble      func(h uintptr, option string, value float64) int32
	setString      func(h uintptr, option, value string) int32
	setSense       func(h uintptr, sense int32) int32
	addVars        func(h uintptr, n int32, lower, upper []float64) int32
	setCosts       func(h uintptr, first, last int32, costs []float64) int32
	solution       func(h uintptr, values, duals, rowValues, rowDuals []float64) int32
	setCallback    func(h, callback uintptr, data *atomic.Int32) int32
	startCallback  func(h uintptr, kind int32) int32
	readModel      func(h uintptr, path string) int32
	objectiveValue func(h uintptr) float64
	addRows        func(
		h uintptr, n int32, lower, upper []float64, terms int32, starts, columns []int32, coefs []float64,
	) int32
}

// Bind finds the functions through lookup, which returns the address of a
// symbol. It refuses a library that these bindings do not fit.
func Bind(lookup func(symbol string) (uintptr, error)) (*Library, error) {
	b := &binder{lookup: lookup}

	// The version comes first, as it explains more than a missing function does.
	version, err := supportedVersion(b)
	if err != nil {
		return nil, err
	}

	var sizeOfIndex func(h uintptr) int32
	b.bind(&sizeOfIndex, "getSizeofHighsInt")
	l := &Library{Version: version}
	l.bindFunctions(b)
	if b.err != nil {
		return nil, b.err
	}
	if sizeOfIndex(0) != indexBytes { // it does not look at the handle
		return nil, errors.New("it is built with 64-bit indices, and csm needs 32")
	}
	return l, nil
}

// supportedVersion returns the library's version, or an error if that is too
// old or of another major release.
func supportedVersion(b *binder) (string, error) {
	var major, minor, patch func() int32
	b.bind(&major, "versionMajor")
	b.bind(&minor, "versionMinor")
	b.bind(&patch, "versionPatch")
	if b.err != nil {
		return "", b.err
	}
	version := fmt.Sprintf("%d.%d.%d", major(), minor(), patch())
	if major() != 1 || minor() < oldestMinor {
		return "", fmt.Errorf("it is HiGHS %s, and csm needs 1.%d or a later 1.x", version, oldestMinor)
	}
	return version, nil
}

func (l *Library) bindFunctions(b *binder) {
	b.bind(&l.create, "create")
	b.bind(&l.destroy, "destroy")
	b.bind(&l.run, "run")
	b.bind(&l.clearSolver, "clearSolver")
	b.bind(&l.modelStatus, "getModelStatus")
	b.bind(&l.setBool, "setBoolOptionValue")
	b.bind(&l.setInt, "setIntOptionValue")
	b.bind(&l.setDouble, "setDoubleOptionValue")
	b.bind(&l.setString, "setStringOptionValue")
	b.bind(&l.setSense, "changeObjectiveSense")
	b.bind(&l.addVars, "addVars")
	b.bind(&l.setCosts, "changeColsCostByRange")
	b.bind(&l.addRows, "addRows")
	b.bind(&l.solution, "getSolution")
	b.bind(&l.setCallback, "setCallback")
	b.bind(&l.startCallback, "startCallback")
	b.bind(&l.readModel, "readModel")
	b.bind(&l.objectiveValue, "getObjectiveValue")
}

// A binder binds functions until one is missing, and keeps that error.
type binder struct {
	lookup func(symbol string) (uintptr, error)
	err    error
}

// bind sets *function to the C function whose name is "Highs_" and then name.
func (b *binder) bind(function any, name string) {
	if b.err != nil {
		return
	}
	symbol := "Highs_" + name
	address, err := b.lookup(symbol)
	if err != nil {
		b.err = fmt.Errorf("it is not HiGHS 1.%d or later: %s is missing", oldestMinor, symbol)
		return
	}
	purego.RegisterFunc(function, address)
}
