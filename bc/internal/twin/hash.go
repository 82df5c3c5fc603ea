package twin

// This file hashes the neighbours of each vertex. The hash of a set is the sum of the hashes of its members, so the
// order of the edges does not matter, and a member can be added afterwards. Twins are
// adjacent if they have an edge between them. Edges are scored if the problem wants their loads.

import (
	"context"
	"math"
	"math/bits"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
)

// noNeighbours is the hash of a vertex without edges.
const noNeighbours = 0

// hashNeighbours returns a hash for each vertex that is equal for twins that are not adjacent. If edges are scored,
// twins must have equal weights, so the hash then covers the weights too.
func hashNeighbours(ctx context.Context, p *engine.Problem) []uint64 {
	hashes := graph.Zeroed[uint64](p.N)
	for e, u := range p.Tails {
		halt.PollEvery(ctx, e)
		v := p.Heads[e]
		hashes[u] += hashAsHead(p, v)
		hashes[v] += hashAsTail(u)
	}
	if !p.WantEdges {
		return hashes
	}
	for v, hash := range hashes {
		// A vertex without edges must keep the hash by which it is recognized.
		if hash != noNeighbours {
			hashes[v] += mix(mix(math.Float64bits(p.Send[v])) ^ math.Float64bits(p.Receive[v]))
		}
	}
	return hashes
}

// hashWithItself adds v to the hash of its own neighbours. The result is equal for adjacent twins.
func hashWithItself(p *engine.Problem, v int32, hash uint64) uint64 {
	// In a directed graph, adjacent twins have an edge each way, so v counts as a head and as a tail.
	if p.Directed {
		hash += hashAsHead(p, v)
	}
	return hash + hashAsTail(v)
}

// hashAsTail is what v adds to the hash of a vertex that it has an edge to.
func hashAsTail(v int32) uint64 { return mix(uint64(v)) }

// hashAsHead is what v adds to the hash of a vertex that it has an edge from. It differs from hashAsTail only if
// the graph is directed.
func hashAsHead(p *engine.Problem, v int32) uint64 {
	const headBit = 1 << 32 // above the bits of any vertex
	if p.Directed {
		return mix(uint64(v) | headBit)
	}
	return hashAsTail(v)
}

// mix scrambles a number, by folding the two halves of a 128-bit product together. The two constants are odd numbers
// with irregular bits. A poor hash would cost only time, since candidates are compared in full.
func mix(x uint64) uint64 {
	high, low := bits.Mul64(x^0x9e3779b97f4a7c15, x+0xd1b54a32d192ed03)
	return high ^ low
}
