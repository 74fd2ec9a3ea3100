package flow_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/csm-toolkit/csm/internal/maths/flow"
)

// randomCirculation lays random cycles of flow over each other, and adds idle arcs.
func randomCirculation(rng *rand.Rand, nodes int) []flow.Arc {
	var arcs []flow.Arc
	for range 2 * nodes {
		cycle := rng.Perm(nodes)[:2+rng.IntN(nodes-1)]
		amount := rng.Int32N(3)
		for k, tail := range cycle {
			head := cycle[(k+1)%len(cycle)]
			arcs = append(arcs, flow.Arc{Tail: flow.Node(tail), Head: flow.Node(head), Flow: amount})
		}
	}
	return arcs
}

// redraw gives every arc a new cost, and new bounds around its flow, of which many leave it no room.
func redraw(rng *rand.Rand, arcs []flow.Arc, maxCost int64) {
	for k := range arcs {
		arc := &arcs[k]
		arc.Lower = max(0, arc.Flow-rng.Int32N(5)/2)
		arc.Upper = arc.Flow + rng.Int32N(5)/2
		arc.Cost = rng.Int64N(2*maxCost+1) - maxCost
	}
}

func checkFeasible(t *testing.T, nodes int, arcs []flow.Arc) {
	t.Helper()
	excess := make([]int32, nodes)
	for _, arc := range arcs {
		if arc.Flow < arc.Lower || arc.Flow > arc.Upper {
			t.Fatalf("%+v is out of bounds", arc)
		}
		excess[arc.Head] += arc.Flow
		excess[arc.Tail] -= arc.Flow
	}
	for v, left := range excess {
		if left != 0 {
			t.Fatalf("node %d is left with %d", v, left)
		}
	}
}

// hasGainingCycle is the method of Bellman and Ford on what the arcs have room for.
func hasGainingCycle(nodes int, arcs []flow.Arc) bool {
	distance := make([]int64, nodes)
	for range nodes + 1 {
		changed := false
		relax := func(from, to flow.Node, cost int64) {
			// The lower limit keeps a gaining cycle from overflowing the sums.
			if d := distance[from] + cost; d < distance[to] {
				distance[to] = max(d, math.MinInt64/2)
				changed = true
			}
		}
		for _, arc := range arcs {
			if arc.Flow < arc.Upper {
				relax(arc.Tail, arc.Head, arc.Cost)
			}
			if arc.Flow > arc.Lower {
				relax(arc.Head, arc.Tail, -arc.Cost)
			}
		}
		if !changed {
			return false
		}
	}
	return true
}

func TestEverySolveOfASeriesIsFeasibleAndOptimal(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		nodes := 2 + rng.IntN(14)
		maxCost := []int64{1, 100, flow.MaxCost(nodes)}[seed%3]
		network := flow.New(nodes, randomCirculation(rng, nodes))
		for range 8 {
			redraw(rng, network.Arcs, maxCost)
			if !network.Minimise(t.Context(), math.MaxInt64) {
				t.Fatalf("seed %d: stopped without a limit", seed)
			}
			checkFeasible(t, nodes, network.Arcs)
			if hasGainingCycle(nodes, network.Arcs) {
				t.Fatalf("seed %d: not optimal", seed)
			}
		}
	}
}

func TestAStoppedSolveIsFeasibleAndGoesOn(t *testing.T) {
	const nodes = 40
	rng := rand.New(rand.NewPCG(1, 0))
	network := flow.New(nodes, randomCirculation(rng, nodes))
	redraw(rng, network.Arcs, 100)

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if network.Minimise(cancelled, math.MaxInt64) {
		t.Fatal("a cancelled solve claims an optimum")
	}
	stops := 0
	for !network.Minimise(t.Context(), 3*int64(len(network.Arcs))) {
		checkFeasible(t, nodes, network.Arcs)
		stops++
	}
	if stops == 0 || hasGainingCycle(nodes, network.Arcs) {
		t.Errorf("after %d stops the circulation is not optimal", stops)
	}
}
