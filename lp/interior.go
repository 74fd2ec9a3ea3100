package lp

// The optimal points of an LP form a face of its polytope, and the simplex
// method returns one vertex of it. A point in the relative interior says more:
// its x is positive for exactly the pairs that some optimum holds.
//
// The mean of vertices that span the face is such a point, and they are found
// one at a time:
//
//  1. Draw a random direction at right angles to the span of those so far.
//  2. Tilt the weights a little in that direction, and solve. If the tilt is
//     small enough, the optimum is the face's furthest vertex that way.
//  3. If that vertex lies outside the span, keep it and start again. If not,
//     try the opposite direction.
//
// When neither way leads out of the span, the face is flat in a random
// direction across it, so with probability 1 the span holds the whole face.
//
// In the example of space.go with equal weights, the face is the edge between
// the two stable matchings. One of the first two tilts finds the other end,
// the next two find nothing new, and the result has 1/2 for every pair.
//
// A face of dimension d takes at most 2d+2 runs of the cutting-plane loop, and
// up to 11 more in which the tilt was too large. Keeping the span orthonormal,
// by Gram and Schmidt's method, takes O(d² * pairs) time and O(d * pairs) memory.
// Unlike an interior-point method this works with either solver, and its point
// is a clean mean of vertices that packs without noise.

import (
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
	// leastDistance is how far a vertex must lie from the span of the others to
	// count as new: well above the solvers' noise, well below any real edge.
	leastDistance = 1e-4

	// firstTilt is the size of the first tilt, as a part of the largest weight.
	// It is small enough to keep the optimum on the face for most weights.
	firstTilt = 1e-3

	// tiltDivisor shrinks a tilt that moved the optimum off the face. It leads
	// from firstTilt to leastTilt in 11 steps.
	tiltDivisor = 4

	// leastTilt is the smallest tilt that is tried. The solvers barely see less.
	leastTilt = 2e-10

	// valueNoise is the relative noise that the solvers leave in the weight of
	// a fractional vertex.
	valueNoise = 1e-8
)

// A face is what is known so far of the optimal face.
type face struct {
	cutter  *cutter
	weights []float64
	first   []float64   // the vertex that the search began with
	sum     []float64   // the sum of the vertices kept, the first included
	basis   [][]float64 // orthonormal, and spans the steps from first to the others
	tilt    float64     // only ever shrinks, so that no failed size is tried twice
}

// interior returns a point in the relative interior of the optimal face, given
// one of its vertices.
func (c *cutter) interior(ctx context.Context, weights, vertex []float64) ([]float64, error) {
	f := &face{
		cutter:  c,
		weights: weights,
		first:   vertex,
		sum:     slices.Clone(vertex),
		tilt:    firstTilt,
	}
	rng := rand.New(rand.NewPCG(1, 1)) // a fixed seed makes the result repeatable
	direction := make([]float64, len(vertex))
	for len(f.basis) < len(vertex) {
		for p := range direction {
			direction[p] = rng.NormFloat64()
		}
		grew, err := f.growEitherWay(ctx, direction)
		if err != nil {
			return nil, err
		}
		if !grew {
			break
		}
	}
	return f.mean(), nil
}

// mean returns the mean of the vertices kept.
func (f *face) mean() []float64 {
	vertices := float64(len(f.basis) + 1)
	mean := make([]float64, len(f.sum))
	for p, sum := range f.sum {
		mean[p] = sum / vertices
	}
	return mean
}

// growEitherWay is grow in a direction and, failing that, in its opposite.
func (f *face) growEitherWay(ctx context.Context, direction []float64) (bool, error) {
	grew, err := f.grow(ctx, direction)
	if err != nil || grew {
		return grew, err
	}
	floats.Scale(-1, direction)
	return f.grow(ctx, direction)
}

// grow turns the direction at right angles to the span, and finds the furthest
// vertex that way. It keeps the vertex if it lies outside the span, and reports
// whether it did.
func (f *face) grow(ctx context.Context, direction []float64) (bool, error) {
	f.orthogonalise(direction)
	x, err := f.furthest(ctx, direction)
	if err != nil {
		return false, err
	}

	step := make([]float64, len(x))
	floats.SubTo(step, x, f.first)
	f.orthogonalise(step)
	distance := floats.Norm(step, 2)
	if distance <= leastDistance {
		return false, nil
	}

	floats.Scale(1/distance, step)
	f.basis = append(f.basis, step)
	floats.Add(f.sum, x)
	return true, nil
}

// orthogonalise takes from v its part within the span.
func (f *face) orthogonalise(v []float64) {
	for _, unit := range f.basis {
		floats.AddScaled(v, -floats.Dot(v, unit), unit)
	}
}

// furthest returns the vertex of the face that lies furthest in a direction.
// It tilts less and less until the optimum stays on the face.
func (f *face) furthest(ctx context.Context, direction []float64) ([]float64, error) {
	scale := largestSize(f.weights)
	if scale == 0 {
		scale = 1 // the face is the whole polytope, and any tilt will do
	}
	tilted := make([]float64, len(direction))
	for f.tilt >= leastTilt {
		floats.AddScaledTo(tilted, f.weights, f.tilt*scale, direction)
		x, err := f.cutter.maximise(ctx, tilted)
		if err != nil {
			return nil, err
		}
		if f.contains(x) {
			return x, nil
		}
		f.tilt /= tiltDivisor
	}
	return nil, errors.New("the weights span too many orders of magnitude for the solver to tell the optimal face")
}

// contains reports whether the vertex x weighs as much as the first. Two
// matchings are compared exactly, as a tolerance would hide a small weight
// beside a large one. Only a relaxation has other vertices.
func (f *face) contains(x []float64) bool {
	gains := make([]float64, len(x))
	if market.NoisyPoint(x).Integral() && market.NoisyPoint(f.first).Integral() {
		for p := range gains {
			gains[p] = math.Round(x[p]-f.first[p]) * f.weights[p]
		}
		total := decimal.Sum(gains, func(gain float64) float64 { return gain })
		return total.Sign() == 0
	}

	// A pair whose x stays adds no noise, however large its weight.
	largest := 0.0
	for p, weight := range f.weights {
		if step := x[p] - f.first[p]; math.Abs(step) > valueNoise {
			gains[p] = step * weight
			largest = max(largest, math.Abs(weight))
		}
	}
	noise := valueNoise * (floats.Norm(gains, 1) + largest)
	return math.Abs(floats.Sum(gains)) <= noise
}
