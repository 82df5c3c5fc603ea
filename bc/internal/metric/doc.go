// Package metric makes the engines follow the rule for ties and cutoffs in docs/guarantees.md.
//
// Scalar search with paths.Tiers follows that rule for any lengths, but slowly. The fast engines know only one number
// for the length of a route, and a relative tolerance, which is a plain tie rule. To calibrate a problem is to replace
// its lengths by others that rank routes alike under a plain rule, wherever that can be done.
//
// Calibrate serves loads and tight arcs. It tries these steps in order, and stops at the first that gives a plain rule:
//
//  1. Fit the lengths into one number as they are (fit.go). Lengths that are multiples of a unit become whole numbers
//     (units.go).
//  2. Bound the distances by a few searches (bounds.go), and fit again. Magnitudes that lie far apart may now become
//     the digits of one number, and zeros and tiny lengths may be raised (raise.go).
//  3. Drop the lengths that decide nothing (wide.go), and fit again.
//  4. Leave the problem to tiers. If ties are rare, the fast engines may still run optimistically (wide.go).
//
// ChooseUnit serves distances, which need no ties but must keep their values (distances.go, magnify.go,
// screen.go). The other files simplify a problem (simplify.go, detours.go) and advise the user (nearties.go, slow.go).
package metric
