// Package block cuts a problem into smaller problems that can be solved independently, and puts their answers
// together again. It follows Bentert et al., "An Adaptive Version of Brandes' Algorithm for Betweenness
// Centrality", which is "the paper" below.
//
// A block is a biconnected component, and a block of two vertices is a bridge. A pending tree is a tree that hangs
// from the rest of the graph by one vertex. A path between two blocks must pass the cut vertices between them. So a
// block can be solved alone, if each of its cut vertices sends and receives on behalf of all that lies behind it.
//
// Reduce does that for betweenness, in four steps:
//
//  1. It peels the pending trees (Reduction Rule 2.1) and splits the rest at its cut vertices (Lemma 1). The result
//     is the block-cut forest of forest.go. A directed graph is cut where its underlying undirected graph is.
//  2. It gives each copy of a cut vertex the weight behind it, and settles the traffic that passes from one block
//     to another (weights.go, and directed.go for directed graphs).
//  3. It settles the loads of the bridges (split.go).
//  4. It deals the other blocks out to parts (pools.go). A part is what one job solves. A part is made of pieces,
//     each of which is a block, or a connected component if the graph was not cut into blocks.
//
// On an undirected graph all of this takes linear time. The paper's symbols are these variables:
//
//	Pen[v]            weight, which is a pair here, since a vertex may send and receive different amounts
//	Pen[v_i]          blockWeights.ofTop and blockWeights.ofMember, for the copies v_i of a cut vertex v
//	the gain of BC[v] Split.Settled.Vertex[v]
//
// The other measures use parts of the same machinery:
//
//	ReduceForSums   cuts into blocks for sums of distances (distances.go)
//	Peel            removes only the pending trees, for decay and groups (factors.go)
//	PeelTrees       finds the pending trees for Peel and for totals of distances (trees.go)
//	Components      cuts only into connected components, which is right for any demand (split.go, trips.go)
package block
