// Package experiments holds seeded, repeatable studies, and recomputes the
// claims of the paper.
//
// A study has a list of settings, each a kind of generated market. A trial
// draws one market from one setting and measures it. [Run] writes a CSV row for
// each trial, and then summaries and a plot. There are four studies:
//
//   - "integrality" asks how often, and by how much, an LP with only some of
//     the paper's rows misses the best stable matching, and on which markets.
//   - "convergence" counts the rounds and cuts of the cutting-plane loops.
//   - "lattice" asks how much choice among stable matchings is left as quotas
//     tighten.
//   - "ties" asks how many applicants go unplaced because ties are broken, as
//     ties grow and as quotas tighten.
//
// Each trial's seed follows from the study's seed and the trial's number alone,
// so results do not depend on the number of workers or on how a run is split
// into shards.
//
// [Paper] recomputes the figures, gadgets and theorems of Chien-Chung Huang's
// "Classified Stable Matching".
package experiments
