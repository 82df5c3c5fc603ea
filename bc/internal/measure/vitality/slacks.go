package vitality

// This file prepares the arcs for the kernels, once a source's dominator tree has been built. Vertices have the
// tree's numbers, which rise with the distance from the source. A place is an index into the tree's preorder, and
// a span is a range of places. A sole edge is the only tight arc into its head. The kernels add the vertices in
// ascending order. Each starts from its bound, reads its entering arcs, and offers its delays along its backward
// arcs, whose heads have lower numbers.

import (
	"adaptivebc/bc/internal/paths"
	"context"
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// slacks is the graph in which one source's delays are found. It has the arcs into the vertices that some closure
// can delay, with their slacks as lengths.
//
// A limb is the subtree of one child of the source. No closure delays vertices in two limbs, so of the arcs that
// come to a vertex from other limbs only the least slack counts. In a small world that leaves few arcs.
type slacks struct {
	ctx  context.Context
	net  *network
	tree *tree

	// These three are as in simd.Delays.
	ranges            []simd.ArcRanges
	entering, leaving []simd.SlackArc
	// headOf has the head of each entering arc.
	headOf []int32
	// limbOf has the places of each vertex's limb.
	limbOf []span
	// entries covers, for each vertex, the places of the tails of its arcs, other than a sole edge.
	entries []span
	// fetched keeps the compiler from dropping the reads of fetchArcs.
	fetched int32
}

// newSlacks returns an empty graph, with room for all vertices and arcs of a network.
func newSlacks(ctx context.Context, net *network, t *tree) *slacks {
	return &slacks{
		ctx:      ctx,
		net:      net,
		tree:     t,
		ranges:   make([]simd.ArcRanges, net.edges.N),
		entering: make([]simd.SlackArc, len(net.entering)),
		leaving:  make([]simd.SlackArc, len(net.entering)),
		headOf:   make([]int32, len(net.entering)),
		limbOf:   make([]span, net.edges.N),
		entries:  make([]span, net.edges.N),
	}
}

// measure replaces the graph by that of a new tree.
func (s *slacks) measure() {
	// fetchedAtOnce is a number of vertices whose arcs fit easily into the first cache.
	const fetchedAtOnce = 64
	t := s.tree
	// Each vertex gets room for all arcs that leave it, and listLeavingArcs fills that room at the end.
	firstLeaving := int32(0)
	for v, original := range t.original {
		s.ranges[v] = simd.ArcRanges{FirstLeaving: firstLeaving, EndBackward: firstLeaving, EndLeaving: firstLeaving}
		firstLeaving += s.net.outDegree[original]
	}
	endEntering := int32(0)
	for first := source + 1; first < t.size(); first += fetchedAtOnce {
		halt.Poll(s.ctx)
		end := min(first+fetchedAtOnce, t.size())
		s.fetchArcs(t.original[first:end])
		for v := first; v < end; v++ {
			s.findLimb(v)
			// A child of the source lies below no site, unless that is its own sole edge.
			if t.vertices[v].parent != source || s.closureOfSoleEdge(v) != graph.None {
				endEntering = s.addArcsInto(v, endEntering)
			}
		}
	}
	s.listLeavingArcs(endEntering)
}

// fetchArcs brings the first and the last arc into each of some vertices into the cache. The reads of this short loop
// overlap, whereas addArcsInto would wait for one after another.
func (s *slacks) fetchArcs(originals []int32) {
	for _, original := range originals {
		arcs := s.net.arcsInto(original)
		s.fetched += arcs[0].tail + arcs[len(arcs)-1].tail
	}
}

// findLimb sets the limb of v. That of its parent must have been set.
func (s *slacks) findLimb(v int32) {
	switch vertex := &s.tree.vertices[v]; {
	case s.net.whole.hasLines: // The two sites of a closed line may lie in different limbs.
		s.limbOf[v] = s.tree.vertices[source].subtree()
	case vertex.parent == source:
		s.limbOf[v] = vertex.subtree()
	default:
		s.limbOf[v] = s.limbOf[vertex.parent]
	}
}

// closureOfSoleEdge is graph.None unless edges are being closed, and v has a sole edge.
func (s *slacks) closureOfSoleEdge(v int32) int32 {
	if soleEdge := s.tree.vertices[v].soleEdge; s.net.whole.closesEdges && soleEdge != graph.None {
		return s.net.closureOf[soleEdge]
	}
	return graph.None
}

// addArcsInto writes the entering arcs of v from an index on, and returns their end. It also sets the bound and the
// entries of v.
func (s *slacks) addArcsInto(v, first int32) (end int32) {
	t, net := s.tree, s.net
	limb, soleClosure := s.limbOf[v], s.closureOfSoleEdge(v)
	ownPlace := t.vertices[v].place
	// The tree's ruler has the distances from the source. A mark is one of those, as paths.Slack takes it.
	mark, tolerance, hasTiers := t.ruler.Mark(v), net.rule.Tolerance, net.rule.HasTiers()
	lowestPlace, highestPlace := ownPlace, ownPlace
	bound := math.Float64bits(math.Inf(1)) // The bits of slacks have the order of the slacks, and need no branch.
	end = first
	for i, arc := range net.arcsInto(t.original[v]) {
		tail := t.numberOf[arc.tail]
		// The source does not reach this tail, so its arc offers no route.
		if tail == graph.None {
			continue
		}
		slack := paths.Slack(t.ruler.Mark(tail), arc.length, mark, tolerance)
		// One float64 cannot hold such a distance, so the ruler compares the tiers. It needs the arc's
		// edge for that, and byHead lists the same arcs in the same order.
		if hasTiers {
			slack = t.ruler.SlackInTiers(tail, net.byHead.Edge[int(net.byHead.Start[t.original[v]])+i], v)
		}
		place := t.vertices[tail].place
		if arc.closure == soleClosure {
			place = ownPlace // A sole edge is no way round itself, and is listed even if it leaves the source.
		}
		lowestPlace, highestPlace = min(lowestPlace, place), max(highestPlace, place)

		// A branch on the limb would be unpredictable. So each arc is stored, and the list then grows by 0 or 1.
		s.entering[end] = simd.SlackArc{Other: tail, Closure: arc.closure, Slack: slack}
		s.headOf[end] = v
		// An arc from within the limb is kept in the list. Any other arc only lowers the bound, which
		// is the least slack of the arcs from other limbs.
		growth, newBound := int32(0), min(bound, math.Float64bits(slack))
		if limb.has(place) {
			growth, newBound = 1, bound
		}
		end += growth
		bound = newBound
	}
	ranges := &s.ranges[v]
	ranges.Bound, ranges.FirstEntering, ranges.EndEntering = math.Float64frombits(bound), first, end
	s.entries[v] = span{first: lowestPlace, end: highestPlace + 1}
	return end
}

// listLeavingArcs lists so many entering arcs by their tails. The heads come in order, so backward arcs come first.
func (s *slacks) listLeavingArcs(count int32) {
	ranges, leaving, headOf := s.ranges, s.leaving, s.headOf[:count]
	for i, arc := range s.entering[:count] {
		// Other is the far end of an arc: the tail of an entering arc, and the head of a leaving one.
		head, ofTail := headOf[i], &ranges[arc.Other]
		leaving[ofTail.EndLeaving] = simd.SlackArc{Other: head, Closure: arc.Closure, Slack: arc.Slack}
		ofTail.EndLeaving++
		backward := int32(0)
		if head < arc.Other {
			backward = 1
		}
		ofTail.EndBackward += backward
	}
}
