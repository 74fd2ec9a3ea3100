package lp

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/separation"
)

// newDirection is how far a vertex must lie from the span of the others to
// count as new: well above the solvers' noise, well below any real edge.
const newDirection = 1e-4

// interior returns a point in the relative interior of the optimal face, given
// one of its vertices. It collects vertices until they span the face, and returns
// their mean. Each comes from optimising over the face in a random direction
// across the span so far, and the span is complete when neither way leads out of it.
//
// Unlike an interior-point method, this works with either solver, and its point
// is a clean mean of vertices that packs without noise.
func (c *cutter) interior(ctx context.Context, weights, vertex []float64) ([]float64, error) {
	c.keepOptimal(weights, vertex)
	rng := rand.New(rand.NewPCG(1, 1))
	var span [][]float64 // orthonormal
	across := func(v []float64) []float64 {
		for _, unit := range span {
			floats.AddScaled(v, -floats.Dot(v, unit), unit)
		}
		return v
	}
	sum, direction := slices.Clone(vertex), make([]float64, len(vertex))
	for misses := 0; misses < 2 && len(span) < len(vertex); {
		if floats.Scale(-1, direction); misses == 0 {
			for p := range direction {
				direction[p] = rng.NormFloat64()
			}
		}
		x, err := c.maximise(ctx, across(direction))
		if err != nil {
			return nil, err
		}
		step := across(floats.SubTo(make([]float64, len(x)), x, vertex))
		if misses++; floats.Norm(step, 2) > newDirection {
			floats.Add(sum, x)
			floats.Scale(1/floats.Norm(step, 2), step)
			span, misses = append(span, step), 0
		}
	}
	for p := range sum {
		sum[p] /= float64(len(span) + 1)
	}
	return sum, nil
}

// keepOptimal confines the LP to the points that weigh as much as the optimum.
func (c *cutter) keepOptimal(weights, optimum []float64) {
	largest := floats.Norm(weights, math.Inf(1))
	if largest == 0 {
		return
	}
	// Dividing by a power of two loses no digits.
	_, exponent := math.Frexp(largest)
	bound := 0.0
	for p, weight := range weights {
		coef := math.Ldexp(weight, -exponent)
		c.model.addTerms([]separation.Term{{Pair: market.Pair(p), Coef: coef}})
		bound += coef * optimum[p]
	}
	c.model.atLeast(bound)
}
