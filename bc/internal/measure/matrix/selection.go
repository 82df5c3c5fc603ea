// Package matrix is the measure of the distances themselves, from some sources to some targets: as a Dense
// matrix, or as the Pairs that have a route. Its sinks write into the result, so it has no sums, and no shards.
package matrix

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Selection lists the sources and the targets. They may repeat, and nil is all vertices in order.
type Selection struct {
	Sources, Targets []int32

	nodeCount int
	// Searches run from one side to the other. If reversed, they start at the targets and go against the arcs.
	from, to side
	reversed bool
}

// side numbers the different nodes of a list in the order in which they first come. Nodes are the caller's
// vertices. Zones and lines make several vertices of one, and then only one of those belongs to a side.
type side struct {
	nodes    []int32 // by number
	listed   []int32 // the number at each place of the list
	numberOf []int32 // by node, or graph.None
	numberAt []int32 // by vertex, or graph.None
}

// Needs implements plan.Measure.
func (*Selection) Needs() engine.Needs { return engine.DistanceRows }

func (s *Selection) check(r *plan.Request) (bytes int64, err error) {
	const perVertex, perListed = 64, 12
	s.nodeCount = r.Graph.N
	for i, list := range [][]int32{s.Sources, s.Targets} {
		for place, v := range list {
			if v < 0 || int(v) >= r.Graph.N {
				return 0, fault.Input("%s %d is vertex %d, but there are only %d vertices, numbered from 0",
					[]string{"source", "target"}[i], place, v, r.Graph.N)
			}
		}
	}
	return perVertex*int64(r.Graph.N) + perListed*int64(len(s.Sources)+len(s.Targets)), nil
}

// newSide is told the vertex of each node.
func newSide(list, vertexOf []int32, vertices int) side {
	if list == nil {
		list = graph.Ascending(len(vertexOf))
	}
	s := side{listed: make([]int32, len(list)), numberOf: graph.Filled[int32](len(vertexOf), graph.None), numberAt: graph.Filled[int32](vertices, graph.None)}
	for place, node := range list {
		if s.numberOf[node] == graph.None {
			number := int32(len(s.nodes))
			s.numberOf[node], s.numberAt[vertexOf[node]], s.nodes = number, number, append(s.nodes, node)
		}
		s.listed[place] = s.numberOf[node]
	}
	return s
}

func (s side) weights() []float64 {
	weights := make([]float64, len(s.numberAt))
	for v, number := range s.numberAt {
		if number != graph.None {
			weights[v] = 1
		}
	}
	return weights
}

// part is what the consumers of both forms know of one part of the graph.
type part struct {
	from, to []int32 // the number of each of its vertices on that side, or graph.None
	unit     float64 // what a length of 1 stands for
}

func (*part) Sums(int) int { return 0 }

// ExtraNanoseconds is 0 because the result takes as long to write with any engine.
func (*part) ExtraNanoseconds() float64 { return 0 }

// reduce keeps the components that have both a source and a target. A distance beyond largest is an error.
func (s *Selection) reduce(ctx context.Context, request *plan.Request, largest float64, consumer func(*part) engine.Consumer) (*plan.Reduction, error) {
	// A search from a target writes across the rows of the result, which is slower than along them.
	const worthReversing = 2
	whole, _ := request.Problem(ctx)
	r := &plan.Reduction{Whole: whole, Refine: metric.CloseDetours, OpenEdges: whole.M()}
	p := *whole
	p.Edges = p.UndirectedIfSymmetric(ctx)
	nodes := graph.Ascending(s.nodeCount)
	s.from, s.to = newSide(s.Sources, nodes, p.N), newSide(s.Targets, request.Nodes.Targets(nodes), p.N)
	// What lies within an angular radius depends on the direction of the search.
	s.reversed = worthReversing*len(s.to.nodes) <= len(s.from.nodes) && !p.TieRule.HasRadius()
	if s.reversed {
		p.Edges, s.from, s.to = p.Reversed(), s.to, s.from
	}
	p.Send, p.Receive = s.from.weights(), s.to.weights()
	r.Split = block.Components(ctx, &p)
	r.Parts = slices.DeleteFunc(r.Parts, func(b *block.Part) bool { return !slices.Contains(b.Send, 1) || !slices.Contains(b.Receive, 1) })
	for _, b := range r.Parts {
		own := &part{from: graph.Gather(s.from.numberAt, b.VertexOrigins), to: graph.Gather(s.to.numberAt, b.VertexOrigins)}
		b.Demand = engine.Distances{Consumer: consumer(own)}
		if graph.Sum(b.Lengths) > largest/2 {
			b.Demand = engine.Distances{Consumer: &overflowCheck{Consumer: b.Consumer(), part: own, largest: largest}}
		}
		var err error
		own.unit, err = metric.ChooseUnit(&b.Problem)
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}
