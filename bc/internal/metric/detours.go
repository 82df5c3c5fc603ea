package metric

// A detour is an edge that is longer than some other way between its ends, and so lies on no shortest path. This file
// finds detours by the ways that lead through a landmark, which is any vertex from and to which it has searched.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
)

// CloseDetours saves work in dense graphs with lengths, where most edges are detours. It leaves other problems alone,
// and those with too few sources to pay for its searches.
func CloseDetours(ctx context.Context, p *engine.Problem) {
	const denseEdgesPerVertex, manySources = 8, 256
	// Senders counts the vertices that send anything. Only under a plain rule does one float64 show
	// that an edge is far from a tie.
	if p.Lengths != nil && p.TieRule.Plain() && p.M() >= denseEdgesPerVertex*p.N && p.Senders() >= manySources {
		closeDetours(ctx, p, 1)
	}
}

// closeDetours gives p lengths of its own, in which the detours that it finds are closed. After leastLandmarks
// landmarks, it stops as soon as one closes too few edges to pay for the next.
func closeDetours(ctx context.Context, p *engine.Problem, leastLandmarks int) {
	const (
		worthAnother = 0.04    // A landmark must close this share of the open edges.
		stride       = 7919    // A prime scatters the landmarks.
		rounding     = 0x1p-40 // This covers the error in the sum of a way through a landmark.
	)
	// A detour must be so much longer than the other way that the two are far from a tie.
	margin := 1 + 4*p.TieRule.Tolerance + rounding
	// Other problems may share the lengths. The edges are copied too, since dropDetours compacts
	// them.
	p.Lengths = slices.Clone(p.Lengths)
	open := openEdges{
		Edges: graph.Edges{
			N:        p.N,
			Directed: p.Directed,
			Tails:    slices.Clone(p.Tails),
			Heads:    slices.Clone(p.Heads),
			Lengths:  slices.Clone(p.Lengths),
		},
		origins: graph.Ascending(p.M()),
	}
	landmark := 0
	for used := 1; ; used++ {
		before := open.M()
		open.dropDetours(ctx, int32(landmark), margin, p.Lengths) // This lowers open.M(), the number of edges.
		if used >= leastLandmarks && float64(open.M()) >= (1-worthAnother)*float64(before) {
			return
		}
		landmark = (landmark + stride) % p.N
	}
}

// openEdges are the edges of a problem that no landmark has closed yet. Each search is faster for having only these.
type openEdges struct {
	graph.Edges
	origins []int32 // the problem's number for each edge
}

// dropDetours removes the edges that are over margin times as long as the way from their tail through
// a landmark to their head, and closes them in the problem's lengths. It takes one search from the
// landmark and, in a directed graph, one search to it. The remaining edges are compacted in place.
func (o *openEdges) dropDetours(ctx context.Context, landmark int32, margin float64, problemLengths []float64) {
	// These are scalar searches along and against the edges, and are one search if the graph is
	// undirected. Reach leaves the distances in Dist, with infinity where there is no route.
	forward, backward := searchesBothWays(ctx, o.Edges)
	forward.Reach(landmark)
	if o.Directed {
		backward.Reach(landmark)
	}
	fromLandmark, toLandmark := forward.Dist, backward.Dist
	kept := 0
	for e, length := range o.Lengths {
		u, v := o.Tails[e], o.Heads[e]
		if length > (toLandmark[u]+fromLandmark[v])*margin {
			problemLengths[o.origins[e]] = math.Inf(1)
			continue
		}
		o.Tails[kept], o.Heads[kept] = u, v
		o.Lengths[kept] = length
		o.origins[kept] = o.origins[e]
		kept++
	}
	o.Tails, o.Heads = o.Tails[:kept], o.Heads[:kept]
	o.Lengths = o.Lengths[:kept]
}
