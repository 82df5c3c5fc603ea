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
//
// The kernel Pull of simd.RadiusLabels pulls some vertices, and returns those whose labels have changed. A
// pullQueue has the vertices that wait to be pulled. Its method noteChanges queues the heads of the arcs
// from some changed vertices, and adds those vertices to the list of reached ones. Dead ends never wait
// there, and are pulled once at the end.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// labelPuller is the distanceFinder for a tie rule with a radius.
type labelPuller struct {
	graph  *radiusGraph
	labels *simd.RadiusLabels
	queue  pullQueue
	// heads is the memory for the vertices of one call of the kernel.
	heads []int32
	// firstDeadEnd is a place in the latest list of reached vertices. From there on, all of them are dead ends.
	firstDeadEnd int
	// search is nil until a batch has to be searched in order.
	search *paths.Search
}

// newLabelPuller returns a puller for one thread.
func (j *baseJob) newLabelPuller() *labelPuller {
	g := j.radiusGraph
	return &labelPuller{
		graph:  g,
		labels: simd.NewRadiusLabels(j.isa, floatArcs(g.out), g.in),
		queue:  newPullQueue(g),
	}
}

// findDistances implements distanceFinder. It leaves the seen masks alone. The reached vertices begin with the sources,
// and most of the others come after their predecessors. A few of them may have no label in any lane.
// It makes the labels of each lane the distances from its source, by pulling, or by Dijkstra's algorithm
// if pulling takes too long.
func (p *labelPuller) findDistances(ctx context.Context, sources []int32, m *marks) {
	p.start(sources, m)
	if !p.pullUntilSettled(ctx, m) {
		p.searchInOrder(ctx, sources, m)
	}
	// All other labels are final now, so one pull of each dead end that the reached vertices lead to
	// is enough.
	p.firstDeadEnd = len(m.reached)
	m.reached = p.queue.appendDeadEnds(m.reached)
	for chunk := range slices.Chunk(m.reached[p.firstDeadEnd:], itemsPerCall) {
		halt.Poll(ctx)
		p.heads = append(p.heads[:0], chunk...) // Pull overwrites its list.
		p.labels.Pull(p.heads)
	}
	p.queue.reset()
}

// start gives each source the label 0 in its lane, lists it as reached, and queues the heads of its arcs.
func (p *labelPuller) start(sources []int32, m *marks) {
	for lane, source := range sources {
		p.labels.Start(source, lane)
		// The source gets the effort 0, from which the queue counts the efforts of all that it
		// approaches.
		p.queue.start(source)
	}
	m.reached = p.queue.noteChanges(sources, m.reached)
}

// pullUntilSettled pulls the heads of the arcs from each vertex that has changed, until only dead ends are left to
// pull. It returns false if that would take too long. In either case, m lists every vertex that has had a label.
func (p *labelPuller) pullUntilSettled(ctx context.Context, m *marks) bool {
	pullsSincePoll := 0
	for {
		// These are waiting vertices that have been approached with about the least effort.
		p.heads = p.queue.takeEarliest(p.heads[:0])
		if len(p.heads) == 0 {
			return true
		}
		// The queue allows a fixed number of pulls for each vertex, on average. A label that has lost
		// its route can go far beyond that, by feeding itself round a loop.
		if p.queue.isOverworked() {
			return false
		}
		if pullsSincePoll += len(p.heads); pullsSincePoll >= itemsPerCall {
			halt.Poll(ctx)
			pullsSincePoll = 0
		}
		m.reached = p.queue.noteChanges(p.labels.Pull(p.heads), m.reached)
	}
}

// searchInOrder finds the labels of one lane after another by Dijkstra's algorithm, in place of those found so far.
// It leaves the dead ends to be pulled.
func (p *labelPuller) searchInOrder(ctx context.Context, sources []int32, m *marks) {
	if p.search == nil {
		p.search = paths.NewSearch(ctx, p.graph.out, paths.Exactly().WithinRadius(p.graph.radius), nil)
	}
	p.labels.Reset(m.reached)
	for lane, source := range sources {
		p.labels.Start(source, lane)
		// Reach lists the vertices within the radius in Order, and has their labels in Dist.
		p.search.Reach(source)
		p.heads = p.heads[:0]
		for _, v := range p.search.Order {
			if isDeadEnd := p.graph.out.Degree(v) == 0; !isDeadEnd {
				p.labels.Set(v, lane, p.search.Dist[v])
				p.heads = append(p.heads, v)
			}
		}
		// Nothing more is taken from the queue, but it keeps the list of reached vertices.
		m.reached = p.queue.noteChanges(p.heads, m.reached)
	}
}

// view implements distanceFinder.
func (p *labelPuller) view(targets simd.Targets) *simd.DistanceRows { return p.labels.View(targets) }

// resetLabels implements distanceFinder.
func (p *labelPuller) resetLabels(reached []int32) { p.labels.Reset(reached) }
