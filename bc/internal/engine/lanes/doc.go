// Package lanes is the engine that runs Brandes' algorithm from many sources at once. It computes the loads of
// vertices and edges for every kind of engine.Traffic. In graphs with lengths it also computes plain distances.
//
// # Terms
//
// A batch is a set of up to simd.SearchLanes sources that are searched together, and is the engine's unit of work.
// Each source of the batch has a lane: one place in every vector, and one bit in every mask. A row holds one
// vertex's values in all lanes.
//
// An arc is tight in a lane if it lies on a shortest path from the lane's source. A step is an arc together with the
// mask of lanes in which it is tight. Consecutive steps with one tail form a run. The trace of a batch is a list of
// runs that goes from the far ends of the paths back to the sources, in every lane. It takes the place of Brandes'
// stack and predecessor lists. One step serves all of its lanes with a few vector instructions, so the engine is fast
// when the sources of a batch share most of their tight arcs.
//
// The engine renumbers the vertices. A Job and its workers use the new numbers, and planning uses the problem's own.
//
// # Planning
//
// New chooses a way of tracing, the new numbers, and the sources that share a batch (layout.go). It tries a few
// batches (sample.go) and estimates the cost (cost.go). In a large directed graph it also looks for dominators, at
// which searches can be cut short (dominators.go).
//
// # The passes of a batch
//
// The function worker.route runs these passes in order.
//
//  1. Trace. A tracer finds the shortest paths of all lanes and writes the trace. It either searches breadth-first
//     (breadth_first_tracer.go), or corrects labels and then sorts the tight arcs (tight_arc_tracer.go). Under
//     a radius, it corrects the labels by pulling (radius_tracer.go).
//  2. Prune. The steps that lead to no target of the batch are dropped (trace.go). A breadth-first
//     tracer finds its levels first (breadth_first.go), and so never writes such steps.
//  3. Count. The trace is replayed forward, from its last run to its first, to count the shortest paths.
//  4. Cut. The traffic of the funnels and pockets, if there are any, is dealt with (dominators.go).
//  5. Accumulate. Each vertex's dependency per path starts out as the traffic that ends at the vertex. An accumulator
//     then replays the trace backward, and adds the dependencies to the loads (demand.go, trips.go, factors.go). This
//     pass runs twice, for half of the lanes at a time.
//
// A job for distances runs only the label correcting of the first pass (distances.go).
//
// # Symbols
//
// For the source s of a lane, Brandes' symbols are these variables. The type of the variable search is simd.Search.
//
//	d(s, v)     the depth at which v joins the frontier, or v's label in simd.Labels
//	P_s(w)      the tails of the steps that have the head w and the lane's bit
//	S           the trace
//	sigma_sv    search.PathCount(v, lane)
//	delta_s(v)  sigma_sv times the lane's entry in the row of v, less the traffic that ends at v
//	C_B(v)      loads.Vertex[v]
//
// The rows hold dependencies per path because the backward pass then needs no division.
//
// # Sources
//
//   - Brandes, "A faster algorithm for betweenness centrality" (2001), for the passes.
//   - Then et al., "Efficient batched distance, closeness and betweenness centrality computation in unweighted and
//     weighted graphs" (2017), for searching in lanes.
//   - Bentert et al., "An adaptive version of Brandes' algorithm for betweenness centrality", whose reductions the
//     funnels and pockets carry over to directed graphs.
package lanes
