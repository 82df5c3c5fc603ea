package lanes

// This file finds the levels of a batch in a graph without lengths, before any step is written. The lanes
// that are offered to a vertex wait in its pending mask. simd.Admit moves the offers to the seen masks,
// and lists what has changed in a simd.Admission.

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// breadthFirstSearch finds the levels of all lanes together, from their masks alone. A level lists the vertices that
// some lanes first reach at one depth, each with those lanes. The frontier is the last level that has been found.
// A caller starts the search with begin, and calls advance for each further level.
type breadthFirstSearch struct {
	ctx        context.Context
	isa        simd.ISA
	graph      *graph.Adjacency
	undirected bool
	marks      *marks

	// visits has all levels, one after another. The level at a depth is visits[levelStart[depth]:levelStart[depth+1]].
	visits     []simd.Visit
	levelStart []int
	// arcsOfLevel counts, for each depth, the arcs that leave the level.
	arcsOfLevel []int
	// lanesInUse has a bit for each source of the batch. A vertex is finished once all those lanes have seen it.
	lanesInUse uint32
	// unfinished lists the vertices that were not finished after the last wide level, or all vertices before the first.
	// unfinishedArcs counts their arcs.
	unfinished     []int32
	unfinishedArcs int

	// degrees has the degree of each vertex, and is padded as the marks are.
	degrees []int32
	// allVertices and unfinishedRoom are the memory of the list unfinished.
	allVertices, unfinishedRoom []int32
}

// newBreadthFirstSearch returns a search that records its progress in m. It leaves all pending masks zero.
func newBreadthFirstSearch(
	ctx context.Context, isa simd.ISA, g *graph.Adjacency, directed bool, m *marks,
) *breadthFirstSearch {
	degrees := make([]int32, len(m.seen))
	for v := range int32(g.N()) {
		degrees[v] = int32(g.Degree(v))
	}
	return &breadthFirstSearch{
		ctx:            ctx,
		isa:            isa,
		graph:          g,
		undirected:     !directed,
		marks:          m,
		degrees:        degrees,
		allVertices:    graph.Ascending(g.N()),
		unfinishedRoom: make([]int32, 0, g.N()+simd.AdmitWidth),
	}
}

// begin makes the sources the level at depth 0, each in its own lane. The marks must be clear.
func (s *breadthFirstSearch) begin(sources []int32) {
	s.visits = s.visits[:0]
	s.levelStart = append(s.levelStart[:0], 0)
	s.arcsOfLevel = s.arcsOfLevel[:0]
	s.lanesInUse = uint32(1)<<len(sources) - 1
	s.unfinished, s.unfinishedArcs = s.allVertices, len(s.graph.Head)
	for lane, source := range sources {
		s.visits = append(s.visits, simd.Visit{Vertex: source, Mask: 1 << lane})
	}
	s.closeNarrowLevel()
}

// depth is that of the frontier.
func (s *breadthFirstSearch) depth() int { return len(s.levelStart) - 2 }

func (s *breadthFirstSearch) level(depth int) []simd.Visit {
	return s.visits[s.levelStart[depth]:s.levelStart[depth+1]]
}

func (s *breadthFirstSearch) frontier() []simd.Visit { return s.level(s.depth()) }

const (
	// A frontier is wide if it has an arc for every so many vertices of the graph. It is then cheaper to look at the
	// masks of all vertices than to list the heads one by one.
	verticesPerArcOfWideFrontier = 12
	// Going bottom-up is quicker until it has so many times more arcs to read. It stores less, and often stops early.
	bottomUpAdvantage = 2
)

// advance finds the next level, in whichever of three ways has the least to read. It returns false if the level is
// empty, and the frontier then stays where it was.
// A narrow frontier lists the heads of its arcs one by one. A wide frontier offers its lanes along its
// arcs, top-down, or else the unfinished vertices look for lanes at their neighbours, bottom-up.
func (s *breadthFirstSearch) advance() bool {
	n := s.graph.N()
	// Both listing from a narrow frontier and admitting offers store a few more visits than they keep.
	s.visits = withRoom(s.visits, n+simd.AdmitWidth)
	before := len(s.visits)
	frontierArcs := s.arcsOfLevel[s.depth()]
	switch {
	case verticesPerArcOfWideFrontier*frontierArcs < n:
		s.listFromNarrowFrontier()
	// Going bottom-up needs the arcs into a vertex, and only in an undirected graph are those its own
	// arcs.
	case s.undirected && s.unfinishedArcs < bottomUpAdvantage*frontierArcs:
		s.offerBottomUp()
		s.admitOffers()
	default:
		s.offerTopDown(s.frontier(), s.marks.pending)
		s.admitOffers()
	}
	return len(s.visits) > before
}

// listFromNarrowFrontier adds the next level, in the order in which the frontier's arcs lead to its vertices.
func (s *breadthFirstSearch) listFromNarrowFrontier() {
	halt.Poll(s.ctx)
	pending, seen := s.marks.pending, s.marks.seen
	room, size := s.visits[len(s.visits):cap(s.visits)], 0
	for _, visit := range s.frontier() {
		for _, head := range s.graph.Neighbours(visit.Vertex) {
			before := pending[head]
			after := before | visit.Mask&^seen[head]
			pending[head] = after
			// The next head overwrites one that was listed before or has no new lanes. That spares a branch.
			room[size].Vertex = head
			// The list grows only when the head's pending mask gets its first lane.
			size += simd.NonZero(after) - simd.NonZero(before)
		}
	}
	for i := range room[:size] {
		v := room[i].Vertex
		room[i].Mask = pending[v]
		pending[v] = 0
	}
	if size > 0 {
		s.visits = s.visits[:len(s.visits)+size]
		s.closeNarrowLevel()
	}
}

// closeNarrowLevel makes the visits after the last level the new frontier, and marks them as seen. It adds the vertices
// that no lane had seen before to the list of reached vertices.
func (s *breadthFirstSearch) closeNarrowLevel() {
	s.levelStart = append(s.levelStart, len(s.visits))
	seen, degrees := s.marks.seen, s.degrees
	reached := s.marks.reached[:cap(s.marks.reached)]
	reachedCount := len(s.marks.reached)
	frontierArcs := 0
	for _, visit := range s.frontier() {
		v := visit.Vertex
		before := seen[v]
		seen[v] = before | visit.Mask
		// The next vertex overwrites one that was reached before. That spares a branch.
		reached[reachedCount] = v
		reachedCount += 1 - simd.NonZero(before)
		frontierArcs += int(degrees[v])
	}
	s.marks.reached = reached[:reachedCount]
	s.arcsOfLevel = append(s.arcsOfLevel, frontierArcs)
}

// offerTopDown adds the lanes of each visit to the masks of its vertex's neighbours.
func (s *breadthFirstSearch) offerTopDown(visits []simd.Visit, masks []uint32) {
	for chunk := range slices.Chunk(visits, itemsPerCall) {
		halt.Poll(s.ctx)
		simd.OfferTopDown(s.isa, chunk, s.graph.Start, s.graph.Head, masks)
	}
}

// offerBottomUp works from the side of the heads, as Beamer et al. do. It makes a lane pending at an unfinished vertex
// if the lane has seen any of the vertex's neighbours.
func (s *breadthFirstSearch) offerBottomUp() {
	g := s.graph
	for vertices := range slices.Chunk(s.unfinished, itemsPerCall) {
		halt.Poll(s.ctx)
		// The kernel also offers the lanes that have seen the vertex itself, which admitting then drops.
		simd.OfferBottomUp(s.isa, vertices, g.Start, g.Head, s.marks.seen, s.lanesInUse, s.marks.pending)
	}
}

// admitOffers turns the pending masks into the next level, unless that is empty. The level is in ascending order, so
// later passes read its arcs in the order of memory. It also brings the reached and the unfinished vertices up to date.
func (s *breadthFirstSearch) admitOffers() {
	m := s.marks
	found := simd.Admission{Visits: s.visits, Reached: m.reached, Unfinished: s.unfinishedRoom}
	for first, end := range halt.Spans(s.ctx, len(m.seen)) {
		offered, seen := m.pending[first:end], m.seen[first:end]
		simd.Admit(s.isa, int32(first), offered, seen, s.degrees[first:end], s.lanesInUse, &found)
	}
	m.reached = found.Reached
	s.unfinished, s.unfinishedArcs = found.Unfinished, found.UnfinishedArcs
	if len(found.Visits) > len(s.visits) {
		s.visits = found.Visits
		s.levelStart = append(s.levelStart, len(s.visits))
		s.arcsOfLevel = append(s.arcsOfLevel, found.Arcs)
	}
}
