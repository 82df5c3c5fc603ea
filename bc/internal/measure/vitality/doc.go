// Package vitality is the measure of what all pairs lose when one vertex, or one edge, is closed. It finds the
// losses of all closures from one search for each source, where the definition takes one for each source and closure.
//
// # Terms
//
//   - A closure is the set of arcs that can no longer be used when one of the user's nodes or edges is closed.
//   - The delay of a vertex is how much longer its shortest path from the source becomes under a closure.
//   - The slack of the arc (u, v) is distance(u) + length - distance(v). Tight arcs have none. The slacks along any
//     path from the source add up to the delay of that path, so delays are shortest paths in the slacks. They are
//     never differences of two long distances, and a tied way round has the delay 0 exactly.
//   - A site is a place where a closure cuts the source's dominator tree. Only the vertices below can be delayed.
//   - A bundle is the sources, or the targets, that one vertex stands for: itself and its pending trees.
//
// # Passes
//
// Once, for the whole graph:
//
//  1. List the closures, and keep a spare for each edge that has a parallel one (closures.go).
//  2. Cut the pending trees off their roots, and bundle their vertices (pending.go).
//  3. Lay out the arcs of each part for the kernels (network.go).
//
// Then for each source, whose shortest paths come from the engine (visitor.go):
//
//  4. Build the dominator tree of the tight arcs, and number it in preorder (tree.go).
//  5. Weigh the pairs that end at each vertex (pairs.go). If opposite pairs are alike, one counts for both
//     (symmetry.go).
//  6. Find the slacks of the arcs (slacks.go).
//  7. List the sites. A site with no way round strands all below it, and the others get a vector lane (sites.go).
//  8. Find the delays below a batch of lanes by correcting labels (repair.go).
//  9. Add up the losses of each lane (tally.go).
//
// If all edges are equally long and the tree is shallow, a breadth-first search below each site takes the place of
// passes 6 to 9 (shallow.go).
//
// # Sources
//
// The reductions are those of Bentert, Dittmann, Kellerhals, Nichterlein and Niedermeier, "An Adaptive Version of
// Brandes' Algorithm for Betweenness Centrality", which the comments call the paper. Repairing only the vertices whose
// shortest paths are all cut is the idea of Ramalingam and Reps (1996). The dominators of an acyclic graph are found
// in one pass, as by Cooper, Harvey and Kennedy (2001).
package vitality
