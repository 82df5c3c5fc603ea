package sampling

// This file finds the corridor of a sampled pair in a stratum with lengths. Each of the two searches
// embeds a side, which has its graph (reversed for the target), and its settled vertices both as a set
// and in their order. The corridor collects arcs with add, which turns those of the target's side
// round, and has its vertices in the set inside.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
)

// bidirectionalDijkstra cuts the corridor between a pair in a graph with lengths. It decides no tie. It keeps every
// route that comes within a margin of the shortest, and that margin is wider than ties and rounding can add up to.
type bidirectionalDijkstra struct {
	ctx            context.Context
	source, target ball
	margin         float64 // relative to the length of the shortest route
	// cacheMisses tells how much a graph of this size slows each random access; see paths.CacheMisses.
	cacheMisses float64
}

// ball is the search from one end of the pair.
type ball struct {
	side
	// labels are infinite except for the vertices in labelled.
	labels   []float64
	labelled []int32
	queue    paths.Heap
	// radius is the distance of the vertex that was settled last, so no unsettled vertex is nearer.
	radius      float64
	scannedArcs int
}

// worstDrift bounds the relative amount by which a route that ties can exceed the shortest. The route may gain the
// tolerance and a few roundings at each of its vertices.
func worstDrift(p *engine.Problem) float64 {
	const fewRoundings = 0x1p-50
	return (p.TieRule.Tolerance + fewRoundings) * float64(p.N)
}

// allowsBidirectionalDijkstra reports whether float64 sums are good enough to find a narrow corridor.
func allowsBidirectionalDijkstra(p *engine.Problem) bool {
	const narrow = 0.01
	return p.TieRule.Plain() && worstDrift(p) < narrow
}

// newBidirectionalDijkstra returns one thread's search for a stratum. Its margin is twice the worst
// drift, to be safe.
func newBidirectionalDijkstra(ctx context.Context, st *stratum) *bidirectionalDijkstra {
	const bytesPerVertex = 24 // for the labels of both balls, and the vertex's arcs
	s := &bidirectionalDijkstra{
		ctx:         ctx,
		margin:      2 * worstDrift(&st.Problem),
		cacheMisses: paths.CacheMisses(bytesPerVertex * float64(st.N)),
	}
	s.source.side, s.target.side = newSides(st)
	s.source.labels = graph.Filled(st.N, math.Inf(1))
	s.target.labels = graph.Filled(st.N, math.Inf(1))
	return s
}

// cutCorridor adds to c the arcs of all routes from source to target that are within the margin of the shortest. It
// grows a ball around each of the two, always the one that has scanned fewer arcs, until their radii add up to more
// than such a route. It returns an estimate of the time that it took, which unlike a measured time is repeatable.
func (s *bidirectionalDijkstra) cutCorridor(source, target int32, c *corridor) (nanoseconds float64) {
	// PollEvery expects steps of a few nanoseconds, and a turn of the loop below takes as long as stepsPerTurn of
	// those. Each turn passes the number of its last step, since only such a step is ever due for a poll.
	const stepsPerTurn = 16
	from, to := &s.source, &s.target
	from.start(source)
	to.start(target)
	// The first step of each ball settles its centre. shortest is the best route between the pair so
	// far.
	shortest := min(from.grow(to), to.grow(from))
	// After this loop, each vertex of a route within the margin is settled in at least one of the balls.
	for turns := 1; from.radius+to.radius < shortest*(1+s.margin); turns++ {
		halt.PollEvery(s.ctx, stepsPerTurn*turns-1)
		if from.scannedArcs <= to.scannedArcs {
			shortest = min(shortest, from.grow(to))
		} else {
			shortest = min(shortest, to.grow(from))
		}
	}
	// If the source does not reach the target, the corridor stays empty.
	if !math.IsInf(shortest, 1) {
		s.addRoutesWithinMargin(target, shortest, c)
	}

	// These times are fitted, in nanoseconds. The second of each pair is the extra time of cache misses.
	const perArc, missesPerArc, perVertex, missesPerVertex = 6, 3, 90, 40
	arcs := float64(from.scannedArcs + to.scannedArcs)
	vertices := float64(len(from.order) + len(to.order))
	return (perArc+missesPerArc*s.cacheMisses)*arcs + (perVertex+missesPerVertex*s.cacheMisses)*vertices
}

// start forgets the previous search, and makes v the centre of the ball.
func (b *ball) start(v int32) {
	b.forget()
	for _, u := range b.labelled {
		b.labels[u] = math.Inf(1)
	}
	b.labels[v] = 0
	b.labelled = append(b.labelled[:0], v)
	b.scannedArcs = 0
	b.queue = b.queue[:0]
	b.queue.Push(0, v)
}

// grow settles one more vertex. It returns the length of the shortest route between the pair that goes from that
// vertex by one arc into the other ball, or infinity if there is none.
func (b *ball) grow(other *ball) (shortest float64) {
	shortest = math.Inf(1)
	u := b.popUnsettled()
	if u == graph.None {
		return shortest
	}
	g := b.graph
	b.settle(u)
	b.scannedArcs += g.Degree(u)
	for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
		v := g.Head[arc]
		// popUnsettled has just made the distance of u the radius.
		route := b.radius + g.Length[arc]
		if other.settled.Has(v) {
			shortest = min(shortest, route+other.labels[v])
		}
		if route < b.labels[v] {
			if math.IsInf(b.labels[v], 1) {
				b.labelled = append(b.labelled, v)
			}
			b.labels[v] = route
			b.queue.Push(route, v)
		}
	}
	return shortest
}

// popUnsettled returns the nearest unsettled vertex, and makes its distance the radius. If there is none, it returns
// graph.None, and the radius is infinite.
func (b *ball) popUnsettled() int32 {
	for len(b.queue) > 0 {
		// A vertex is queued again whenever its label improves, so its later entries are stale.
		if label, u := b.queue.Pop(); !b.settled.Has(u) {
			b.radius = label
			return u
		}
	}
	b.radius = math.Inf(1)
	return graph.None
}

// addRoutesWithinMargin fills the corridor. Each route begins in the source's half, crosses by one arc, and stays in
// the target's half from there. A vertex that is in both balls belongs to the source's half, unless it is the target.
//
// Each ball is walked from the outside in. So an arc's outer end has already joined the corridor, if it ever does,
// by the time that the arc is looked at.
func (s *bidirectionalDijkstra) addRoutesWithinMargin(target int32, shortest float64, c *corridor) {
	slack := shortest * s.margin
	inSourceHalf := func(v int32) bool { return v != target && s.source.settled.Has(v) }
	for _, b := range []*ball{&s.source, &s.target} {
		g := b.graph
		// Only the target's ball is reversed, and its half is all that is not in the source's half.
		inOwnHalf := func(v int32) bool { return inSourceHalf(v) != b.reversed }
		for i, u := range slices.Backward(b.order) {
			halt.PollEvery(s.ctx, i)
			if !inOwnHalf(u) {
				continue
			}
			for arc := g.Start[u]; arc < g.Start[u+1]; arc++ {
				v := g.Head[arc]
				route := b.labels[u] + g.Length[arc]
				var onRoute bool
				// An arc within a half is kept if it is nearly tight and leads into the corridor. A
				// crossing arc is kept if the best route by it is nearly shortest.
				if inOwnHalf(v) {
					onRoute = c.inside.Has(v) && route <= b.labels[v]+slack
				} else if !b.reversed { // Only the source's ball adds the crossing arcs, so that none comes twice.
					onRoute = s.target.settled.Has(v) && route+s.target.labels[v] <= shortest+slack
				}
				if onRoute {
					c.add(&b.side, u, arc)
				}
			}
		}
	}
}
