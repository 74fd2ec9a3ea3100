// Package combinatorial solves markets with nested classes without an LP. All
// of it takes lower bounds, groups and applicants with capacities.
//
// [ApplicantOptimal] is the paper's deferred acceptance, and [Check] judges a
// matching. A [Lattice] describes all stable matchings at once, by rotations,
// and optimises, counts and lists them.
//
// Rotations for classified markets go beyond the paper. The rule for their
// order is proved in docs/rotations.md, which also credits the literature.
package combinatorial

// pollEvery is how many steps of a hot loop, each well under a microsecond, pass between looks at the context.
const pollEvery = 1 << 14
