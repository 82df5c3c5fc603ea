package lanes

// Breadth-first lanes share only what they reach at the same depth. Two sources that are equally far from each of the
// main hubs of a small world are equally far from most vertices, since most shortest paths pass near those hubs. So the
// sources are sorted by their distances to the hubs, which saves a tenth to a quarter of the steps.

import (
	"context"
	"math"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

const (
	// farFromHub stands for any distance that a byte cannot hold, and for having no path.
	farFromHub = math.MaxUint8
	// deepestSmallWorld is the mean distance to the hub beyond which shortest paths do not gather at the hubs.
	deepestSmallWorld = 8
)

// suitsHubOrder reports whether a problem gains by sortByHubDistances. In other graphs, and under a cutoff, it matters
// more that the sources of a batch are neighbours.
func suitsHubOrder(p *engine.Problem, tree *hubTree) bool {
	return !p.TieRule.HasCutoff() && tree.meanDepth <= deepestSmallWorld
}

// sortByHubDistances sorts the sources of the largest piece by their distances to its first hub, then by those to its
// second hub, and so on. The adjacency backward has the reversed arcs. The sources must be in the order of their
// pieces.
func sortByHubDistances(
	ctx context.Context, sources []int32, p *engine.Problem, backward *graph.Adjacency, isa simd.ISA,
) {
	first, end := largestPiece(p.Pieces)
	// No source compares as equal to a border, so each search returns the place where the sources
	// cross it.
	firstSource, _ := slices.BinarySearchFunc(sources, first, compareWithBorder)
	endSource, _ := slices.BinarySearchFunc(sources, end, compareWithBorder)
	sources = sources[firstSource:endSource]
	// The search costs as much as a batch, which only a job with enough batches can hide.
	if sampleSize(len(sources)/simd.SearchLanes) == 0 {
		return
	}
	distances := distancesFromHubs(ctx, backward, p.Directed, mainHubs(backward, first, end), isa)
	scratch := make([]int32, len(sources))
	// This is a radix sort: stable sorts from the last key to the first.
	for _, toHub := range slices.Backward(distances) {
		halt.Poll(ctx)
		sortStablyByByte(sources, toHub, scratch)
	}
}

// largestPiece returns the first vertex of the largest piece, and the vertex after its last.
func largestPiece(pieces []int32) (first, end int32) {
	for i, pieceEnd := range pieces[1:] {
		if pieceEnd-pieces[i] > end-first {
			first, end = pieces[i], pieceEnd
		}
	}
	return first, end
}

// compareWithBorder tells whether a vertex lies before or after the border at which a piece begins.
func compareWithBorder(v, border int32) int {
	if v < border {
		return -1
	}
	return 1
}

// mainHubs returns as many of the vertices first to end-1 as a batch has lanes, from the highest degree down.
func mainHubs(g *graph.Adjacency, first, end int32) []int32 {
	hubs := make([]int32, 0, simd.SearchLanes+1)
	for v := first; v < end; v++ {
		place := len(hubs)
		for place > 0 && g.Degree(hubs[place-1]) < g.Degree(v) {
			place--
		}
		if place < simd.SearchLanes {
			hubs = slices.Insert(hubs, place, v)
			hubs = hubs[:min(len(hubs), simd.SearchLanes)]
		}
	}
	return hubs
}

// distancesFromHubs returns, for each hub, the distance from it to each vertex along the arcs of g.
func distancesFromHubs(ctx context.Context, g *graph.Adjacency, directed bool, hubs []int32, isa simd.ISA) [][]uint8 {
	distances := make([][]uint8, len(hubs))
	for lane := range hubs {
		distances[lane] = graph.Filled[uint8](g.N(), farFromHub)
	}
	// One breadth-first search serves all hubs, each in a lane of its own. The frontier has the vertices at
	// the current depth, and advance fails when no level is left.
	m := newMarks(g.N())
	search := newBreadthFirstSearch(ctx, isa, g, directed, &m)
	search.begin(hubs)
	for depth := range uint8(farFromHub) {
		for _, visit := range search.frontier() {
			for lanes := visit.Mask; lanes != 0; lanes &= lanes - 1 {
				distances[simd.LowestLane(lanes)][visit.Vertex] = depth
			}
		}
		if !search.advance() {
			break
		}
	}
	return distances
}

// sortStablyByByte is a counting sort of vertices by their keys. The scratch memory must be as long as vertices.
func sortStablyByByte(vertices []int32, keys []uint8, scratch []int32) {
	var next [math.MaxUint8 + 1]int32
	for _, v := range vertices {
		next[keys[v]]++
	}
	before := int32(0)
	for key, count := range next {
		next[key] = before
		before += count
	}
	for _, v := range vertices {
		scratch[next[keys[v]]] = v
		next[keys[v]]++
	}
	copy(vertices, scratch)
}
