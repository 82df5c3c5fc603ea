// Package chain computes betweenness on an undirected graph with feedback edge number k in O(kn) time. It is the
// algorithm of Bentert, Dittmann, Kellerhals, Nichterlein and Niedermeier, "An Adaptive Version of Brandes' Algorithm
// for Betweenness Centrality" (Algorithm 1 and Theorem 1), which is "the paper" below. Package block has removed the
// pending trees and cut the graph at its cut vertices beforehand.
//
// # Terms
//
// A junction is a vertex whose degree is not two, and a few others that newSkeleton adds. A chain is a path between
// two junctions, its left end and its right end, whose inner vertices are no junctions. An edge between junctions is
// a chain without inner vertices. The skeleton is the graph that has the junctions as its vertices and the chains as
// its edges. It has O(k) of each (Lemma 2).
//
// A path from an inner vertex to anywhere outside its chain leaves the chain by one of the two ends. So two searches
// of the skeleton, from those ends, tell everything about all the sources in the chain. For any one target, the
// sources that leave by the left end come first in the chain, and at most one source ties. A watershed records where
// they change over, and prefix sums of the weights then give the traffic by each end in constant time.
//
// # Passes
//
//  1. Prepare contracts the chains to the skeleton (skeleton.go; Lemma 3).
//  2. For each junction and each chain, a worker routes the traffic that starts there (from_junction.go, and
//     from_chain.go for Proposition 2). The leg of a path between its first and last junction becomes an amount
//     on the search from the first junction. The legs inside the source's and the target's chains are noted at
//     the vertex where they start or stop (traffic.go).
//  3. When a worker has no more use for a search, one backward pass of Brandes' algorithm routes all the amounts
//     that the search has gathered (searches.go; Lemma 4).
//  4. Finish turns the notes into loads by running sums along each chain, and adds the pairs that lie within one
//     chain (traffic.go; Lemmas 7 to 9).
//
// # The paper's symbols
//
//	V≥3, the vertices of degree three or more   the junctions, skeleton.vertexOf
//	V=2, the vertices of degree two             skeleton.inner
//	a maximal induced path x_0 ... x_q          chain, with x_0 = ends[leftEnd] and x_q = ends[rightEnd]
//	Pen[v]                                      Problem.Send[v] and Problem.Receive[v]
//	W-left[x_i], W-right[x_i]                   innerVertex.sent and innerVertex.received, by end
//	d(s, t) and σ_st, for a junction s          Dist[t] and Count[t] of the junctionSearch from s
//	Inc[s, t]                                   amounts[t] / Count[t] of the junctionSearch from s
//	BC[v]                                       the loads that Finish adds to
//
// # Differences from the paper
//
//   - The paper keeps d, σ and Inc for all junctions at once (Lemma 5), in Θ(kn) memory. Here each thread keeps a few
//     searches, which cover only the skeleton, so it needs O(n + m) memory.
//   - Edges may have lengths, and a vertex may send and receive different amounts. So the pairs (s, t) and (t, s)
//     are routed apart.
//   - The sums W leave out the chain's two ends.
//   - Cycles (Proposition 1) and pairs of one chain whose shortest path goes round the outside (Lemma 10) need no
//     case of their own, because newSkeleton cuts such a chain in two.
package chain
