// Package separation holds the rows of the LP in Section 4 of Huang's
// "Classified Stable Matching", and the oracles that find those which a point
// violates. It knows no solver.
//
// The LP has a variable x for each pair. Write x(S) for the sum of x over a set
// S of pairs, above(p) for the sum of x over the pairs that p's applicant
// prefers to p, and above(S) for the sum of above over S. For nested classes
// without lower bounds, the stable matchings are the vertices of
//
//	(1) x(pairs of a) <= 1                              for each applicant a
//	(2) x(C) <= max(C)                                  for each class C
//	(3) x(shaft of A) + above(A) >= |A|                 for each comb, with teeth A
//	(4) x >= 0
//	(5) above(t) >= x(members of C that rank below t)   for each class-tuple t of C
//
// An institute counts as the root class of its own tree, with its capacity as
// max. The teeth of a comb are any set that an institute may hold, and its shaft
// is the pairs for which the better teeth leave room. A class-tuple is max(C)
// members of C that keep the bounds inside C.
//
// Rows (1) and (2) are few, and [Quotas] lists them. Rows (3) and (5) are
// exponentially many, so an [Oracle] searches them for the ones that matter at
// a given point.
package separation
