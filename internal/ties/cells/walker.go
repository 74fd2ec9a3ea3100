// Package cells searches the weakly stable matchings of a market with ties.
//
// In such a matching every pair has a reason not to block. The matchings that
// keep the same reasons form a cell. All of them are weakly stable, and they
// are the flows of a network, so the best of a cell is one minimum-cost flow.
// Most pairs have several reasons, so a matching lies in many cells.
//
// A [Walker] draws a cell around its matching, moves to the best of that cell,
// and draws again. When a step gains nothing, it is kicked: it breaks the ties
// in favour of its best matching, except for a few applicants, and goes on from
// the result of deferred acceptance. The stable improvement cycles of Erdil and
// Ergin are moves within a cell.
//
// Finding the best weakly stable matching is NP-hard, and the walk promises
// nothing about it. A [Relaxation] says how far off it can be.
package cells

import (
	"context"
	"math/rand/v2"

	"github.com/csm-toolkit/csm/market"
)

// A Scored is a matching with its score under some goal.
type Scored struct {
	Matching market.Matching
	Score    int64
}

// A Walker walks from cell to cell. It serves one goroutine at a time.
type Walker struct {
	m    *market.Market
	net  *network // carries the current matching
	cell *cell
	rng  *rand.Rand
	goal Goal

	best  Scored
	score int64 // of the current matching
	flat  int   // how many steps in a row have gained nothing
	work  int64 // what was done outside the network
}

// NewWalker returns a walker over the live pairs. Its choices follow from the seed and the stream.
func NewWalker(m *market.Market, live []bool, seed, stream uint64) *Walker {
	rng := rand.New(rand.NewPCG(seed, stream))
	net := newNetwork(m)
	return &Walker{m: m, net: net, cell: newCell(net, live, rng), rng: rng}
}

// Start puts the walker on a weakly stable matching, which becomes its best.
// If the goal is to meet the lower bounds, it may be any result of package propose.
func (w *Walker) Start(goal Goal, mu market.Matching) {
	w.goal = goal
	w.net.aim(goal)
	w.moveTo(mu)
	w.best = Scored{Matching: mu, Score: w.score}
}

func (w *Walker) moveTo(mu market.Matching) {
	phantoms := w.net.carry(mu)
	if phantoms > 0 && !w.goal.meetsLowerBounds() {
		w.net.carry(w.best.Matching)
	}
	w.score = w.net.score(w.goal)
	w.flat = 0
}

// Best returns the best matching since the start.
func (w *Walker) Best() Scored { return w.best }

// The work of drawing a cell and of a kick, for each pair and once, in the
// units of the network's own count. These were fitted to their times.
const (
	drawWorkPerPair = 2
	kickWorkPerPair = 4
	stepWork        = 500
)

// Walk takes steps until it has done the given amount of work, or its best score is enough, or ctx ends.
func (w *Walker) Walk(ctx context.Context, work, enough int64) {
	done := func() int64 { return w.work + w.net.Work() }
	limit := done() + work
	for done() < limit && w.best.Score < enough && ctx.Err() == nil {
		if w.flat >= w.patience() {
			w.kick(ctx)
		}
		w.step(ctx, work)
	}
}

// A kick moves a few applicants, and costs a pass over the whole market. Among
// thousands, it pays better to drift: to let nudges move many at once along a
// plateau, and to kick only when that has long gained nothing.
const (
	driftingApplicants = 2000
	driftingPatience   = 20
)

func (w *Walker) drifts() bool { return w.m.NumApplicants() >= driftingApplicants }

// patience returns how many steps may gain nothing before a kick.
func (w *Walker) patience() int {
	if w.drifts() {
		return driftingPatience
	}
	return 1
}

// step moves to the best matching of a new cell, or towards it if that takes more than the given work.
func (w *Walker) step(ctx context.Context, work int64) {
	w.cell.draw(w.goal)
	if w.drifts() {
		w.net.nudge(w.goal, w.rng)
	}
	solved := w.net.Minimise(ctx, work)
	w.work += stepWork + drawWorkPerPair*int64(w.m.NumPairs())

	score := w.net.score(w.goal)
	if solved && score <= w.score {
		w.flat++
	} else {
		w.flat = 0
	}
	w.score = score
	// An equal matching replaces the best, so that the kicks drift along a plateau.
	if score >= w.best.Score {
		w.best = Scored{Matching: w.net.matching(), Score: score}
	}
}
