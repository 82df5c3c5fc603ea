package lanes

// This file finds the labels of a batch under a paths.Radius, which ranks routes by their turning and limits their
// length. A better route to a vertex can be longer, and so cut off what lay behind the vertex. A label can therefore
// rise, and keeping the least of all offers, as Bellman and Ford do, would be wrong.
//
// To pull a vertex is to forget its labels, and to give it the best routes within the radius that add one arc to the
// present labels of other vertices. The labels that Dijkstra's order gives are the only ones that no pull changes. For
// suppose that two such sets of labels differ, and take the least label that one set has and the other lacks. Lengths
// are positive, so that label comes from a lesser one, which both sets have. The other set thus gets the same offer,
// and can have no better one, since that would be a lesser difference.
//
// So vertices may be pulled in any order until none changes, and one order serves all lanes.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// mostPullsPerVertex bounds the work of a batch. On street maps a vertex is pulled two or three times. But a label
// that has lost its route can feed itself round a loop, and rise with each lap until it has used up the radius. Once
// the mean passes this bound, a search in order from each source is no longer much slower.
const mostPullsPerVertex = 32

// radiusGraph is a job's graph in the form that pulling needs.
type radiusGraph struct {
	out    *graph.Adjacency
	radius *paths.Radius
	// in has the arcs whose tails have arcs in. The other arcs leave the vertices at which routes start.
	in simd.InArcs
	// delay has, for each arc of out, what the arc adds to the rank of a vertex in a pullQueue.
	delay []int32
	// pullWork has the work of pulling each vertex: 1 for the vertex, and 1 for each of its arcs in and out.
	pullWork []int32
	// mostPulls is mostPullsPerVertex, except in tests.
	mostPulls int
}

// newRadiusGraph takes a graph that was expanded from lines, so that no arc enters a source.
func newRadiusGraph(ctx context.Context, out *graph.Adjacency, radius *paths.Radius) *radiusGraph {
	n := out.N()
	g := &radiusGraph{
		out:       out,
		radius:    radius,
		in:        inArcsOf(ctx, out, radius),
		delay:     make([]int32, len(out.Head)),
		pullWork:  make([]int32, n),
		mostPulls: mostPullsPerVertex,
	}
	for v := range int32(n) {
		halt.PollEvery(ctx, int(v))
		g.pullWork[v] = 1 + g.in.Start[v+1] - g.in.Start[v] + int32(out.Degree(v))
		perHundredth := float64(radius.LimitAt(v).Mask + 1)
		for arc := out.Start[v]; arc < out.Start[v+1]; arc++ {
			g.delay[arc] = int32(min(out.Length[arc]/perHundredth, longestDelay))
			if isDeadEnd := out.Degree(out.Head[arc]) == 0; isDeadEnd {
				g.delay[arc] = lastRank // No label depends on a dead end, so one pull at the end is enough.
			}
		}
	}
	return g
}

// inArcsOf lists by head those arcs of a graph whose tails have arcs in.
func inArcsOf(ctx context.Context, out *graph.Adjacency, radius *paths.Radius) simd.InArcs {
	n, arcs := out.N(), len(out.Head)
	hasArcsIn := graph.Marked(n, out.Head)
	reversed := graph.Edges{
		N:        n,
		Directed: true,
		Tails:    make([]int32, 0, arcs),
		Heads:    make([]int32, 0, arcs),
		Lengths:  make([]float64, 0, arcs),
	}
	limits := make([]simd.RadiusLimit, n)
	for v := range int32(n) {
		halt.PollEvery(ctx, int(v))
		limit := radius.LimitAt(v)
		limits[v] = simd.NewRadiusLimit(limit.Mask, limit.Most)
		if !hasArcsIn[v] {
			continue
		}
		for arc := out.Start[v]; arc < out.Start[v+1]; arc++ {
			reversed.Tails = append(reversed.Tails, out.Head[arc])
			reversed.Heads = append(reversed.Heads, v)
			reversed.Lengths = append(reversed.Lengths, out.Length[arc])
		}
	}
	in := reversed.Adjacency(ctx)
	offers := in.Length
	for arc, length := range in.Length {
		offers[arc] = simd.OfferOf(length)
	}
	return simd.InArcs{Start: in.Start, Tails: in.Head, Offers: offers, Limits: limits}
}

// labelPuller is the distanceFinder for a tie rule with a radius.
type labelPuller struct {
	graph  *radiusGraph
	labels *simd.RadiusLabels
	queue  pullQueue
	// search is nil until a batch has to be searched in order.
	search *paths.Search
}

// newLabelPuller returns a puller for one thread. If spareRows is not nil, the labels are kept in those rows.
func (j *baseJob) newLabelPuller(spareRows []simd.Row) *labelPuller {
	g := j.radiusGraph
	out := simd.Arcs{Start: g.out.Start, Heads: g.out.Head, Lengths: g.out.Length, Width: simd.Float}
	return &labelPuller{
		graph:  g,
		labels: simd.NewRadiusLabels(j.isa, out, g.in, spareRows),
		queue:  newPullQueue(g),
	}
}

// findDistances implements distanceFinder. It leaves the seen masks alone. The reached vertices begin with the sources,
// and most of the others come after their predecessors. A few may have lost all their labels again.
func (p *labelPuller) findDistances(ctx context.Context, sources []int32, m *marks) {
	if !p.pullUntilSettled(ctx, sources, m) {
		p.labels.Reset(m.reached)
		p.searchInOrder(ctx, sources, m)
	}
	p.queue.reset()
}

// pullUntilSettled pulls the heads of the arcs from each vertex that has changed, until no vertex is left to pull. It
// returns false if that would take too long. In either case, m lists every vertex that has had a label.
func (p *labelPuller) pullUntilSettled(ctx context.Context, sources []int32, m *marks) bool {
	for lane, source := range sources {
		p.labels.Start(source, lane)
		p.queue.start(source)
	}
	m.reached = p.queue.noteChanges(sources, m.reached)
	for round := 0; ; round++ {
		halt.PollEvery(ctx, round)
		heads := p.queue.takeEarliest()
		if len(heads) == 0 {
			return true
		}
		if p.queue.isOverworked() {
			return false
		}
		for chunk := range slices.Chunk(heads, itemsPerCall) {
			if len(heads) > longRound {
				halt.Poll(ctx)
			}
			m.reached = p.queue.noteChanges(p.labels.Pull(chunk), m.reached)
		}
	}
}

// longRound is the number of heads from which a round of pulls polls for cancellation by itself. Most rounds have
// only a few.
const longRound = 32

// searchInOrder finds the labels of one lane after another by Dijkstra's algorithm. No vertex may have a label.
func (p *labelPuller) searchInOrder(ctx context.Context, sources []int32, m *marks) {
	if p.search == nil {
		p.search = paths.NewSearch(ctx, p.graph.out, paths.Exactly().WithinRadius(p.graph.radius), nil)
	}
	for lane, source := range sources {
		p.search.Reach(source)
		for _, v := range p.search.Order {
			p.labels.Set(v, lane, p.search.Dist[v])
		}
		m.reached = p.queue.noteChanges(p.search.Order, m.reached)
	}
}

// view implements distanceFinder.
func (p *labelPuller) view(targets simd.Targets) *simd.DistanceRows { return p.labels.View(targets) }

// resetLabels implements distanceFinder.
func (p *labelPuller) resetLabels(reached []int32) { p.labels.Reset(reached) }
