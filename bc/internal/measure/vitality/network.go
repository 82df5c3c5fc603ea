package vitality

// This file lays out one part before any search. The wholeNetwork has what is true of all parts: whether edges or
// nodes are closed, the lengths, the spares and the pending trees. An element is one of the user's nodes or edges,
// and has one closure in each part in which it occurs.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/block"
	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/metric"
	"adaptivebc/bc/internal/paths"
)

// network is one part of the problem, laid out for finding delays. All threads share it, and none changes it. It
// implements engine.Reader.
type network struct {
	whole *wholeNetwork
	// vertexOrigins has the number of each vertex in the whole network.
	vertexOrigins []int32
	// edges are those of the part, in the user's lengths, followed by their spares.
	edges graph.Edges
	rule  paths.TieRule
	// hasSpare marks the part's edges that have a spare.
	hasSpare []bool
	// commonLength is the length of all edges, or 0 if they differ.
	commonLength float64
	// byHead lists the arcs into each vertex, and entering has the same arcs in the form that slacks need.
	byHead   *graph.Adjacency
	entering []enteringArc
	// outDegree counts the arcs out of each vertex.
	outDegree []int32

	// The closures are numbered within the part. elements has the element of each, and closureOf is the inverse: it
	// has the closure of each edge or of each vertex, as wholeNetwork.elementOf does, or graph.None.
	elements, closureOf []int32
	// inChain marks the vertices that have two neighbours, and no spare edge to either.
	inChain []bool

	sources, targets bundles
	// trips, unless nil, gives the targets other weights for each source.
	trips *engine.Trips
	// rankOf is nil unless the network is symmetric. A source then counts only the targets of a higher rank, twice.
	rankOf []int32
}

// enteringArc is an arc as its head sees it.
type enteringArc struct {
	length        float64
	tail, closure int32
}

// newNetwork lays out a part of the whole network.
func newNetwork(ctx context.Context, whole *wholeNetwork, part *block.Part) *network {
	n := &network{whole: whole, vertexOrigins: part.VertexOrigins, trips: part.Trips()}
	n.copyEdges(part)
	// Delays are measured in lengths that are not calibrated. So this adds tiers to the rule wherever
	// the tolerance could hide a small length.
	n.rule = metric.RuleForRuler(ctx, n.edges, whole.rule, whole.unit)
	n.numberClosures(part)
	n.listArcs(ctx)
	n.markChains(ctx, part)
	// If each pair loses as much as the opposite pair, ranks decide which of the two counts for both.
	if n.isSymmetric() {
		n.rankOf = rankFromSideToSide(ctx, n.byHead)
	}
	if whole.pending != nil {
		n.sources = whole.pending.sources.gather(part.VertexOrigins)
		n.targets = whole.pending.targets.gather(part.VertexOrigins)
	} else {
		n.sources = singleBundles(part.Send)
		n.targets = singleBundles(part.Receive)
	}
	return n
}

// copyEdges sets edges, hasSpare and commonLength. The part's own lengths will not do, as they were fitted to the
// tie rule.
func (n *network) copyEdges(part *block.Part) {
	n.edges = graph.Edges{
		N:        part.N,
		Directed: part.Directed,
		Tails:    append([]int32(nil), part.Tails...),
		Heads:    append([]int32(nil), part.Heads...),
		Lengths:  graph.Gather(n.whole.lengths, part.EdgeOrigins),
	}
	n.hasSpare = make([]bool, part.M())
	for e, origin := range part.EdgeOrigins {
		if n.whole.hasSpare(origin) {
			n.hasSpare[e] = true
			n.edges.Tails = append(n.edges.Tails, part.Tails[e])
			n.edges.Heads = append(n.edges.Heads, part.Heads[e])
			n.edges.Lengths = append(n.edges.Lengths, n.whole.spareLengths[origin])
		}
	}
	if lengths := n.edges.Lengths; len(lengths) > 0 && slices.Min(lengths) == slices.Max(lengths) {
		n.commonLength = lengths[0]
	}
}

// listArcs sets byHead, entering and outDegree. The closures must have been numbered.
func (n *network) listArcs(ctx context.Context) {
	byHead := n.edges.Reversed().Adjacency(ctx)
	n.byHead = byHead
	n.entering = make([]enteringArc, len(byHead.Head))
	n.outDegree = make([]int32, n.edges.N)
	for head := range int32(n.edges.N) {
		for arc := byHead.Start[head]; arc < byHead.Start[head+1]; arc++ {
			// The adjacency is reversed, so its Head has the tail of the real arc.
			tail, edge := byHead.Head[arc], byHead.Edge[arc]
			closure := n.closureOfArc(tail, edge, head)
			n.entering[arc] = enteringArc{length: n.edges.Lengths[edge], tail: tail, closure: closure}
			n.outDegree[tail]++
		}
	}
}

func (n *network) measured(edge int32) paths.MeasuredEdge {
	return paths.MeasuredEdge{Length: n.edges.Lengths[edge], Edge: edge}
}

func (n *network) arcsInto(v int32) []enteringArc {
	return n.entering[n.byHead.Start[v]:n.byHead.Start[v+1]]
}

// numberClosures sets elements and closureOf. The vertices or edges that were made from one element share a
// closure.
func (n *network) numberClosures(part *block.Part) {
	origins := part.VertexOrigins
	n.closureOf = graph.Filled[int32](n.edges.N, graph.None)
	if n.whole.closesEdges {
		origins = part.EdgeOrigins
		n.closureOf = graph.Filled[int32](n.edges.M(), graph.None) // A spare is never closed.
	}
	closureOfElement := map[int32]int32{}
	for i, element := range graph.Gather(n.whole.elementOf, origins) {
		if element == graph.None {
			continue
		}
		if _, numbered := closureOfElement[element]; !numbered {
			closureOfElement[element] = int32(len(n.elements))
			n.elements = append(n.elements, element)
		}
		n.closureOf[i] = closureOfElement[element]
	}
}

// neverClosed is the number of one more closure, which no batch has. The kernels need a closure for every arc.
func (n *network) neverClosed() int32 { return int32(len(n.elements)) }

// closureOfArc returns the closure that closes an arc, or neverClosed. A node is closed by the arcs that
// lead from it to other nodes. So a closed node is still reached as early as before, and the pairs that
// end there lose nothing.
//
// If edges are closed, the spares and the edges within one node have no closure. If nodes are closed, every vertex
// has one. The vertices of a zone or a line share theirs, so an arc between two of them stays open.
func (n *network) closureOfArc(tail, edge, head int32) int32 {
	switch {
	case n.whole.closesEdges && n.closureOf[edge] != graph.None:
		return n.closureOf[edge]
	case !n.whole.closesEdges && n.closureOf[tail] != n.closureOf[head]:
		return n.closureOf[tail]
	}
	return n.neverClosed()
}

// markChains sets inChain. It marks no vertex of a line, since a closure there is more than one step along a
// chain.
func (n *network) markChains(ctx context.Context, part *block.Part) {
	n.inChain = make([]bool, part.N)
	if n.whole.hasLines {
		return
	}
	// Directions and parallel edges are dropped, so that a degree counts the different neighbours.
	links, _ := n.edges.Undirected().Simple(ctx)
	neighbours := links.Adjacency(ctx)
	for v := range int32(part.N) {
		n.inChain[v] = neighbours.Degree(v) == 2
	}
	for spare := part.M(); spare < n.edges.M(); spare++ {
		n.inChain[n.edges.Tails[spare]] = false
		n.inChain[n.edges.Heads[spare]] = false
	}
}

// output is a part's vector of sums, cut into its three lists.
type output struct {
	// byClosure has the losses of the pairs within the part.
	byClosure losses
	// bySource and byTarget have, for each endpoint in a bundle, what would be lost if all of its pairs in the part
	// were stranded. They are empty unless pending trees have been cut off.
	bySource, byTarget losses
}

// outputIn cuts a vector of sums into its lists, which share its memory.
func (n *network) outputIn(sums []float64) (out output) {
	var rest losses
	out.byClosure, rest = losses(sums).cut(len(n.elements))
	if n.whole.pending != nil {
		out.bySource, out.byTarget = rest.cut(len(n.sources.endpoints))
	}
	return out
}

// These costs were fitted to infrastructure networks and small worlds. They set the size of tasks and the pace of the
// progress report, and choose nothing.
const (
	nanosecondsPerVertex = 60
	nanosecondsPerArc    = 10
	// nanosecondsPerVertexAndLevel counts once for each level that a map of the same size would have.
	nanosecondsPerVertexAndLevel = 1
)

// Cost implements engine.Reader. It estimates the length of the part's sums, the time of all its visits,
// and the memory of one visitor. The workload counts what the searches from all sources reach together,
// and a map on which one search reaches k vertices has about sqrt(k) levels.
func (n *network) Cost(_ *engine.Problem, workload *engine.Workload) engine.ReaderCost {
	count := len(n.elements)
	if n.whole.pending != nil {
		count += len(n.sources.endpoints) + len(n.targets.endpoints)
	}
	perVertex := nanosecondsPerVertex + nanosecondsPerVertexAndLevel*math.Sqrt(workload.Reach())
	return engine.ReaderCost{
		Sums:         numbersPerLoss * count,
		Nanoseconds:  perVertex*workload.Vertices + nanosecondsPerArc*workload.Arcs,
		VisitorBytes: n.visitorBytes(),
	}
}

// sharedBytes estimates the memory of all networks and results for a graph of some size, on top of the pipeline's.
func sharedBytes(vertices, edges int64) int64 {
	const perVertex, perEdge = 400, 400
	return perVertex*vertices + perEdge*edges
}

// visitorBytes adds up the slices of a visitor, in round numbers.
func (n *network) visitorBytes() int64 {
	const perVertex, perArc, perEndpoint, perClosure = 450, 36, 64, 8
	vertices, arcs := n.edges.N, len(n.entering)
	bytes := int64(perVertex*vertices + perArc*arcs + perEndpoint*len(n.targets.endpoints) + perClosure*len(n.elements))
	if n.rule.HasTiers() {
		// The ruler's labels take less than a search in tiers, and a cutoff screen has such a search.
		bytes += 2 * paths.Bytes(n.rule, vertices, arcs)
	}
	return bytes
}
