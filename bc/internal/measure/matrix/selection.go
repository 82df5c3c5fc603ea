package matrix

import (
	"cmp"
	"context"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/fault"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/plan"
)

// Selection lists the sources and the targets. It is the part of the measure that Dense and Pairs share.
type Selection struct {
	// Either list may repeat a vertex, and nil stands for all vertices in order.
	Sources, Targets []int32

	// nodeCount is the number of vertices in the caller's graph.
	nodeCount int
	// Searches run from the starts to the ends. The starts are the sources, unless reversed is set. They are then the
	// targets, and the searches go against the arcs.
	starts, ends side
	reversed     bool
}

// side is a list of sources or of targets, whose different nodes are numbered in the order in which they first appear.
//
// A node is a vertex of the caller's graph. Zones and lines make several of the problem's vertices out of one node, and
// only one of those vertices then belongs to a side.
type side struct {
	nodes          []int32 // the node that has each number
	listed         []int32 // the number at each position of the caller's list
	numberOfNode   []int32 // graph.None for a node that is not on this side
	numberOfVertex []int32 // graph.None for a vertex that is not on this side
}

// Needs implements plan.Measure.
func (*Selection) Needs() engine.Needs { return engine.DistanceRows }

// check refuses a source or target that is not in the graph, and estimates the memory of the two sides.
func (s *Selection) check(r *plan.Request) (bytes int64, err error) {
	const bytesPerVertex, bytesPerListed = 64, 12
	s.nodeCount = r.Graph.N
	if err := s.Validate(s.nodeCount); err != nil {
		return 0, err
	}
	return bytesPerVertex*int64(s.nodeCount) + bytesPerListed*int64(len(s.Sources)+len(s.Targets)), nil
}

// Validate refuses a source or target that is not in a graph of so many nodes.
func (s *Selection) Validate(nodeCount int) error {
	return cmp.Or(checkList("source", s.Sources, nodeCount), checkList("target", s.Targets, nodeCount))
}

// checkList returns an error if the list names a node that does not exist. The role is "source" or
// "target".
func checkList(role string, list []int32, nodeCount int) error {
	for position, v := range list {
		if v < 0 || int(v) >= nodeCount {
			return fault.Input("%s %d is vertex %d, but there are only %d vertices, numbered from 0",
				role, position, v, nodeCount)
		}
	}
	return nil
}

// newSide numbers the nodes of a list, or all nodes if the list is nil. vertexOfNode has the vertex that stands for
// each node on this side, in a problem that has vertexCount vertices.
func newSide(list, vertexOfNode []int32, vertexCount int) side {
	if list == nil {
		list = graph.Ascending(len(vertexOfNode))
	}
	s := side{
		listed:         make([]int32, len(list)),
		numberOfNode:   graph.Filled[int32](len(vertexOfNode), graph.None),
		numberOfVertex: graph.Filled[int32](vertexCount, graph.None),
	}
	for position, node := range list {
		if s.numberOfNode[node] == graph.None {
			number := int32(len(s.nodes))
			s.nodes = append(s.nodes, node)
			s.numberOfNode[node] = number
			s.numberOfVertex[vertexOfNode[node]] = number
		}
		s.listed[position] = s.numberOfNode[node]
	}
	return s
}

// weights returns 1 for each vertex of the side, and 0 for all other vertices of the problem.
func (s side) weights() []float64 {
	weights := make([]float64, len(s.numberOfVertex))
	for v, number := range s.numberOfVertex {
		if number != graph.None {
			weights[v] = 1
		}
	}
	return weights
}

// partView is what the consumers of Dense and Pairs know of one part of the graph. It also has the methods of
// engine.Consumer that they share.
type partView struct {
	// These have each of the part's vertices' number as a start and as an end, or graph.None.
	startNumber, endNumber []int32
	// unit is the user's length that a length of 1 in the part stands for.
	unit float64
}

// Sums is 0, because the sinks write straight into the result.
func (*partView) Sums(int) int { return 0 }

// ExtraNanoseconds is 0, because the result takes as long to write with any engine.
func (*partView) ExtraNanoseconds() float64 { return 0 }

// A search from a target writes down a column of the result, which is slower than along a row. So the searches are
// reversed only if there are at least this many sources for each target.
const sourcesPerTargetToReverse = 2

// reduce chooses the side at which the searches start, and cuts the graph into components. It keeps the parts that have
// both a start and an end, and gives each its own consumer. A distance above largest will end the run with an error.
func (s *Selection) reduce(
	ctx context.Context, request *plan.Request, largest float64, newConsumer func(*partView) engine.Consumer,
) (*plan.Reduction, error) {
	// The shorter list gives the number of searches. For very few searches without lengths, the problem
	// keeps its loops and parallel edges, since merging them would take longer.
	whole, openEdges := request.ProblemOfDistances(ctx, min(s.count(s.Sources), s.count(s.Targets)))
	// Before each contest, CloseDetours may close edges that lie on no shortest path.
	r := &plan.Reduction{Whole: whole, Refine: metric.CloseDetours, OpenEdges: openEdges}
	p := *whole
	s.chooseSides(request, &p)

	r.Split = block.Components(ctx, &p)
	r.Parts = withStartAndEnd(r.Parts)
	for _, part := range r.Parts {
		view := s.viewOf(part)
		consumer := newConsumer(view)
		// No distance is longer than all edges together, so most parts need no check. Half leaves room for rounding.
		if graph.Sum(part.Lengths) > largest/2 {
			consumer = &overflowCheck{Consumer: consumer, part: view, largest: largest}
		}
		part.Demand = engine.Distances{Consumer: consumer}
		var err error
		// The part's lengths are divided by this unit. The consumer shares the view, and so learns the
		// unit too.
		view.unit, err = metric.ChooseUnit(&part.Problem)
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

// count is the length of the list of sources or of targets, of which nil has all nodes.
func (s *Selection) count(list []int32) int {
	if list == nil {
		return s.nodeCount
	}
	return len(list)
}

// chooseSides numbers the starts and the ends, and gives them their weights in p. It turns p round if the searches are
// to start at the targets.
func (s *Selection) chooseSides(request *plan.Request, p *engine.Problem) {
	// A node keeps its own number as a source, but may have another vertex as a target.
	nodes := graph.Ascending(s.nodeCount)
	s.starts = newSide(s.Sources, nodes, p.N)
	s.ends = newSide(s.Targets, request.Nodes.Targets(nodes), p.N)
	hasFewTargets := sourcesPerTargetToReverse*len(s.ends.nodes) <= len(s.starts.nodes)
	// What lies within an angular radius depends on the direction of the search.
	s.reversed = hasFewTargets && !p.TieRule.HasRadius()
	if s.reversed {
		p.Edges = p.Reversed()
		s.starts, s.ends = s.ends, s.starts
	}
	p.Send = s.starts.weights()
	p.Receive = s.ends.weights()
}

// withStartAndEnd drops the parts that lack a start or an end, and so have no pair.
func withStartAndEnd(parts []*block.Part) []*block.Part {
	return slices.DeleteFunc(parts, func(part *block.Part) bool {
		return !slices.Contains(part.Send, 1) || !slices.Contains(part.Receive, 1)
	})
}

// viewOf returns the view of a part whose numbers are in the user's unit.
func (s *Selection) viewOf(part *block.Part) *partView {
	return &partView{
		startNumber: graph.Gather(s.starts.numberOfVertex, part.VertexOrigins),
		endNumber:   graph.Gather(s.ends.numberOfVertex, part.VertexOrigins),
		unit:        1,
	}
}
