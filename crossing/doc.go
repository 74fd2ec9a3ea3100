// Package crossing handles markets whose classes overlap without nesting. There
// a stable matching may not exist, deciding that is NP-complete, and a blocking
// group can exist where no single pair blocks.
//
// [Check] judges a matching exactly, and [Solve] searches with CP-SAT; both
// take nested markets too. [Formula] is the paper's hardness reduction. The
// paper is Chien-Chung Huang, "Classified Stable Matching" (SODA 2010).
//
// The check and the search go beyond the paper. They rest on tests against brute force.
package crossing
