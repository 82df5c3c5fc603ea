package order

import (
	"math/bits"

	"adaptivebc/bc/internal/graph"
)

// edgeSet is a hash set of undirected edges, with linear probing. Its length is a power of two. It does not grow
// by itself, so its owner must replace it before it is full.
type edgeSet []edgeKey

// edgeKey holds the lower end of an edge in its upper half, and the higher end in its lower half.
type edgeKey uint64

// noEdge marks an empty slot. It would be the key of a loop, which no simple graph has.
const noEdge edgeKey = 0

func keyOf(u, v int32) edgeKey { return edgeKey(min(u, v))<<32 | edgeKey(max(u, v)) }

func (k edgeKey) ends() (lower, higher int32) { return int32(k >> 32), int32(k) }

// newEdgeSet returns an empty set, which so many edges fill to less than a third.
func newEdgeSet(edges int) edgeSet { return graph.Zeroed[edgeKey](1 << bits.Len(uint(3*edges+8))) }

// insert adds an edge, and reports whether the edge is new. The upper half of the key's product with a
// constant chooses the first slot to try.
func (s edgeSet) insert(key edgeKey) bool {
	const goldenRatio = 0x9e3779b97f4a7c15 // 2^64 divided by the golden ratio, as in Fibonacci hashing
	mask := uint64(len(s) - 1)
	for i := uint64(key) * goldenRatio >> 32; ; i++ {
		switch slot := &s[i&mask]; *slot {
		case key:
			return false
		case noEdge:
			*slot = key
			return true
		}
	}
}
