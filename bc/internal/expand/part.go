package expand

// This file fits the parts of an expanded graph to the engines. A zone or an expanded line has a source
// vertex, which has the node's own number, and a target vertex, which is Target[node]. An own arc joins
// the two. Engines see those as an ordinary pair, so a measure of distances must be kept from counting
// it. Digits tells how the costs of angular routes are packed.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// AdaptPart must be called on each part that a measure has cut out of the expanded graph, before an engine sees it.
// It gives an angular radius the part's numbers of the vertices. If the part has a consumer of distances, it wraps
// that consumer so that it gets the distances between nodes.
func (x *Graph) AdaptPart(part *block.Part) {
	if x == nil {
		return
	}
	if rule := part.TieRule; rule.HasRadius() {
		part.TieRule = rule.WithinRadius(rule.Radius().FromOldNumbers(part.VertexOrigins))
	}
	if part.Consumer() != nil {
		part.Demand = engine.Distances{Consumer: x.betweenNodes(part.Consumer(), part)}
	}
	// An observer gets distances too, so it is wrapped in the same way.
	if part.Observer != nil {
		part.Observer = x.betweenNodes(part.Observer, part)
	}
}

// betweenNodes wraps a measure's consumer in a nodeConsumer, if the part needs that.
func (x *Graph) betweenNodes(wrapped engine.Consumer, part *block.Part) engine.Consumer {
	consumer := &nodeConsumer{Consumer: wrapped, mate: x.matesIn(part)}
	isVertex := func(mate int32) bool { return mate != graph.None }
	if x.Angular() {
		consumer.digits = x.Digits.renumbered(part.VertexOrigins)
	} else if !slices.ContainsFunc(consumer.mate, isVertex) {
		return wrapped // There is nothing to hide, and the bare consumer may offer the engines more.
	}
	return consumer
}

// matesIn returns the mate of each vertex of a part, or graph.None. The source vertex and the target vertex of a node
// are each other's mates if an own arc joins them, and the part asks for their distance. Without that arc, neither can
// reach the other.
func (x *Graph) matesIn(part *block.Part) []int32 {
	mate := graph.Filled[int32](part.N, graph.None)
	for a, tail := range part.Tails {
		head := part.Heads[a]
		// The part may be reversed, but a source vertex always has a lower number than its target vertex.
		u, v := part.VertexOrigins[tail], part.VertexOrigins[head]
		source, target := min(u, v), max(u, v)
		isOwnArc := source != target && int(source) < len(x.Target) && x.Target[source] == target
		if isOwnArc && part.Send[tail] > 0 && part.Receive[head] > 0 {
			mate[tail], mate[head] = head, tail
		}
	}
	return mate
}

// nodeConsumer stands between the engines and a measure's consumer. It hides the distance from each node to itself,
// and unpacks angular costs.
type nodeConsumer struct {
	engine.Consumer
	digits *Digits // by the part's vertices; nil unless the lines are angular
	mate   []int32 // as from matesIn
}

// SinkBytes implements engine.Consumer.
func (c *nodeConsumer) SinkBytes(vertices, lanes int) int64 {
	const hidingBytesPerVertex = 4
	return c.Consumer.SinkBytes(vertices, lanes) + hidingBytesPerVertex*int64(vertices)
}

// NewSink implements engine.Consumer. A batch first passes a sink that hides each source's mate, then
// one that unpacks the costs if they are angular, and then reaches the measure's own sink.
func (c *nodeConsumer) NewSink(ctx context.Context, p *engine.Problem, isa simd.ISA) engine.Sink {
	sink := c.Consumer.NewSink(ctx, p, isa)
	if c.digits != nil {
		sink = &unpackingSink{Sink: sink, isa: isa, digits: c.digits}
	}
	// hiddenFrom will tell, for each vertex, from which lane of a batch the vertex is hidden.
	return &hidingSink{Sink: sink, mate: c.mate, hiddenFrom: graph.Filled[int32](p.N, graph.None)}
}
