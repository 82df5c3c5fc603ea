package sweep

// This file has the first and the last pass of a batch for loads; the downward sweep (downward.go) runs
// between them. Vertices go by rank. Two programs appear here. The job's, w.program, is shared, and has
// the upward arcs of the whole hierarchy by their tails. The worker's own, w.upward.program, has copies
// of the arcs that one batch needs, sorted by their heads, since an op that enters a vertex takes the
// arcs into it.
//
// The worker's frames are one for each depth of the tree, then a source frame for each lane, and then
// the upward frames. Its placeInSpace has, by rank, the place of a vertex in the search space.

import (
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// upwardSearch is a worker's state for the upward search of a batch, and for Brandes' backward pass over that search.
// Each batch has its own search space, so the worker writes a small program for each.
type upwardSearch struct {
	// The first half of the program's ops enters each vertex that an upward arc leads to, lowest first. The second
	// half leaves those vertices in reverse order. The program's arc loads and factors are those of the arcs of each
	// of the tails in turn.
	program simd.Program
	tails   []upwardTail
	// nextArc goes by place in the search space. It first counts the arcs into each vertex, and then tells where in
	// the program the next such arc goes.
	nextArc []int32
}

// searchVertex is a vertex of a batch's search space: a source, or an ancestor of a source.
type searchVertex struct {
	rank int32
	lane int32 // the lane whose source the vertex is, or graph.None
	// upwardFrame holds the vertex's distances and path counts along upward arcs alone. It is noFrame if no upward arc
	// leads to the vertex.
	upwardFrame simd.FrameRef
}

// noFrame stands for no upward frame. Frame 0 belongs to the downward sweep, so the upward search never uses it.
const noFrame simd.FrameRef = 0

func (v searchVertex) isSource() bool       { return v.lane != graph.None }
func (v searchVertex) hasUpwardFrame() bool { return v.upwardFrame != noFrame }

// upwardTail is a frame from which the upward arcs of a vertex start. A source that other sources reach has two: its
// upward frame, and its lane's source frame. That keeps its own traffic apart from the traffic that passes through it.
type upwardTail struct {
	rank          int32
	frame         simd.FrameRef
	isSourceFrame bool
}

// placeholderVertex is the vertex that every op of the upward search names. It receives nothing, since the downward
// sweep delivers all traffic, and its load is never read.
const placeholderVertex = 0

func newUpwardSearch() upwardSearch {
	return upwardSearch{program: simd.Program{Receive: []float64{0}, VertexLoads: []float64{0}}}
}

// searchUpward gives each source a lane, and finds the lanes' distances and path counts along upward
// arcs. The sources are ranks, in ascending order. The vertices stay open until returnToSources. In a
// half sweep each source sends double, since each pair also stands for its reverse.
func (w *worker) searchUpward(sources []int32) {
	clear(w.sweep.Send[:])
	for lane, source := range sources {
		w.sweep.Send[lane] = w.problem.Send[w.tree.Vertex[source]]
		if w.half {
			w.sweep.Send[lane] *= 2
		}
	}
	// The kernels ignore this mask. It tells the merger which lanes are in use.
	w.sweep.Lanes = firstLanes(len(sources))
	w.listSearchSpace(sources)
	w.writeUpwardProgram()
	ops := w.upward.program.Ops
	w.runUpwardOps(ops[:len(ops)/2])
}

// firstLanes is the mask of the lanes 0 to count-1.
func firstLanes(count int) uint64 { return 1<<count - 1 }

// returnToSources is Brandes' backward pass over the upward search. The downward sweep has left dependencies in the
// upward frames. This pushes them back to the sources, and adds the loads of the arcs and vertices on the way.
func (w *worker) returnToSources() {
	program := &w.upward.program
	w.runUpwardOps(program.Ops[len(program.Ops)/2:])

	// The batch's arc loads go tail by tail. Add those of each tail to the job's entries for the same arcs.
	loads := program.ArcLoads
	for _, tail := range w.upward.tails {
		first, end := w.program.upwardLoadsOf(tail.rank)
		engine.Add(w.out.arcLoads[first:end], loads[:end-first])
		loads = loads[end-first:]
	}

	// The load of an arc leaves out the arc's own factor, if it has one. The load of its tail must include it.
	// That load is the total of the arcs that leave the tail.
	loads = program.ArcLoads
	for i, factor := range program.Factors {
		loads[i] *= factor
	}
	for _, tail := range w.upward.tails {
		arcs := len(w.program.upwardArcsFrom(tail.rank))
		if !tail.isSourceFrame { // A source's own traffic does not pass through the source.
			leaving := 0.0
			for _, load := range loads[:arcs] {
				leaving += load
			}
			w.out.vertexLoads[tail.rank] += leaving
		}
		loads = loads[arcs:]
	}
}

// runUpwardOps runs one half of the upward search's program.
func (w *worker) runUpwardOps(ops []simd.Op) {
	half := w.upward.program
	half.Ops = ops
	w.sweep.Run(&half)
}

// listSearchSpace sets the search space to the sources and their ancestors.
func (w *worker) listSearchSpace(sources []int32) {
	w.searchSpace = w.searchSpace[:0]
	// The vertices come lowest first. The lane is a source's place in the list, or else graph.None.
	for v, lane := range w.tree.WithAncestors(sources) {
		w.placeInSpace[v] = int32(len(w.searchSpace))
		w.searchSpace = append(w.searchSpace, searchVertex{rank: v, lane: lane})
	}
}

// findInSearchSpace looks up the vertex of rank v in the search space. placeInSpace is never cleared,
// so a place counts only if the search space really has v there.
func (w *worker) findInSearchSpace(v int32) (vertex searchVertex, found bool) {
	place := int(w.placeInSpace[v])
	if place < len(w.searchSpace) && w.searchSpace[place].rank == v {
		return w.searchSpace[place], true
	}
	return searchVertex{}, false
}

// writeUpwardProgram writes the program for the current search space, and reserves the room that the batch needs.
func (w *worker) writeUpwardProgram() {
	frames, arcs := w.writeUpwardOps()
	w.writeUpwardArcs(arcs)
	// If the problem has factors, this copies those of the listed arcs into the batch's program.
	w.factorSteps.listUpwardFactors(w)
	// The kernels keep the addresses of arcs, so the downward sweep's list of joining arcs gets all its
	// room now, and never moves.
	w.reserveJoiningArcs()
	// The arcs of the upward search stay on the stack during the downward sweep. An open vertex of that sweep has up
	// to mostJoiningArcs more than the walk gives it. One more arc for each depth is for the test of a gate.
	// mostOpenArcs is the most downward arcs that lead into the vertices of one path from a root.
	w.sweep.Reserve(frames, arcs+w.program.mostOpenArcs+(mostJoiningArcs+1)*w.tree.Height)
}

// writeUpwardOps assigns the upward frames, and writes the ops and the list of tails. It leaves in
// nextArc where the arcs into each vertex begin. The results are the numbers of all the worker's
// frames, and of the program's arcs.
//
// It takes the search space lowest first. A vertex that any arc leads to gets a frame and an op that
// enters it. Each upward arc of a vertex is then counted at its head once for each tail that the vertex
// has.
func (w *worker) writeUpwardOps() (frames, arcs int) {
	u := &w.upward
	ops, tails := u.program.Ops[:0], u.tails[:0]
	nextArc := graph.Resized(u.nextArc, len(w.searchSpace))
	clear(nextArc)
	placeInSpace := w.placeInSpace
	frames = w.tree.Height + simd.SweepLanes
	for place := range w.searchSpace {
		v := &w.searchSpace[place]
		tailsBefore := len(tails)
		// All arcs into v come from lower vertices, and so they have been counted.
		if arcsIntoV := int(nextArc[place]); arcsIntoV > 0 {
			v.upwardFrame = simd.FrameAt(frames)
			frames++
			nextArc[place] = int32(arcs)
			arcs += arcsIntoV
			ops = append(ops, simd.Enter(v.upwardFrame, arcsIntoV))
			tails = append(tails, upwardTail{rank: v.rank, frame: v.upwardFrame})
		}
		if v.isSource() {
			tails = append(tails, upwardTail{rank: v.rank, frame: w.sourceFrame(v.lane), isSourceFrame: true})
		}
		if tailsOfV := int32(len(tails) - tailsBefore); tailsOfV > 0 {
			leaving := w.program.upwardArcsFrom(v.rank)
			for i := range leaving {
				nextArc[placeInSpace[headOf(&leaving[i])]] += tailsOfV
			}
		}
	}
	for _, v := range slices.Backward(w.searchSpace) {
		if v.hasUpwardFrame() {
			ops = append(ops, simd.Leave(v.upwardFrame, placeholderVertex))
		}
	}
	u.program.Ops = ops
	u.tails = tails
	u.nextArc = nextArc
	return frames, arcs
}

// writeUpwardArcs copies the upward arcs of every tail into the program, and clears their loads. The
// kernels need the arcs sorted by head, so this is the last step of a counting sort that writeUpwardOps
// has begun. The loads are numbered in the order of the tails, wherever the sort puts the arcs.
func (w *worker) writeUpwardArcs(arcs int) {
	u := &w.upward
	byHead := graph.Resized(u.program.Arcs, arcs)
	nextArc, placeInSpace := u.nextArc, w.placeInSpace
	load := int32(0)
	for _, tail := range u.tails {
		leaving := w.program.upwardArcsFrom(tail.rank)
		for i := range leaving {
			original := &leaving[i]
			next := &nextArc[placeInSpace[headOf(original)]]
			arc := &byHead[*next]
			arc.Tail = tail.frame
			arc.LoadIndex = load
			arc.Length = original.Length
			arc.Count = original.Count
			*next++
			load++
		}
	}
	u.program.Arcs = byHead
	u.program.ArcLoads = graph.Resized(u.program.ArcLoads, arcs)
	clear(u.program.ArcLoads)
}
