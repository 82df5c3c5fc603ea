// Package sweep is the engine that finds shortest paths in a contraction hierarchy. It computes either loads, which
// is Brandes' algorithm summed over all sources, or only distances.
//
// Bentert et al. remove the vertices of degree one and two before they search. The sweep carries that on to every
// degree. Once all vertices are eliminated, each shortest path corresponds to one path in the hierarchy that goes up
// and then down. So no priority queue is needed, and all sources can follow the same order of operations. A batch of
// 64 sources runs at once, each in its own vector lane.
//
// # Passes for loads
//
//  1. Planning (sweep.go, cost.go) orders the vertices and builds the elimination tree. It gives up as soon as a
//     forecast of the hierarchy's size shows that another engine will win.
//  2. Preparing (loads.go, program.go) customizes the hierarchy, counts the paths of each arc, and writes the walk:
//     a depth-first traversal of the elimination tree, from the highest rank down.
//  3. For each batch, the upward search (upward.go) finds distances and path counts at the sources' ancestors.
//  4. The downward sweep (downward.go) then follows the walk. Entering a vertex finds its distances and path counts,
//     and leaving it passes its dependencies back to its predecessors.
//  5. The backward pass over the upward search (upward.go) takes the dependencies on to the sources.
//  6. Finishing (loads.go) hands the load of each shortcut down to the vertices and edges that it stands for.
//
// A select-link analysis makes its own passes over the tight arcs that the kernels find (select_link*.go).
//
// Trips restrict pass 4 to the ancestors of their destinations (trips.go). A cutoff lets it pass subtrees by
// (gate.go). Factors on the edges add a second kind of path count (factors.go). In large graphs, lanes that look
// alike from inside a subtree are merged there (cell.go, merging.go, merger.go). A job for distances runs only the
// forward halves of passes 3 and 4 (distances*.go). It can also sum a second value along the shortest paths.
//
// # Terms
//
// Vertices go by their rank in the elimination tree; package cch defines ranks, links and arcs.
//
//	batch         The sources that are swept together, one in each lane.
//	unit          The batches that a worker takes at a time. There are several only if they can share work.
//	search space  The sources of a batch, and all their ancestors.
//	frame         The distances, path counts and dependencies of one vertex in all lanes. The downward arcs into
//	              a vertex come from its ancestors, so the downward sweep needs only one frame for each depth.
//	half sweep    If each pair's reverse causes the same loads, a source routes only to the targets of higher
//	              rank, and sends twice as much. That halves the downward sweep.
//
// # Symbols
//
//	Brandes' d(s, v), σ(s, v), δ(s, v)  the three rows of v's simd.Frame, in the lane of s
//	Brandes' P(s, v)                    the tails of v's tight arcs, on the stack of the simd.Sweep
//	Brandes' stack S                    the open vertices of the walk, which are left in reverse order
//	the CCH's rank π⁻¹(v)               cch.Tree.Rank
//	the CCH's upward neighbours of v    cch.Shortcuts.Up, for the links of v
//	the CCH's metric m                  cch.Metric.Length
//	the CCH's search space SS(v)        worker.searchSpace, for a whole batch
//	PHAST's G↑ and G↓                   program.upwardArcs and program.downwardArcs
//
// # Sources
//
//   - Brandes, "A Faster Algorithm for Betweenness Centrality" (2001).
//   - Bentert, Dittmann, Kellerhals, Nichterlein and Niedermeier, "An Adaptive Version of Brandes' Algorithm for
//     Betweenness Centrality".
//   - Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies" (2016).
//   - Delling, Goldberg, Nowatzyk and Werneck, "PHAST: Hardware-Accelerated Shortest Path Trees" (2013).
//   - Delling, Goldberg and Werneck, "Faster Batched Shortest Paths in Road Networks" (2011), for RPHAST.
package sweep
