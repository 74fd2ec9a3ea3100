package page

import (
	"fmt"
	"math"
)

// A Chart has a bar for each of some counts, which together make a whole.
type Chart struct {
	Bars  []Bar
	Notes []string
}

// A Bar is one count.
type Bar struct {
	Label  string
	Count  int
	Hollow bool // it counts those who got nothing
}

// Length returns the length of a bar, as a share of the longest.
func (c *Chart) Length(bar Bar) float64 {
	longest := 0
	for _, other := range c.Bars {
		longest = max(longest, other.Count)
	}
	return share(bar.Count, longest)
}

// Share gives a bar's part of the whole in per cent. It rounds neither a few to none, nor nearly all to all.
func (c *Chart) Share(bar Bar) string {
	total := 0
	for _, other := range c.Bars {
		total += other.Count
	}
	part := 100 * share(bar.Count, total)
	switch {
	case 0 < part && part < 1:
		return "<1%"
	case 99 < part && part < 100:
		return ">99%"
	}
	return fmt.Sprintf("%.0f%%", math.Round(part))
}

func share(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return min(1, float64(part)/float64(whole))
}

// Quotas are those of one kind, such as the seats of the institutes.
type Quotas struct {
	Title string
	All   []Quota
}

// A Quota is two bounds on a number of people, and its use.
type Quota struct {
	Name           string
	Remark         string // such as the class of applicants that is meant
	Min, Max, Held int
}

// Shown returns the quotas that the page has room for.
func (q Quotas) Shown() []Quota {
	return q.All[:min(len(q.All), maxRows)]
}

// Open reports whether the list starts unfolded.
func (q Quotas) Open() bool { return len(q.All) <= maxOpenRows }

// Full counts the quotas that are at their max.
func (q Quotas) Full() int {
	full := 0
	for _, quota := range q.All {
		if quota.Spare() == 0 {
			full++
		}
	}
	return full
}

// Spare says how far the quota is below its max.
func (q Quota) Spare() int { return q.Max - q.Held }

// Length is the share of the max that is used.
func (q Quota) Length() float64 { return share(q.Held, q.Max) }

// Mark is the min, as a share of the max.
func (q Quota) Mark() float64 { return share(q.Min, q.Max) }
