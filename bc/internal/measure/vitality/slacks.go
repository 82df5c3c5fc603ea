package vitality

import (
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
	// limbOf has the places of each vertex's limb.
	limbOf []span
	// entries covers, for each vertex, the places of the tails of its arcs, other than a sole tight arc.
	entries []span
}

func newSlacks(ctx context.Context, net *network, t *tree) *slacks {
	return &slacks{
		ctx:      ctx,
		net:      net,
		tree:     t,
		ranges:   make([]simd.ArcRanges, net.edges.N),
		entering: make([]simd.SlackArc, len(net.entering)),
		leaving:  make([]simd.SlackArc, len(net.entering)),
		limbOf:   make([]span, net.edges.N),
		entries:  make([]span, net.edges.N),
	}
}

// measure replaces the graph by that of a new tree.
func (s *slacks) measure() {
	t := s.tree
	firstLeaving := int32(0)
	for v, original := range t.original {
		s.ranges[v] = simd.ArcRanges{FirstLeaving: firstLeaving, EndLeaving: firstLeaving}
		firstLeaving += s.net.outDegree[original]
	}
	endEntering := int32(0)
	for v := source + 1; v < t.size(); v++ {
		halt.PollEvery(s.ctx, int(v))
		vertex := &t.vertices[v]
		switch {
		case s.net.whole.hasLines: // The two sites of a closed line may lie in different limbs.
			s.limbOf[v] = t.vertices[source].subtree()
		case vertex.parent == source:
			s.limbOf[v] = vertex.subtree()
		default:
			s.limbOf[v] = s.limbOf[vertex.parent]
		}
		// The heads take their turns in order, so the leaving arcs that v has by now are its backward ones.
		ranges := &s.ranges[v]
		ranges.EndBackward = ranges.EndLeaving
		ranges.FirstEntering = endEntering
		hasEdgeToClose := s.net.whole.closesEdges && vertex.soleEdge != graph.None
		if vertex.parent != source || hasEdgeToClose {
			endEntering = s.addArcsInto(v, endEntering)
		}
		ranges.EndEntering = endEntering
	}
}

// addArcsInto writes the entering arcs of v from a place on, and returns their end. It also adds them to the leaving
// arcs of their tails, and sets the entries of v.
func (s *slacks) addArcsInto(v, next int32) (end int32) {
	t := s.tree
	limb, soleEdge := s.limbOf[v], t.vertices[v].soleEdge
	entries := noPlaces
	fromOtherLimbs := math.Inf(1)
	for _, arc := range s.net.arcsInto(t.original[v]) {
		tail := t.numberOf[arc.tail]
		if tail == graph.None {
			continue
		}
		slack := 0.0
		if arc.along.Edge != soleEdge {
			slack = t.ruler.Slack(tail, arc.along, v)
			place := t.vertices[tail].place
			tailAlone := span{first: place, end: place + 1}
			entries = entries.covering(tailAlone)
			if !limb.holds(tailAlone) {
				fromOtherLimbs = min(fromOtherLimbs, slack)
				continue
			}
		}
		s.entering[next] = simd.SlackArc{Other: tail, Closure: arc.closure, Slack: slack}
		next++
		ofTail := &s.ranges[tail]
		s.leaving[ofTail.EndLeaving] = simd.SlackArc{Other: v, Closure: arc.closure, Slack: slack}
		ofTail.EndLeaving++
	}
	if fromOtherLimbs <= math.MaxFloat64 {
		s.entering[next] = simd.SlackArc{Other: source, Closure: s.net.neverClosed(), Slack: fromOtherLimbs}
		next++
	}
	s.entries[v] = entries
	return next
}
