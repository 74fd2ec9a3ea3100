package main

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/csm-toolkit/csm/internal/report/page"
	"github.com/csm-toolkit/csm/market"
	"github.com/csm-toolkit/csm/packing"
)

// A binsView puts a decomposition on a page.
type binsView struct {
	packingView
	alpha float64
	cut   int // the position in the lottery of the matching at alpha
}

const (
	// Beyond mostBinsDrawnWhole, the bins with one item are left out, as they would bury those that change.
	mostBinsDrawnWhole = 60
	// mostItemsDrawn keeps the slider quick.
	mostItemsDrawn = 5000
)

func (v binsView) draw() *page.Bins {
	bins := &page.Bins{Alpha: v.alpha, Cut: v.cut}
	for _, o := range v.d.Lottery {
		bins.Outcomes = append(bins.Outcomes, page.Outcome{From: approximately(o.From), Chance: v.describeChance(o)})
	}

	var items, unchanging, surplus int
	for _, bin := range v.d.Bins {
		if len(bin.Items) == 1 && len(v.d.Bins) > mostBinsDrawnWhole {
			unchanging++
			continue
		}
		items += len(bin.Items)
		if items > mostItemsDrawn {
			surplus++
			continue
		}
		bins.Rows = append(bins.Rows, v.row(bin))
	}

	if unchanging > 0 {
		bins.Notes = append(bins.Notes, fmt.Sprintf("%s to the same person in every draw, and so not drawn here. "+
			"The table Bins, among the technical details, says to whom.",
			amount(unchanging, "seat is given", "seats are given")))
	}
	if surplus > 0 {
		bins.Notes = append(bins.Notes, fmt.Sprintf("The drawing holds at most %s names, so it leaves out %s.",
			page.Number(mostItemsDrawn), amount(surplus, "seat that changes hands", "seats that change hands")))
	}
	return bins
}

// describeChance writes "1/3 (33.3%)", or only the percentage if the packing is not exact.
func (v binsView) describeChance(o packing.Outcome) string {
	percentage := fmt.Sprintf("%.3g%%", 100*approximately(o.Probability()))
	if !v.d.Exact || o.Probability().IsInt() {
		return percentage
	}
	return fmt.Sprintf("%s (%s)", o.Probability().RatString(), percentage)
}

func (v binsView) row(bin packing.Bin) page.Bin {
	ofGroup := bin.Institute == market.NoInstitute
	row := page.Bin{Owner: agentName(v.m, bin.Tree), Number: bin.Number}
	for _, item := range bin.Items {
		name, institute := v.m.Names(item.Pair)
		if ofGroup {
			name += " at " + institute
		}
		row.Items = append(row.Items, page.Item{
			Name:  name,
			From:  approximately(item.From),
			Width: approximately(item.To) - approximately(item.From),
			First: v.outcomesBelow(item.From),
			End:   v.outcomesBelow(item.To),
		})
	}
	return row
}

// outcomesBelow counts the matchings of the lottery that begin below a height.
func (v binsView) outcomesBelow(height *big.Rat) int {
	byStart := func(o packing.Outcome, height *big.Rat) int { return o.From.Cmp(height) }
	below, _ := slices.BinarySearchFunc(v.d.Lottery, height, byStart)
	return below
}

func approximately(r *big.Rat) float64 {
	nearest, _ := r.Float64()
	return nearest
}
