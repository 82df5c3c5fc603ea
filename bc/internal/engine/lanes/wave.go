package lanes

import (
	"context"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// marks say where the lanes of a batch have been.
type marks struct {
	// Per vertex, the lanes that have reached it, and those that have yet to go on from it. Both
	// are all zero between batches.
	seen, pending []uint32
	reached       []int32
}

func newMarks(n int) marks {
	return marks{seen: make([]uint32, n), pending: make([]uint32, strips(n)*simd.Strip), reached: make([]int32, 0, n+1)}
}

func strips(vertices int) int { return (vertices + simd.Strip - 1) / simd.Strip }

func (m *marks) pendingIn(strip int32) *[simd.Strip]uint32 {
	return (*[simd.Strip]uint32)(m.pending[strip*simd.Strip:])
}

func (m *marks) forget() {
	for _, v := range m.reached {
		m.seen[v], m.pending[v] = 0, 0
	}
	m.reached = m.reached[:0]
}

// wave is the breadth-first searches of a batch, which go level by level.
type wave struct {
	marks
	ctx          context.Context
	isa          simd.ISA
	start, heads []int32
	front        []simd.Visit
}

// newWave needs heads that come from simd.Padded.
func newWave(ctx context.Context, isa simd.ISA, g *graph.Adjacency) wave {
	return wave{
		marks: newMarks(g.N()), ctx: ctx, isa: isa, start: g.Start, heads: g.Head,
		front: make([]simd.Visit, 0, g.N()+1),
	}
}

// begin puts the sources on the front, each in its lane.
func (w *wave) begin(sources []int32) {
	w.front, w.reached = w.front[:0], append(w.reached, sources...)
	for lane, source := range sources {
		w.front, w.seen[source] = append(w.front, simd.Visit{Vertex: source, Mask: 1 << lane}), 1<<lane
	}
}

// scan appends the steps that lead on from the visits. There must be room for them and the padding.
func (w *wave) scan(visits []simd.Visit, steps []simd.Step) []simd.Step {
	for visits := range slices.Chunk(visits, perCall) {
		halt.Poll(w.ctx)
		steps = steps[:len(steps)+simd.Scan(w.isa, visits, w.start, w.heads, w.seen, steps[len(steps):cap(steps)])]
	}
	return steps
}

// advance moves the front to the heads of the steps, which are all those of one level.
func (w *wave) advance(steps []simd.Step) {
	pending := w.pending
	w.front = w.front[:0]
	if 8*len(steps) < len(pending) {
		front, size := w.front[:cap(w.front)], 0
		for i := range steps {
			head := steps[i].Head
			front[size].Vertex = head
			size += 1 - simd.NonZero(pending[head])
			pending[head] |= steps[i].Mask
		}
		w.front = front[:size]
	} else {
		// A wide level is cheaper to list in the order of the labels, and then quicker to scan.
		for i := range steps {
			pending[steps[i].Head] |= steps[i].Mask
		}
		w.listPending()
	}
	w.arrive()
}

func (w *wave) listPending() {
	front, size := w.front[:cap(w.front)], 0
	for i := range int32(len(w.pending) / simd.Strip) {
		for set := simd.Marked(w.isa, w.pendingIn(i)); set != 0; set &= set - 1 {
			front[size].Vertex = i*simd.Strip + int32(bits.TrailingZeros64(set))
			size++
		}
	}
	w.front = front[:size]
}

func (w *wave) arrive() {
	front, pending, seen := w.front, w.pending, w.seen
	for len(front) > 0 {
		some, fresh := front[:min(64, len(front))], uint64(0)
		for i := range some {
			v := some[i].Vertex
			before, lanes := seen[v], pending[v]
			some[i].Mask, seen[v], pending[v] = lanes, before|lanes, 0
			fresh |= uint64(1-simd.NonZero(before)) << (i & 63)
		}
		for ; fresh != 0; fresh &= fresh - 1 {
			w.reached = append(w.reached, some[bits.TrailingZeros64(fresh)].Vertex)
		}
		front = front[len(some):]
	}
}
