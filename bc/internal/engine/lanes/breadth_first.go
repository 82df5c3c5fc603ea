package lanes

import (
	"context"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// breadthFirstSearch runs the breadth-first searches of all lanes together, one level at a time. A caller starts it
// with begin, and then alternates scanFrontier and advance until the frontier is empty.
type breadthFirstSearch struct {
	ctx   context.Context
	isa   simd.ISA
	graph *graph.Adjacency
	marks *marks
	// frontier lists the vertices of the current level, each with the lanes that have first reached it at this depth.
	// Its capacity is one more than the number of vertices.
	frontier []simd.Visit
}

// newBreadthFirstSearch returns a search that records its progress in m. The heads of g must come from simd.Padded.
func newBreadthFirstSearch(ctx context.Context, isa simd.ISA, g *graph.Adjacency, m *marks) *breadthFirstSearch {
	return &breadthFirstSearch{
		ctx:      ctx,
		isa:      isa,
		graph:    g,
		marks:    m,
		frontier: make([]simd.Visit, 0, g.N()+1),
	}
}

// begin makes the sources the frontier, each in its own lane. The marks must be clear.
func (s *breadthFirstSearch) begin(sources []int32) {
	s.marks.reached = append(s.marks.reached, sources...)
	s.frontier = s.frontier[:0]
	for lane, source := range sources {
		s.frontier = append(s.frontier, simd.Visit{Vertex: source, Mask: 1 << lane})
		s.marks.seen[source] = 1 << lane
	}
}

// scanFrontier appends to steps the tight arcs that leave the frontier. An arc is tight in the lanes that are at its
// tail and have not seen its head. The slice must have spare capacity for all arcs and simd.StepPadding more.
func (s *breadthFirstSearch) scanFrontier(steps []simd.Step) []simd.Step {
	for visits := range slices.Chunk(s.frontier, itemsPerCall) {
		halt.Poll(s.ctx)
		room := steps[len(steps):cap(steps)]
		found := simd.Scan(s.isa, visits, s.graph.Start, s.graph.Head, s.marks.seen, room)
		steps = steps[:len(steps)+found]
	}
	return steps
}

// A level is wide if it has a step for every verticesPerStepOfWideLevel vertices of the graph. It is then cheaper to
// look at the masks of all vertices than to list the heads one by one.
const verticesPerStepOfWideLevel = 8

// advance moves the frontier on to the heads of the steps that scanFrontier has just found.
func (s *breadthFirstSearch) advance(steps []simd.Step) {
	if verticesPerStepOfWideLevel*len(steps) < len(s.marks.pending) {
		s.listHeadsAsFound(steps)
	} else {
		s.listHeadsAscending(steps)
	}
	s.markFrontierSeen()
}

// listHeadsAsFound puts each head of the steps on the frontier once, and collects its lanes in its pending mask.
func (s *breadthFirstSearch) listHeadsAsFound(steps []simd.Step) {
	pending := s.marks.pending
	frontier := s.frontier[:cap(s.frontier)]
	size := 0
	for i := range steps {
		head := steps[i].Head
		// A head that is pending already is overwritten by the next. That spares a branch.
		frontier[size].Vertex = head
		size += 1 - simd.NonZero(pending[head])
		pending[head] |= steps[i].Mask
	}
	s.frontier = frontier[:size]
}

// listHeadsAscending does what listHeadsAsFound does, but lists the heads in the order of their numbers. The next
// scan then reads the arcs in the order of memory.
func (s *breadthFirstSearch) listHeadsAscending(steps []simd.Step) {
	pending := s.marks.pending
	for i := range steps {
		pending[steps[i].Head] |= steps[i].Mask
	}
	frontier := s.frontier[:cap(s.frontier)]
	size := 0
	for strip := range int32(len(pending) / simd.StripSize) {
		// The word heads has a bit for each pending vertex of the strip. Each round takes its lowest bit and clears it.
		for heads := simd.NonZeroMasks(s.isa, s.marks.pendingIn(strip)); heads != 0; heads &= heads - 1 {
			frontier[size].Vertex = strip*simd.StripSize + int32(bits.TrailingZeros64(heads))
			size++
		}
	}
	s.frontier = frontier[:size]
}

// markFrontierSeen moves the pending lanes of each vertex on the frontier into its visit and its seen mask. It adds
// the vertices that no lane had seen before to the list of reached vertices.
func (s *breadthFirstSearch) markFrontierSeen() {
	// A branch on whether a vertex is new would be mispredicted. So one word collects the answers for a run of visits.
	const wordBits = 64
	m := s.marks
	pending, seen := m.pending, m.seen
	for rest := s.frontier; len(rest) > 0; {
		visits := rest[:min(wordBits, len(rest))]
		isNew := uint64(0)
		for i := range visits {
			v := visits[i].Vertex
			seenBefore := seen[v]
			arriving := pending[v]
			visits[i].Mask = arriving
			seen[v] = seenBefore | arriving
			pending[v] = 0
			// Masking i shows the compiler that the shift is in range.
			isNew |= uint64(1-simd.NonZero(seenBefore)) << (i & (wordBits - 1))
		}
		for ; isNew != 0; isNew &= isNew - 1 {
			m.reached = append(m.reached, visits[bits.TrailingZeros64(isNew)].Vertex)
		}
		rest = rest[len(visits):]
	}
}
