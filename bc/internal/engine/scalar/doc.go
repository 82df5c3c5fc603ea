// Package scalar is the engine that searches from one source at a time, as Brandes' algorithm does. It refuses nothing,
// so every problem has an engine. Its unit of work is one source.
//
// The searches themselves are in package paths, which copes with every tie rule and any number of paths. This package
// puts them behind the contract of package engine, with one job for each kind of demand.
//
// # The passes of a source
//
//  1. Search. Breadth-first search or Dijkstra's algorithm finds the distances and the tight arcs, which are the arcs
//     on shortest paths from the source.
//  2. For loads, count the paths forward and accumulate the dependencies backward (loads.go). For distances, show them
//     to the measure's sink (distances.go). For engine.TightArcs, show those to the measure's visitor (tight_arcs.go).
//
// # Symbols
//
// For the source s, Brandes' symbols are these parts of a paths.Search.
//
//	d(s, v)     Dist[v]
//	sigma_sv    Count[v]
//	S           Order, read backward
//	P_s(w)      the tails of the tight arcs into w, which DAG lists
//	delta_s(v)  what engine.Problem.Route adds to loads.Vertex[v]
//
// # Source
//
// Brandes, "A faster algorithm for betweenness centrality" (2001).
package scalar
