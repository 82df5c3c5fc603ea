package lanes

// This file finds the levels of a batch in a graph without lengths, before any step is written. The lanes
// that are offered to a vertex wait in its pending mask. simd.Admit moves the offers of one strip to its
// seen masks. Its simd.Admission has each vertex's new Lanes, and three words with a bit for each vertex:
// Entered if it has new lanes, Unseen if no lane had seen it before, and Finished.

import (
	"context"
	"math/bits"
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
	// unfinishedArcs counts the arcs that leave unfinished vertices.
	unfinishedArcs int
	// finished has a bit for each vertex, which is set only if the vertex is finished. Narrow levels do not set bits.
	finished []uint64
	// hasFinishedBits is set if any bit of finished may be.
	hasFinishedBits bool
}

// newBreadthFirstSearch returns a search that records its progress in m. It leaves all pending masks zero.
func newBreadthFirstSearch(
	ctx context.Context, isa simd.ISA, g *graph.Adjacency, directed bool, m *marks,
) *breadthFirstSearch {
	return &breadthFirstSearch{
		ctx:        ctx,
		isa:        isa,
		graph:      g,
		undirected: !directed,
		marks:      m,
		finished:   make([]uint64, stripCount(g.N())),
	}
}

// begin makes the sources the level at depth 0, each in its own lane. The marks must be clear.
func (s *breadthFirstSearch) begin(sources []int32) {
	s.visits = s.visits[:0]
	s.levelStart = append(s.levelStart[:0], 0)
	s.arcsOfLevel = s.arcsOfLevel[:0]
	if s.hasFinishedBits {
		clear(s.finished)
		s.hasFinishedBits = false
	}
	s.lanesInUse = uint32(1)<<len(sources) - 1
	s.unfinishedArcs = len(s.graph.Head)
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
	verticesPerArcOfWideFrontier = 4
	// Going bottom-up is quicker until it has so many times more arcs to read. It stores less, and often stops early.
	bottomUpAdvantage = 2
)

// advance finds the next level, in whichever of three ways has the least to read. It returns false if the level is
// empty, and the frontier then stays where it was.
// A narrow frontier lists the heads of its arcs one by one. A wide frontier offers its lanes along its
// arcs, top-down, or else the unfinished vertices look for lanes at their neighbours, bottom-up.
func (s *breadthFirstSearch) advance() bool {
	n := s.graph.N()
	// A narrow level stores one visit more than it keeps.
	s.visits = withRoom(s.visits, n+1)
	before := len(s.visits)
	frontierArcs := s.arcsOfLevel[s.depth()]
	switch {
	case verticesPerArcOfWideFrontier*frontierArcs < n:
		s.listFromNarrowFrontier()
	// Going bottom-up needs the arcs into a vertex, and only in an undirected graph are those its own
	// arcs.
	case s.undirected && s.unfinishedArcs < bottomUpAdvantage*frontierArcs:
		s.offerBottomUp()
		s.admitOffers(true)
	default:
		s.offerTopDown(s.frontier(), s.marks.pending)
		s.admitOffers(false)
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
	seen, start := s.marks.seen, s.graph.Start
	reached := s.marks.reached[:cap(s.marks.reached)]
	reachedCount := len(s.marks.reached)
	frontierArcs, finishedArcs := 0, 0
	for _, visit := range s.frontier() {
		v := visit.Vertex
		before := seen[v]
		after := before | visit.Mask
		seen[v] = after
		// The next vertex overwrites one that was reached before. That spares a branch.
		reached[reachedCount] = v
		reachedCount += 1 - simd.NonZero(before)
		degree := int(start[v+1] - start[v])
		frontierArcs += degree
		// The mask is all ones if the vertex is now finished, and otherwise 0.
		finishedArcs += degree & (simd.NonZero(after^s.lanesInUse) - 1)
	}
	s.marks.reached = reached[:reachedCount]
	s.arcsOfLevel = append(s.arcsOfLevel, frontierArcs)
	s.unfinishedArcs -= finishedArcs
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
	var vertices [simd.StripSize]int32
	for strip, finished := range s.finished {
		first := strip * simd.StripSize
		// PollEvery acts on one number in 65,536, and this is the number of the strip's last vertex.
		halt.PollEvery(s.ctx, first+simd.StripSize-1)
		// This has a bit for each vertex of the strip that exists. A shift by 64 or more gives all bits.
		inGraph := uint64(1)<<(g.N()-first) - 1
		count := 0
		for unfinished := inGraph &^ finished; unfinished != 0; unfinished &= unfinished - 1 {
			vertices[count%simd.StripSize] = int32(first + bits.TrailingZeros64(unfinished))
			count++
		}
		if count > 0 {
			// The kernel also offers the lanes that have seen the vertex itself, which admitting then
			// drops.
			simd.OfferBottomUp(s.isa, vertices[:count], g.Start, g.Head, s.marks.seen, s.lanesInUse, s.marks.pending)
		}
	}
}

// admitOffers turns the pending masks into the next level, unless that is empty. The level is in ascending order, so
// later passes read its arcs in the order of memory. If onlyUnfinished is set, no finished vertex may have an offer.
func (s *breadthFirstSearch) admitOffers(onlyUnfinished bool) {
	const wholeStrip = 1<<simd.StripSize - 1
	halt.Poll(s.ctx)
	m := s.marks
	s.hasFinishedBits = true
	before, levelArcs := len(s.visits), 0
	var admission simd.Admission
	for strip := range int32(len(s.finished)) {
		if onlyUnfinished && s.finished[strip] == wholeStrip {
			continue
		}
		simd.Admit(s.isa, m.pendingIn(strip), m.seenIn(strip), s.lanesInUse, &admission)
		s.finished[strip] = admission.Finished
		if admission.Entered != 0 {
			levelArcs += s.listAdmitted(strip*simd.StripSize, &admission)
		}
	}
	if len(s.visits) > before {
		s.levelStart = append(s.levelStart, len(s.visits))
		s.arcsOfLevel = append(s.arcsOfLevel, levelArcs)
	}
}

// listAdmitted adds the visits of the strip that begins at the vertex first, and returns the number of their arcs.
// It also brings unfinishedArcs and the list of reached vertices up to date.
func (s *breadthFirstSearch) listAdmitted(first int32, admission *simd.Admission) int {
	start := s.graph.Start[first:]
	before := len(s.visits)
	s.visits = s.visits[:before+bits.OnesCount64(admission.Entered)]
	visits, entered, finished := s.visits[before:], admission.Entered, admission.Finished
	var arcs, finishedArcs int32
	for i := range visits {
		place := uint(bits.TrailingZeros64(entered)) % simd.StripSize
		entered &= entered - 1
		visits[i] = simd.Visit{Vertex: first + int32(place), Mask: admission.Lanes[place]}
		degree := start[place+1] - start[place]
		arcs += degree
		finishedArcs += degree * int32(finished>>place&1)
	}
	s.unfinishedArcs -= int(finishedArcs)

	reached := s.marks.reached
	for fresh := admission.Entered & admission.Unseen; fresh != 0; fresh &= fresh - 1 {
		reached = append(reached, first+int32(bits.TrailingZeros64(fresh)))
	}
	s.marks.reached = reached
	return int(arcs)
}
