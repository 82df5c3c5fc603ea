// Package bitbfs is the engine for distances in a graph without lengths. It runs the breadth-first searches from a
// batch of up to simd.MaskLanes sources at once. It counts no paths, so each source needs only one bit for each vertex.
// That bit is the source's lane, and a batch is the engine's unit of work.
//
// # Planning
//
// The sources of a batch should be close together, so that their searches pass each vertex at about the same depth.
// The function growBalls therefore takes each batch from a small ball in the graph.
//
// # The passes of a level
//
// The function worker.searchFrom runs these passes for each depth in turn.
//
//  1. List the candidates, which are the vertices that the next level may hold. They are the heads of the arcs that
//     leave the frontier or, if the frontier is wide, simply all vertices.
//  2. Gather. Each candidate takes the union of the seen masks of its in-neighbours. The lanes in that union that have
//     not seen the candidate reach it at this depth. The candidates that have such lanes are the new frontier.
//  3. Mark those lanes as seen, and hand the frontier to the measure's engine.Sink.
//
// # Symbols
//
//	Then et al.  Here
//	seen[v]      kernel.Seen[v]
//	visitNext    frontier, with the lanes in frontierLanes
//	visit        no variable, since a lane that saw an in-neighbour before the last level has seen the candidate too
//
// # Sources
//
//   - Then et al., "The more the merrier: efficient multi-source graph traversal" (2014), for the bit masks.
//   - Beamer, Asanović and Patterson, "Direction-optimizing breadth-first search" (2012), for finding a level from the
//     side of its heads.
package bitbfs
