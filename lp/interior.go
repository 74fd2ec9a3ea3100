package lp

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/internal/maths/decimal"
	"github.com/csm-toolkit/csm/market"
)

const (
	// newDirection is how far a vertex must lie from the span of the others to
	// count as new: well above the solvers' noise, well below any real edge.
	newDirection = 1e-4
	// firstTilt and leastTilt bound the size of a tilt against the largest weight. The solvers barely see less.
	firstTilt, leastTilt = 1e-3, 2e-10
	// sameValue is the relative noise in the weights of fractional vertices.
	sameValue = 1e-8
)

// interior returns a point in the relative interior of the optimal face, given
// one of its vertices. It collects vertices until they span the face, and returns
// their mean. Each comes from tilting the weights in a random direction across
// the span so far, and the span is complete when neither way leads out of it.
//
// Unlike an interior-point method, this works with either solver, and its point
// is a clean mean of vertices that packs without noise.
func (c *cutter) interior(ctx context.Context, weights, vertex []float64) ([]float64, error) {
	f := &face{cutter: c, weights: weights, vertex: vertex, tilt: firstTilt}
	rng := rand.New(rand.NewPCG(1, 1))
	sum, direction := slices.Clone(vertex), make([]float64, len(vertex))
	for misses := 0; misses < 2 && len(f.span) < len(vertex); {
		if floats.Scale(-1, direction); misses == 0 {
			for p := range direction {
				direction[p] = rng.NormFloat64()
			}
		}
		x, err := f.furthest(ctx, f.across(direction))
		if err != nil {
			return nil, err
		}
		step := f.across(floats.SubTo(make([]float64, len(x)), x, vertex))
		if misses++; floats.Norm(step, 2) > newDirection {
			floats.Add(sum, x)
			floats.Scale(1/floats.Norm(step, 2), step)
			f.span, misses = append(f.span, step), 0
		}
	}
	for p := range sum {
		sum[p] /= float64(len(f.span) + 1)
	}
	return sum, nil
}

type face struct {
	*cutter
	weights, vertex []float64
	span            [][]float64 // orthonormal
	tilt            float64
}

// across removes from v its part within the span.
func (f *face) across(v []float64) []float64 {
	for _, unit := range f.span {
		floats.AddScaled(v, -floats.Dot(v, unit), unit)
	}
	return v
}

// furthest returns the vertex of the face that lies furthest in a direction. It tilts less until the optimum stays on the face.
func (f *face) furthest(ctx context.Context, direction []float64) ([]float64, error) {
	largest := cmp.Or(floats.Norm(f.weights, math.Inf(1)), 1)
	for ; f.tilt >= leastTilt; f.tilt /= 4 {
		x, err := f.maximise(ctx, floats.AddScaledTo(make([]float64, len(direction)), f.weights, f.tilt*largest, direction))
		if err != nil || f.holds(x) {
			return x, err
		}
	}
	return nil, errors.New("the weights span too many orders of magnitude for the solver to tell the optimal face")
}

// holds reports whether a vertex weighs as much as the first: exactly, if both are integral.
func (f *face) holds(x []float64) bool {
	changes := floats.SubTo(make([]float64, len(x)), x, f.vertex)
	floats.Mul(changes, f.weights)
	if market.NoisyPoint(x).Integral() && market.NoisyPoint(f.vertex).Integral() {
		for p := range changes {
			changes[p] = math.Round(x[p]-f.vertex[p]) * f.weights[p]
		}
		return decimal.Sum(changes, func(change float64) float64 { return change }).Sign() == 0
	}
	return math.Abs(floats.Sum(changes)) <= sameValue*(floats.Norm(changes, 1)+floats.Norm(f.weights, math.Inf(1)))
}
