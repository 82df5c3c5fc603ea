package lanes

import (
	"context"

	"adaptivebc/bc/internal/simd"
)

// itemsPerCall is the most visits or vertices that one call of a kernel gets. A kernel cannot be interrupted, so
// the callers poll for cancellation between calls.
const itemsPerCall = 1 << 13

// listPadding is the spare room after a list of vertices. Kernels write whole vectors to such lists, and read ahead.
const listPadding = max(simd.AdmitWidth, simd.VertexPadding)

// allLanes is the mask that has the bit of every lane.
const allLanes = 1<<simd.SearchLanes - 1

// batch is the state that the passes over one batch of sources hand to each other. A worker has one batch value,
// and reuses its memory.
type batch struct {
	ctx context.Context
	// index is the place of the batch among those of the job.
	index int
	// sources has the source of each lane.
	sources []int32
	marks
	trace trace
}

// marks record where the lanes of a batch have been. Between batches all masks are zero and reached is empty,
// except that the vertices of closed pockets count as seen by all lanes.
type marks struct {
	// seen has, for each vertex, the mask of the lanes that have reached the vertex. Like pending, it is padded to a
	// whole number of strips.
	seen []uint32
	// pending has, for each vertex, the mask of the lanes that have yet to go on from the vertex. Once a search is
	// over, later passes borrow the masks of reached vertices as scratch.
	pending []uint32
	// reached lists the vertices that any lane has reached.
	reached []int32
}

// newMarks returns clear marks. The list reached has room to spare, since searches store a vertex there
// before they know whether to keep it, and kernels read ahead in it.
func newMarks(vertices int) marks {
	m := marks{
		seen:    make([]uint32, stripCount(vertices)*simd.StripSize),
		pending: make([]uint32, stripCount(vertices)*simd.StripSize),
		reached: make([]int32, 0, vertices+listPadding),
	}
	// The padding counts as seen, so that no search takes it for unfinished vertices.
	for v := vertices; v < len(m.seen); v++ {
		m.seen[v] = allLanes
	}
	return m
}

// stripCount is the number of strips that hold so many vertices. A strip is a run of simd.StripSize vertices with
// consecutive numbers, whose masks one kernel call can test.
func stripCount(vertices int) int { return (vertices + simd.StripSize - 1) / simd.StripSize }

// hasSeen reports whether a lane has reached v.
func (m *marks) hasSeen(v int32, lane int) bool { return m.seen[v]>>lane&1 != 0 }

// pendingIn returns the pending masks of the vertices in a strip.
func (m *marks) pendingIn(strip int32) *[simd.StripSize]uint32 {
	return (*[simd.StripSize]uint32)(m.pending[strip*simd.StripSize:])
}

// clearMarks readies the marks for the next batch, in time that is linear in the number of reached vertices.
func (m *marks) clearMarks() {
	seen, pending := m.seen, m.pending
	for _, v := range m.reached {
		seen[v] = 0
		pending[v] = 0
	}
	m.reached = m.reached[:0]
}

// withRoom returns the items in a slice that has room for so many more. A new slice is half as large again as it has
// to be, so that it is seldom copied, and its earlier copies take at most twice its memory.
func withRoom[T any](items []T, more int) []T {
	needed := len(items) + more
	if needed <= cap(items) {
		return items
	}
	return append(make([]T, 0, needed+needed/2), items...)
}
