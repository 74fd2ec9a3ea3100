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

	"github.com/csm-toolkit/csm/internal/failure"
)

// Constants of the C API.
const (
	statusError      = -1 // kHighsStatusError
	modelOptimal     = 7  // kHighsModelStatusOptimal
	modelInfeasible  = 8  // kHighsModelStatusInfeasible
	modelMemoryLimit = 18 // kHighsModelStatusMemoryLimit
	senseMaximise    = -1 // kHighsObjSenseMaximize
	simplexInterrupt = 1  // kHighsCallbackSimplexInterrupt
	ipmInterrupt     = 2  // kHighsCallbackIpmInterrupt
)

// Values of the option "solver".
const (
	simplex       = "simplex"
	interiorPoint = "ipm" // with crossover, so it too ends at a vertex, with a basis
)

// interruptCallback returns the function by which HiGHS asks, between pivots,
// whether to stop. It copies a programme's stop flag to the first field of the
// structure that HiGHS reads back. purego never frees a callback and allows
// only so many, so the process shares this one, which has no state.
//
//nolint:gochecknoglobals // See above.
var interruptCallback = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(_, _, _ uintptr, interrupt *int32, stop *atomic.Int32) uintptr {
		*interrupt = stop.Load()
		return 0
	})
})

// A Programme maximises over columns in [0,1]. Only one goroutine at a time may use it.
type Programme struct {
	lib     *Library
	thread  *thread
	handle  uintptr
	columns int
	rows    int
	inside  bool           // whether the next solve begins with the interior-point method
	stop    *atomic.Int32  // 1 once a solve has been cancelled
	pinner  runtime.Pinner // pins stop, whose address HiGHS keeps
}

// New returns a programme with no rows. The caller must Close it.
func (l *Library) New(columns int) (*Programme, error) {
	p := &Programme{lib: l, thread: newThread(), handle: l.create(), columns: columns, stop: new(atomic.Int32)}
	p.pinner.Pin(p.stop)
	if err := p.setUp(); err != nil {
		p.Close()
		return nil, err
	}
	return p, nil
}

// setUp sets the options and adds the columns. Every call is made, in order,
// even if an earlier one has failed.
func (p *Programme) setUp() error {
	lower := make([]float64, p.columns)
	upper := slices.Repeat([]float64{1}, p.columns)
	return check("set-up",
		p.lib.setBool(p.handle, "output_flag", 0),
		p.lib.setInt(p.handle, "threads", 1),
		// Its presolve cannot be interrupted, and a warm start passes it by anyway.
		p.lib.setString(p.handle, "presolve", "off"),
		p.lib.setSense(p.handle, senseMaximise),
		p.lib.setCallback(p.handle, interruptCallback(), p.stop),
		p.lib.startCallback(p.handle, simplexInterrupt),
		p.lib.startCallback(p.handle, ipmInterrupt),
		p.lib.addVars(p.handle, int32(p.columns), lower, upper),
	)
}

// check returns an error that names the step if any of its calls failed. A
// warning is no failure.
func check(step string, statuses ...int32) error {
	if slices.Contains(statuses, statusError) {
		return fmt.Errorf("HiGHS failed in %s", step)
	}
	return nil
}

// Close frees the programme. If a run was abandoned, that happens once it has ended.
func (p *Programme) Close() {
	p.thread.finish(func() {
		p.lib.destroy(p.handle)
		p.pinner.Unpin()
	})
}

// SetCosts replaces the objective, and keeps the basis. It needs a cost for
// every column.
func (p *Programme) SetCosts(costs []float64) error {
	status := p.lib.setCosts(p.handle, 0, int32(p.columns-1), costs)
	return check("setting costs", status)
}

// AddRows adds rows, and keeps the basis. Row k begins at starts[k] in columns
// and coefs, and must add up to at least bounds[k].
func (p *Programme) AddRows(bounds []float64, starts, columns []int32, coefs []float64) error {
	rows := int32(len(bounds))
	terms := int32(len(columns))
	unbounded := slices.Repeat([]float64{math.Inf(1)}, len(bounds))
	status := p.lib.addRows(p.handle, rows, bounds, unbounded, terms, starts, columns, coefs)
	p.rows += len(bounds)
	return check("adding rows", status)
}

// StartInside makes the next solve use the interior-point method, if that can do it.
func (p *Programme) StartInside() {
	p.inside = true
}

// KeepCosts stops the dual simplex method from perturbing the costs. It does that in
// proportion to each, which drowns a small cost beside a large one. The primal method
// must then finish the work, and on a very degenerate LP that can stall for good.
func (p *Programme) KeepCosts() error {
	status := p.lib.setDouble(p.handle, "dual_simplex_cost_perturbation_multiplier", 0)
	return check("turning off the perturbation of costs", status)
}

// Solve returns an optimal vertex. Once ctx is done it stops within one pivot,
// or else abandons the run. The programme can then only be closed.
func (p *Programme) Solve(ctx context.Context) ([]float64, error) {
	if err := p.optimise(ctx); err != nil {
		return nil, err
	}
	values := make([]float64, p.columns)
	status := p.lib.solution(p.handle, values, nil, nil, nil)
	if err := check("reading the solution", status); err != nil {
		return nil, err
	}
	return values, nil
}

// Multipliers returns the dual value of each row at the last optimum: by how
// much that would fall for each unit by which the row's bound rose. None is negative.
func (p *Programme) Multipliers(context.Context) ([]float64, error) {
	duals := make([]float64, p.rows)
	status := p.lib.solution(p.handle, nil, nil, nil, duals)
	for k, dual := range duals {
		duals[k] = max(0, -dual)
	}
	return duals, check("reading the duals", status)
}

// optimise runs the simplex method, and returns nil only if it proved an optimum.
//
// The LPs of a cutting-plane loop are very degenerate. Now and then rounding
// makes the simplex method cycle just short of the optimum, and HiGHS gives up
// without a verdict. That says nothing of the LP, so it is solved again from no
// basis, and failing that by the interior-point method. The primal simplex
// method would be no help, as it tends to end in the same cycle.
func (p *Programme) optimise(ctx context.Context) error {
	stopWatching := context.AfterFunc(ctx, func() { p.stop.Store(1) })
	defer stopWatching()

	var err error
	if p.inside {
		p.inside = false
		err = p.runAfresh(ctx, interiorPoint)
	} else {
		err = p.run(ctx)
	}
	for _, method := range []string{simplex, interiorPoint} {
		if err == nil || ctx.Err() != nil || errors.Is(err, failure.ErrInfeasible) || errors.Is(err, failure.ErrLimit) {
			break
		}
		err = p.runAfresh(ctx, method)
	}
	return err
}

// runAfresh drops the basis, and runs the given method. Later solves go
// back to the simplex method, which suits a basis to which rows have been added.
func (p *Programme) runAfresh(ctx context.Context, method string) error {
	err := check("starting afresh",
		p.lib.clearSolver(p.handle),
		p.lib.setString(p.handle, "solver", method),
	)
	if err != nil {
		return err
	}
	if err := p.run(ctx); err != nil {
		return err
	}
	return check("restoring the simplex method", p.lib.setString(p.handle, "solver", simplex))
}

// run calls HiGHS once, and turns any end but an optimum into an error.
func (p *Programme) run(ctx context.Context) error {
	status, err := p.thread.call(ctx, func() int32 { return p.lib.run(p.handle) })
	if err != nil {
		return err
	}
	modelStatus := p.lib.modelStatus(p.handle)
	if modelStatus == modelMemoryLimit {
		return failure.Limitf("HiGHS ran out of memory")
	}
	if modelStatus == modelInfeasible {
		return failure.Mark(failure.ErrInfeasible, fmt.Errorf("HiGHS found no optimum (model status %d)", modelStatus))
	}
	if status == statusError || modelStatus != modelOptimal {
		return fmt.Errorf("HiGHS found no optimum (model status %d)", modelStatus)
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

	status := l.readModel(p.handle, path)
	if err := check("reading "+path, status); err != nil {
		return 0, err
	}
	if err := p.optimise(ctx); err != nil {
		return 0, err
	}
	return l.objectiveValue(p.handle), nil
}
