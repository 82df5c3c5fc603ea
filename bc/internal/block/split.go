package block

// This file has the two ways of cutting a problem into parts: into blocks, or only into connected
// components. The forest (forest.go) lists the blocks, each with its top and its members. Its method
// weigh (weights.go) gives each vertex, in each of its blocks, the weight of itself and of all that
// lies behind it: ofTop by block, and ofMember by vertex. A weight is the pair of what is sent and what
// is received. In a directed graph only the vertices that reach each other count, which a reachability
// knows. A pieceList (pools.go) copies blocks or components into parts.

import (
	"context"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// Split is a problem after the reductions. Its loads are the settled loads plus the loads of all its parts.
type Split struct {
	Parts []*Part
	// Settled are the loads that the reductions account for: at cut vertices and on bridges.
	Settled paths.Loads
	// TreeVertices counts the vertices that were removed with pending trees.
	TreeVertices int
	// Bridges counts the blocks of two vertices, among which are the edges of the pending trees.
	Bridges int
	// Blocks counts the blocks of three vertices or more.
	Blocks int
}

// These constants decide whether a directed graph is worth cutting into blocks.
const (
	// Finding the blocks of a directed graph takes as long as some hundred searches. So a graph stays whole if it
	// has fewer than fewSources sources, provided that it also has more than verticesPerFewSource vertices for each.
	fewSources           = 256
	verticesPerFewSource = 16

	// Weighing the blocks of a directed graph may take freeStepsPerEdge steps for each edge, and one more for every
	// sourcesPerStep sources. That is a small fraction of what a search from every source could take.
	freeStepsPerEdge = 16
	sourcesPerStep   = 50
)

// Reduce cuts p, whose demand must be AllPairs, into its blocks. If p is directed and that would cost more than it
// could save, Reduce falls back on Components.
func Reduce(ctx context.Context, p *engine.Problem) *Split {
	// A graph with lengths is cut even for few sources, because blocks also keep awkward lengths apart from the rest.
	if p.Directed && p.Lengths == nil && p.Senders() < min(fewSources, p.N/verticesPerFewSource) {
		return Components(ctx, p)
	}
	blocks := newForest(ctx, underlyingGraph(ctx, p.Edges))
	// In an undirected graph, all vertices of a block reach each other. In a directed graph it must
	// be worked out which do, and estimateSteps forecasts that work, which can be quadratic.
	var reach reachability = fullReach{}
	if p.Directed {
		directed := newDirectedReach(ctx, p.Edges, blocks)
		affordableSteps := float64(p.M()) * (freeStepsPerEdge + float64(p.Senders())/sourcesPerStep)
		if directed.estimateSteps() > affordableSteps {
			return Components(ctx, p)
		}
		reach = directed
	}
	split := &Split{Settled: p.NewLoads()}
	// Weighing also settles the traffic that passes from one block to another at each cut vertex.
	weights := blocks.weigh(ctx, reach, p.Send, p.Receive, split.Settled.Vertex)
	split.dealBlocks(ctx, p, blocks, weights)
	return split
}

// Components cuts p into its connected components, so that the lengths of one component have no say in
// how the lengths of another are compared. A problem without lengths gains nothing by that, and stays
// in one part. Each vertex keeps its own weight, and no load is settled.
func Components(ctx context.Context, p *engine.Problem) *Split {
	split := &Split{Settled: p.NewLoads()}
	if p.M() == 0 {
		return split
	}
	// The problem is its own only part, unless it turns out to have lengths and several components.
	split.Parts = []*Part{Whole(p)}
	if p.Lengths == nil {
		return split
	}
	componentOf, count := p.Components(ctx)
	if count <= 1 {
		return split
	}
	// GroupBy sorts the vertices, and then the edges, by component, and tells where each component
	// starts.
	vertexStart, vertices := graph.GroupBy(ctx, componentOf, count)
	edgeStart, edges := graph.GroupBy(ctx, graph.Gather(componentOf, p.Tails), count)
	components := pieceList{
		edgeStart:   edgeStart,
		edges:       edges,
		vertexCount: func(component int) int { return int(vertexStart[component+1] - vertexStart[component]) },
		eachVertex: func(component int, visit func(int32, weight)) {
			for _, v := range vertices[vertexStart[component]:vertexStart[component+1]] {
				visit(v, weight{p.Send[v], p.Receive[v]})
			}
		},
	}
	// Small components share a part, and those without edges are left out. The dropped result is the
	// number of components that were dealt, which a Split does not report.
	split.Parts, _ = components.dealToParts(ctx, p)
	return split
}

// dealBlocks settles the bridges of the forest, and makes parts of its other blocks. Each piece of a part begins
// with the top of its block.
func (s *Split) dealBlocks(ctx context.Context, p *engine.Problem, f *forest, weights blockWeights) {
	// The edges of the pending trees are the first blocks of the forest, and all are bridges. The pieces are
	// numbered from the first block after them.
	pieceOfEdge := make([]int32, p.M())
	for e, u := range p.Tails {
		block := f.blockOfEdge(u, p.Heads[e])
		if !f.isBridge(block) {
			pieceOfEdge[e] = block - int32(f.treeEdges)
			continue
		}
		// GroupBy leaves such an edge out. A bridge thus becomes a piece without edges, which
		// dealToParts passes over, and so does not count among the Blocks.
		pieceOfEdge[e] = graph.None
		if p.WantEdges {
			s.Settled.Edge[e] = bridgeLoad(p, e, f.top[block], weights.ofTop[block], weights.ofMember)
		}
	}
	edgeStart, edges := graph.GroupBy(ctx, pieceOfEdge, f.blockCount()-f.treeEdges)
	blocks := pieceList{
		edgeStart:   edgeStart,
		edges:       edges,
		vertexCount: func(piece int) int { return len(f.membersOf(f.treeEdges+piece)) + 1 },
		eachVertex: func(piece int, visit func(int32, weight)) {
			block := f.treeEdges + piece
			visit(f.top[block], weights.ofTop[block])
			for _, v := range f.membersOf(block) {
				visit(v, weights.ofMember[v])
			}
		},
	}
	s.Parts, s.Blocks = blocks.dealToParts(ctx, p)
	s.TreeVertices = f.treeEdges
	s.Bridges = f.blockCount() - s.Blocks
}

// bridgeLoad is the load of the bridge e, which carries all that is sent behind its tail to all that is received
// behind its head. One end of the bridge is the top of its block, and the other end is the block's only member.
func bridgeLoad(p *engine.Problem, e int, top int32, topWeight weight, memberWeights []weight) float64 {
	tail, head := topWeight, memberWeights[p.Heads[e]]
	if p.Tails[e] != top {
		tail, head = memberWeights[p.Tails[e]], topWeight
	}
	load := tail.send * head.receive
	if !p.Directed {
		load += head.send * tail.receive
	}
	return load
}
