package sweep

import (
	"math"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
)

// A segment is a subtree whose vertices all have degree two: a stretch of one of the paper's chains.
// As in its Lemma 8, most sources reach the whole of it by one end. The sweep then skips it, and
// only notes how much entered by that end.

// smallestSkip is the size from which trying to skip a segment pays.
const smallestSkip = 3

// segmentSizes has the size of each vertex's subtree if that is a segment, and otherwise 0. It is nil
// where segments cannot be skipped, as under a cutoff, which may fall anywhere in one.
type segmentSizes []int32

// findSegments sets segmentSizes, and counts the vertices that skipping is likely to spare a batch.
func (t *tree) findSegments() {
	n := len(t.Parent)
	degree, met := make([]int32, n), make([]int32, n)
	for u := range int32(n) {
		for _, v := range t.Lower.Neighbours(u) {
			if met[v] != u {
				met[v], degree[u], degree[v] = u, degree[u]+1, degree[v]+1
			}
		}
	}
	t.segmentSizes = graph.Filled[int32](n, 1)
	for v, parent := range t.Parent {
		if degree[v] != 2 || t.UpDegree[v] != 2 {
			t.segmentSizes[v] = 0
		}
		if parent != graph.None && t.segmentSizes[parent] > 0 {
			t.segmentSizes[parent] += t.segmentSizes[v]
			if t.segmentSizes[v] == 0 {
				t.segmentSizes[parent] = 0
			}
		}
	}
	for v, size := range t.segmentSizes {
		if size >= smallestSkip && t.segmentSizes[t.Parent[v]] == 0 {
			t.size.spared += spared(size)
		}
	}
}

// spared is how many vertices of a segment a group is likely to skip. Lanes part ways over a stretch.
func spared(size int32) float64 { return float64(size) - 1 - 0.35*float64(min(size, 400)) }

func (s segmentSizes) skippable(v int32) bool { return s != nil && s[v] >= smallestSkip }

// segment describes the subtree of a vertex. Its two sides are those of the vertex's two links.
type segment struct {
	vertex int32
	// child is the segment between the vertex and the end of each side, or graph.None. To a child,
	// its parent is the end of side 0.
	child [2]int32
	// received is the total of its vertices, each times its factor from the end of a side.
	received [2]float64
	// From the end of each side: the length of the first edge, and of the way to the last vertex.
	// They are infinite unless all arcs on the way are used.
	first, across [2]float64
}

// describeSegments lists the segments, children first, and the number of each vertex's.
func describeSegments(h *hierarchy) (segments []segment, numbers []int32) {
	count := 0
	for _, size := range h.segmentSizes {
		count += int(min(size, 1))
	}
	segments, numbers = make([]segment, 0, count), make([]int32, len(h.segmentSizes))
	for v, size := range h.segmentSizes {
		if size == 0 {
			continue
		}
		s := segment{vertex: int32(v), child: [2]int32{graph.None, graph.None}}
		for child := int32(v) - 1; child > int32(v)-size; child -= h.segmentSizes[child] {
			side := 0
			if h.Up[h.Start[child]+1] != h.Up[h.Start[v]] {
				side = 1
			}
			s.child[side] = numbers[child]
		}
		for side := range 2 {
			arc, fall, onward := h.fallingArc(s.vertex, side), math.Inf(1), h.problem.Receive[h.Vertex[v]]
			if h.Count[arc] > 0 {
				fall = h.Length[arc]
			}
			s.first[side], s.across[side] = fall, fall
			if near := s.child[side]; near != graph.None {
				s.received[side] = segments[near].received[1]
				s.first[side] = segments[near].first[1]
				if math.IsInf(segments[near].across[1], 1) {
					s.across[side] = math.Inf(1)
				}
			}
			if far := s.child[1-side]; far != graph.None {
				s.across[side] += segments[far].across[0]
				onward += segments[far].received[0]
			}
			s.received[side] += h.Factor(arc) * onward
		}
		numbers[v], segments = int32(len(segments)), append(segments, s)
	}
	return segments, numbers
}

func (h *hierarchy) fallingArc(v int32, side int) int32 { return h.Start[v] + int32(side) + h.Falling }

// unfoldSegments turns the traffic that entered each side of each skipped segment, which it
// overwrites, into loads on vertices and on each path of the arcs.
func (h *hierarchy) unfoldSegments(segments []segment, entered, perPath []float64, loads paths.Loads) {
	for i, s := range segments { // from here on, per unit received
		for side, received := range s.received {
			if received > 0 && !h.Weighed() {
				entered[2*i+side] /= received
			}
		}
	}
	for i := len(segments) - 1; i >= 0; i-- {
		s := segments[i]
		v := h.Vertex[s.vertex]
		for side, sent := range entered[2*i : 2*i+2] {
			if sent == 0 {
				continue
			}
			arc := h.fallingArc(s.vertex, side)
			arrived, beyond := sent*max(h.Factor(arc), h.leastForward()), 0.0
			if near := s.child[side]; near != graph.None {
				entered[2*near+1] += sent
			}
			if far := s.child[1-side]; far != graph.None {
				entered[2*far] += arrived
				beyond = segments[far].received[0]
			}
			perPath[arc] += sent * (h.problem.Receive[v] + beyond) / h.Count[arc]
			loads.Vertex[v] += arrived * beyond
		}
	}
}
