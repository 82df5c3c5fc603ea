// Package ring computes betweenness on one-way cycles in linear time. It is the directed counterpart of Proposition 1
// in Bentert et al., "An Adaptive Version of Brandes' Algorithm for Betweenness Centrality".
//
// Each pair on a one-way cycle has exactly one path, so lengths do not matter and nothing is searched. The cycle is
// cut open and read as a list. A pair is forward if its source comes before its target in the list, and wrapping if
// its path runs off the end of the list and comes in again at the start. Then two passes of running sums follow:
//
//  1. From the end of the list to its start, each vertex gets the wrapping pairs that lie wholly after it.
//  2. From the start to the end, each vertex gets the wrapping pairs that lie wholly before it, and the forward
//     pairs that have one vertex on each side of it.
//
// The paper's symbols are these variables:
//
//	the cycle x_0 ... x_q   cycle
//	Pen[v]                  Problem.Send[v] and Problem.Receive[v]
//	BC[v]                   loads.Vertex[v]
package ring
