// Package highs binds the few C functions of HiGHS that a cutting-plane loop
// needs. The library is loaded at run time, so building takes no C compiler.
package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/ebitengine/purego"
)

// oldestMinor is the first release 1.x whose C API has all that is bound here.
const oldestMinor = 7

// Constants of the C API.
const (
	statusError      = -1
	modelOptimal     = 7
	senseMaximise    = -1
	simplexInterrupt = 1
)

// A Library is a loaded HiGHS. Goroutines may share it.
type Library struct {
	Version string

	create         func() uintptr
	destroy        func(h uintptr)
	run            func(h uintptr) int32
	modelStatus    func(h uintptr) int32
	setBool        func(h uintptr, option string, value int32) int32
	setInt         func(h uintptr, option string, value int32) int32
	setString      func(h uintptr, option, value string) int32
	setSense       func(h uintptr, sense int32) int32
	addVars        func(h uintptr, n int32, lower, upper []float64) int32
	setCosts       func(h uintptr, from, to int32, costs []float64) int32
	addRows        func(h uintptr, n int32, lower, upper []float64, terms int32, starts, columns []int32, coefs []float64) int32
	solution       func(h uintptr, values, duals, rowValues, rowDuals []float64) int32
	setCallback    func(h, callback uintptr, data *atomic.Int32) int32
	startCallback  func(h uintptr, kind int32) int32
	readModel      func(h uintptr, path string) int32
	objectiveValue func(h uintptr) float64
}

// Bind finds the functions through lookup, which returns the address of a symbol.
func Bind(lookup func(symbol string) (uintptr, error)) (*Library, error) {
	var missing error
	bind := func(function any, symbol string) {
		if address, err := lookup("Highs_" + symbol); err == nil {
			purego.RegisterFunc(function, address)
		} else if missing == nil {
			missing = fmt.Errorf("it is not HiGHS 1.%d or later: Highs_%s is missing", oldestMinor, symbol)
		}
	}
	var major, minor, patch func() int32
	var intSize func(h uintptr) int32
	l := &Library{}
	bind(&major, "versionMajor")
	bind(&minor, "versionMinor")
	bind(&patch, "versionPatch")
	if missing != nil {
		return nil, missing
	}
	if l.Version = fmt.Sprintf("%d.%d.%d", major(), minor(), patch()); major() != 1 || minor() < oldestMinor {
		return nil, fmt.Errorf("it is HiGHS %s, and csm needs 1.%d or a later 1.x", l.Version, oldestMinor)
	}
	bind(&intSize, "getSizeofHighsInt")
	l.bindModelCalls(bind)
	if missing != nil {
		return nil, missing
	}
	if intSize(0) != 4 {
		return nil, errors.New("it is built with 64-bit indices, and csm needs 32")
	}
	return l, nil
}

func (l *Library) bindModelCalls(bind func(function any, symbol string)) {
	bind(&l.create, "create")
	bind(&l.destroy, "destroy")
	bind(&l.run, "run")
	bind(&l.modelStatus, "getModelStatus")
	bind(&l.setBool, "setBoolOptionValue")
	bind(&l.setInt, "setIntOptionValue")
	bind(&l.setString, "setStringOptionValue")
	bind(&l.setSense, "changeObjectiveSense")
	bind(&l.addVars, "addVars")
	bind(&l.setCosts, "changeColsCostByRange")
	bind(&l.addRows, "addRows")
	bind(&l.solution, "getSolution")
	bind(&l.setCallback, "setCallback")
	bind(&l.startCallback, "startCallback")
	bind(&l.readModel, "readModel")
	bind(&l.objectiveValue, "getObjectiveValue")
}

// interruptCallback copies a programme's stop flag to the first field of what HiGHS reads back.
//
//nolint:gochecknoglobals // purego never frees a callback and allows only so many, so the process shares this stateless one.
var interruptCallback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(_, _, _ uintptr, interrupt *int32, stop *atomic.Int32) uintptr {
		*interrupt = stop.Load()
		return 0
	})
})

// A Programme maximises over columns in [0,1]. HiGHS keeps a scheduler for each
// thread, so a Programme ties its goroutine to one thread, and only that
// goroutine may use and Close it.
type Programme struct {
	lib     *Library
	handle  uintptr
	columns int
	stop    *atomic.Int32
	pinner  runtime.Pinner
}

// New returns a programme with no rows.
func (l *Library) New(columns int) (*Programme, error) {
	runtime.LockOSThread()
	p := &Programme{lib: l, handle: l.create(), columns: columns, stop: new(atomic.Int32)}
	p.pinner.Pin(p.stop)
	err := check("set-up",
		l.setBool(p.handle, "output_flag", 0),
		l.setInt(p.handle, "threads", 1),
		// Its presolve cannot be interrupted, and a warm start passes it by anyway.
		l.setString(p.handle, "presolve", "off"),
		l.setSense(p.handle, senseMaximise),
		l.setCallback(p.handle, interruptCallback(), p.stop),
		l.startCallback(p.handle, simplexInterrupt),
		l.addVars(p.handle, int32(columns), make([]float64, columns), slices.Repeat([]float64{1}, columns)),
	)
	if err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

func check(step string, statuses ...int32) error {
	if slices.Contains(statuses, statusError) {
		return fmt.Errorf("HiGHS failed in %s", step)
	}
	return nil
}

// Close frees the programme.
func (p *Programme) Close() {
	p.lib.destroy(p.handle)
	p.pinner.Unpin()
	runtime.UnlockOSThread()
}

// SetCosts replaces the objective, and keeps the basis.
func (p *Programme) SetCosts(costs []float64) error {
	return check("setting costs", p.lib.setCosts(p.handle, 0, int32(p.columns-1), costs))
}

// AddRows adds rows, and keeps the basis. Row k begins at starts[k] in columns
// and coefs, and must add up to at least bounds[k].
func (p *Programme) AddRows(bounds []float64, starts, columns []int32, coefs []float64) error {
	unbounded := slices.Repeat([]float64{math.Inf(1)}, len(bounds))
	return check("adding rows", p.lib.addRows(p.handle, int32(len(bounds)), bounds, unbounded, int32(len(columns)), starts, columns, coefs))
}

// Solve returns an optimal vertex. It stops within one pivot once ctx is done.
func (p *Programme) Solve(ctx context.Context) ([]float64, error) {
	if err := p.optimise(ctx); err != nil {
		return nil, err
	}
	values := make([]float64, p.columns)
	return values, check("reading the solution", p.lib.solution(p.handle, values, nil, nil, nil))
}

func (p *Programme) optimise(ctx context.Context) error {
	defer context.AfterFunc(ctx, func() { p.stop.Store(1) })()
	status := p.lib.run(p.handle)
	if err := ctx.Err(); err != nil {
		return err
	}
	if model := p.lib.modelStatus(p.handle); status == statusError || model != modelOptimal {
		return fmt.Errorf("HiGHS found no optimum (model status %d)", model)
	}
	return nil
}

// SolveFile reads an LP or MPS file and returns its optimal value.
func (l *Library) SolveFile(ctx context.Context, path string) (float64, error) {
	p, err := l.New(0)
	if err != nil {
		return 0, err
	}
	defer p.Close()
	if err := check("reading "+path, l.readModel(p.handle, path)); err != nil {
		return 0, err
	}
	err = p.optimise(ctx)
	return l.objectiveValue(p.handle), err
}
