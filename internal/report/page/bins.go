package page

import "fmt"

// Bins are the bins of a packing. They lie on their sides, so that names
// can be read across them and the slider runs along them.
type Bins struct {
	Rows     []Bin
	Outcomes []Outcome // from alpha 0 up
	Alpha    float64   // where the cut is at first
	Cut      int       // the outcome there
	Notes    []string
}

// An Outcome is one matching of the lottery.
type Outcome struct {
	From   float64 `json:"from"`
	Chance string  `json:"chance"`
}

// A Bin is a seat.
type Bin struct {
	Owner  string
	Number int
	Items  []Item
}

// An Item is someone who has a seat for a range of alpha.
type Item struct {
	Name        string
	From, Width float64
	// The item is in the outcomes First, First+1, ..., End-1. These numbers
	// decide what a cut holds, so the rounding of From and Width cannot.
	First, End int
}

// In reports whether the item is in an outcome.
func (i Item) In(outcome int) bool { return i.First <= outcome && outcome < i.End }

// Holder names the one who has the seat in an outcome.
func (b Bin) Holder(outcome int) string {
	for _, item := range b.Items {
		if item.In(outcome) {
			return item.Name
		}
	}
	return ""
}

// Status describes the first cut, in the words that the script uses for later ones.
func (b *Bins) Status() string {
	return fmt.Sprintf("At alpha = %.6g: allocation %d of %d, which has a chance of %s.",
		b.Alpha, b.Cut+1, len(b.Outcomes), b.Outcomes[b.Cut].Chance)
}
