package totals

// This file sets a few zones apart, so that the rest of an undirected graph can still be cut into blocks. No route
// passes a zone. So the routes between the ordinary nodes are those of the graph without the zones, and the routes that
// start or end at a zone take only two searches for each zone.
//
// In the expanded graph, a zone is two vertices: one for the routes that start there, and one for those
// that end there. The totals are Reached, the weight of a source's targets, and Sum, the weighted sum
// of their distances.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/expand"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// verticesPerFewZone is how many vertices a graph must have for each zone, if the zones are to be set apart. The
// searches to the zones are scalar, and each takes as long as some dozens of lanes do.
const verticesPerFewZone = 128

// zonesApart is a problem whose pairs are divided by whether they have an end at a zone.
type zonesApart struct {
	// ordinary has the pairs of ordinary nodes. It has all vertices of the whole, but no edge at a zone.
	ordinary engine.Problem
	// fromZones has the pairs that start at a zone, and toZones has those that lead from an ordinary node to a zone.
	fromZones, toZones engine.Problem
	// consumer is that of the last two problems.
	consumer *consumer
}

// setZonesApart divides the problem of an expanded graph, for the totals Reached and Sum. It returns nil if the nodes
// are lines, or if there are no zones or many.
func setZonesApart(ctx context.Context, p *engine.Problem, nodes *expand.Graph) *zonesApart {
	if nodes == nil || nodes.HasLines() {
		return nil
	}
	// Target has an entry for each node, and each zone has added one vertex.
	if zones := p.N - len(nodes.Target); zones == 0 || zones*verticesPerFewZone > p.N {
		return nil
	}
	z := &zonesApart{ordinary: *p, consumer: &consumer{kept: Reached | Sum}}
	// Expanding has made two arcs of each undirected edge. Without the zones they pair up again.
	z.ordinary.Edges = edgesBetweenOrdinaryNodes(p.Edges, nodes).UndirectedIfSymmetric(ctx)
	z.ordinary.Send, z.ordinary.Receive = slices.Clone(p.Send), slices.Clone(p.Receive)

	// In fromZones only the zones send. In toZones only the ordinary nodes send, and only the zones
	// receive.
	z.fromZones = *p
	z.fromZones.Demand = engine.Distances{Consumer: z.consumer}
	z.toZones = z.fromZones
	z.fromZones.Send = make([]float64, p.N)
	z.toZones.Send, z.toZones.Receive = slices.Clone(p.Send), make([]float64, p.N)
	for v := range int32(p.N) {
		if nodes.IsOfExpandedNode(v) {
			z.fromZones.Send[v] = p.Send[v]
			z.toZones.Send[v], z.toZones.Receive[v] = 0, p.Receive[v]
			// The vertex has no edge in this problem, so it may have the weights that blocks need.
			z.ordinary.Send[v], z.ordinary.Receive[v] = 1, 1
		}
	}
	return z
}

// edgesBetweenOrdinaryNodes returns g, which is on the vertices of an expanded graph, without the edges at zones.
func edgesBetweenOrdinaryNodes(g graph.Edges, nodes *expand.Graph) graph.Edges {
	kept := make([]int32, 0, g.M())
	for e, tail := range g.Tails {
		if !nodes.IsOfExpandedNode(tail) && !nodes.IsOfExpandedNode(g.Heads[e]) {
			kept = append(kept, int32(e))
		}
	}
	g.Tails, g.Heads = graph.Gather(g.Tails, kept), graph.Gather(g.Heads, kept)
	g.Lengths = graph.Gather(g.Lengths, kept)
	return g
}

// parts returns the parts for the pairs that have an end at a zone.
func (z *zonesApart) parts() []*block.Part {
	return []*block.Part{block.Whole(&z.fromZones), block.Whole(&z.toZones)}
}

// addTo adds the answers to those parts to the totals of the ordinary pairs, which go by vertex. An
// answer is for a source of weight 1, and so is multiplied by what the source sends.
func (z *zonesApart) addTo(result *Result, answers [][]float64) {
	for i, p := range []*engine.Problem{&z.fromZones, &z.toZones} {
		for v, send := range p.Send {
			result[simd.TotalReached][v] += send * answers[i][z.consumer.indexOf(v, Reached)]
			result[simd.TotalSum][v] += send * answers[i][z.consumer.indexOf(v, Sum)]
		}
	}
}
