package sampling

// This file prepares each part for sampling, and chooses how to sample it. A drawer makes one sample of
// a stratum at a time, and returns it as credits. A runningSums holds weights so that an index can be
// picked by its weight, and its method without(v) is the total of all weights but that of v.

import (
	"context"
	"math/rand/v2"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Method says what a sample is.
type Method int

const (
	// Cheaper picks one of the other methods for each part.
	Cheaper Method = iota
	// Sources routes from one vertex to all others, which has the least variance.
	Sources
	// Pairs routes between two vertices. In a small world, that visits little of the graph. Where the lengths do
	// not allow a search from both ends, Sources takes its place.
	Pairs
)

// stratum is one part of the graph, ready to be sampled.
type stratum struct {
	engine.Problem
	forward, backward *graph.Adjacency
	// items has the number, in the whole graph, of each vertex, or of each edge if edge loads are wanted.
	items []int32
	// receiving has the weights of the vertices as targets, with 0 for those that no arc enters.
	receiving runningSums
	// sending has the traffic from each vertex to all those targets, with 0 for the vertices that no arc leaves.
	sending runningSums
	// byPairs is set if the method is Pairs, and not Sources.
	byPairs bool
}

// newStratum prepares a part for sampling. It sums up the weights by which sources and targets are drawn, and leaves
// out the vertices that lack the arcs to be either.
func newStratum(ctx context.Context, part *block.Part) *stratum {
	st := &stratum{
		Problem:   part.Problem,
		forward:   part.Adjacency(ctx),
		items:     part.VertexOrigins,
		receiving: make(runningSums, 0, part.N),
		sending:   make(runningSums, 0, part.N),
	}
	st.backward = st.Backward(ctx, st.forward)
	if st.WantEdges {
		st.items = part.EdgeOrigins
	}
	oneIfAnyArc := func(g *graph.Adjacency, v int32) float64 { return float64(min(1, g.Degree(v))) }
	for v := range int32(st.N) {
		st.receiving = st.receiving.extended(st.Receive[v] * oneIfAnyArc(st.backward, v))
	}
	for v := range int32(st.N) {
		st.sending = st.sending.extended(st.Send[v] * oneIfAnyArc(st.forward, v) * st.receiving.without(v))
	}
	return st
}

// stratumBytes estimates the memory of a stratum, and of one thread's drawer for it. The latter allows for a corridor
// as large as the whole part, and for the garbage of growing slices.
func stratumBytes(p *engine.Problem) (shared, perThread int64) {
	const (
		sharedPerVertex, sharedPerEdge = 28, 32
		drawerPerVertex, drawerPerArc  = 120, 60
	)
	shared = sharedPerVertex*int64(p.N) + sharedPerEdge*int64(p.M())
	search := paths.Bytes(p.TieRule, p.N, p.ArcCount())
	return shared, search + drawerPerVertex*int64(p.N) + drawerPerArc*int64(p.ArcCount())
}

// countWays adds to ways, for each vertex of the stratum, the number of ways to enter and leave that
// vertex. It adds because a cut vertex is in several strata. Each edge gets 1 if the items are edges.
// An item that is left at 0 can have no load.
func (st *stratum) countWays(ways []float64) {
	for i, item := range st.items {
		if st.WantEdges {
			ways[item] = 1
			continue
		}
		from := st.backward.Neighbours(int32(i))
		to := st.forward.Neighbours(int32(i))
		// No shortest path passes a vertex that it could only leave by turning back.
		hasOneNeighbour := len(from) == 1 && len(to) == 1 && from[0] == to[0]
		if !hasOneNeighbour {
			ways[item] += float64(len(from)) * float64(len(to))
		}
	}
}

// pilotPairs is how many pairs are routed to estimate the time of one.
const pilotPairs = 32

// chooseMethod settles between Sources and Pairs, and returns the estimated time of one sample. The pilot pairs do not
// count as samples, since the choice depends on them.
func (st *stratum) chooseMethod(ctx context.Context, method Method) (nanoseconds float64) {
	const (
		// About so many pairs give as narrow an interval as one source does.
		pairsPerSource = 12
		// The pilot is given the time of so many more pairs, so that one costly pair does not end it.
		gracePairs = 4
	)
	// A search from one source is taken to visit all vertices and arcs of the stratum.
	perSource := routingNanoseconds(st.TieRule, st.forward, st.N, len(st.forward.Head))
	// With lengths, a search from both ends needs a plain tie rule and a small tolerance.
	pairsServe := st.Lengths == nil || allowsBidirectionalDijkstra(&st.Problem)
	if method == Sources || !pairsServe {
		return perSource
	}
	pairs := newPairs(ctx, st)
	random := rand.New(rand.NewPCG(1, 2)) // The seed is fixed, so that the method depends on the graph alone.
	spent := 0.0
	for i := range pilotPairs {
		// The credits are dropped. The time is estimated from counts of steps, and not from a clock.
		_, time := pairs.draw(random, nil)
		spent += time
		// Sources wins as soon as the pilot has cost more than sources of the same worth would.
		allowedPairs := float64(min(i+1+gracePairs, pilotPairs))
		if method == Cheaper && pairsPerSource*spent > allowedPairs*perSource {
			return perSource
		}
	}
	st.byPairs = true
	return spent / pilotPairs
}

// newDrawer returns one thread's drawer for the method that was chosen.
func (st *stratum) newDrawer(ctx context.Context) drawer {
	if st.byPairs {
		return newPairs(ctx, st)
	}
	return sources{stratum: st, router: newRouter(ctx, st.forward, st.TieRule, st.items, st.WantEdges)}
}

// sources is the drawer that shares one unit among all targets of a random source.
type sources struct {
	*stratum
	router *router
}

func (d sources) draw(random *rand.Rand, credits []credit) ([]credit, float64) {
	return d.from(d.sending.pick(random), credits)
}

// from is draw for a given source. The one unit is shared among the other vertices in proportion to
// their weights.
func (d sources) from(source int32, credits []credit) ([]credit, float64) {
	return d.router.route(source, 1/d.receiving.without(source), d.Receive, credits)
}
