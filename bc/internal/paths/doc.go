// Package paths finds the shortest paths from one source at a time, and routes traffic along them (Brandes, "A faster
// algorithm for betweenness centrality", 2001). It is the only code that copes with every numeric case, so the
// engines build on it and fall back to it.
//
// A Search works in up to three passes:
//
//  1. It finds the distances and the tight arcs, which are the arcs on shortest paths from the source. Its TieRule
//     says which routes count as shortest, and so decides between breadth-first search and Dijkstra's algorithm
//     (search.go), Dijkstra's algorithm within a radius (radius.go), and one with a sum for each magnitude (tiered.go).
//  2. It counts the shortest paths to each vertex, forward along the tight arcs (counts.go).
//  3. It accumulates the dependencies backward along the tight arcs, and adds them to the Loads (spread.go, and
//     amounts.go for traffic that is not just a weight for each target).
//
// Nearby does all three passes without a priority queue, for very small cutoffs.
//
//	Brandes             Here
//	d[v]                Search.Dist[v]
//	sigma[v]            Search.Count[v], the path count
//	the stack S         Search.Order
//	the lists P[w]      Search.tight, one list of arcs for all vertices
//	delta[v]/sigma[v]   Search.dependency[v], the dependency per path
//	C_B[v]              Loads.Vertex[v]
package paths
