package vitality

import "adaptivebc/bc/internal/simd"

// bundles lists, for each vertex, the sources or the targets that the vertex stands for. A source reaches the vertex
// after its offset, and a target is reached from the vertex after its offset.
type bundles struct {
	// The bundle of v is endpoints[start[v]:start[v+1]].
	start     []int32
	endpoints []simd.Endpoint
}

// singleBundles lets each vertex stand for itself alone. The bundle of a vertex whose weight is 0 is empty.
func singleBundles(weights []float64) bundles {
	b := bundles{start: make([]int32, 1, len(weights)+1)}
	for _, weight := range weights {
		if weight > 0 {
			b.endpoints = append(b.endpoints, simd.Endpoint{Weight: weight})
		}
		b.endBundle()
	}
	return b
}

// endBundle makes the endpoints that were appended since the last call the bundle of the next vertex.
func (b *bundles) endBundle() { b.start = append(b.start, int32(len(b.endpoints))) }

func (b *bundles) of(v int32) []simd.Endpoint { return b.endpoints[b.start[v]:b.start[v+1]] }

// gather returns the bundles of some vertices, which it numbers in the order given.
func (b *bundles) gather(vertices []int32) bundles {
	gathered := bundles{start: make([]int32, 1, len(vertices)+1)}
	for _, v := range vertices {
		gathered.endpoints = append(gathered.endpoints, b.of(v)...)
		gathered.endBundle()
	}
	return gathered
}
