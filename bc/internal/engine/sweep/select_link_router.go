package sweep

// This file routes one batch of trips for a select-link analysis. A paths.Divided has the parts
// Avoiding and Meeting. Joined multiplies two of them as consecutive legs of a path, which meets the
// selection if either leg does. The job's dividedByEntry has the divided path count of each arc, by its
// entry of the arc loads.
//
// The simd.Sweep keeps the tight arcs into all open vertices on one stack, in the order in which the
// vertices were entered. TightArc(i) returns one of them with the mask of the lanes in which it is
// tight, and Close pops those of the last vertex. The embedded tripRouter (trips.go) has the batch's
// trips, and walks to their destinations. Vertices go by rank.

import (
	"iter"
	"math/bits"
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// selectLinkRouter is the router of a selectLinkJob. The kernels enter each vertex, which finds its tight arcs and its
// path counts in all lanes. The router then goes over those arcs itself, one lane at a time: forward to divide the path
// counts, and backward to accumulate the dependencies.
//
// That needs no kernel, because few lanes take part. The forward pass has only the lanes in which some path has met
// the selection, and the backward pass only those in which such a path leads to a destination.
type selectLinkRouter struct {
	*tripRouter
	job *selectLinkJob

	divided []dividedFrame // runs parallel to the sweep's frames
	// upwardEntries has, for each LoadIndex of the upward search's program, the entry of the job's arc loads.
	upwardEntries []int32
}

// dividedFrame is what the router keeps beside a simd.Frame.
type dividedFrame struct {
	rank    int32 // the vertex that the frame holds
	ownLane int32 // the lane whose paths start at the frame's vertex, or graph.None

	// before has the divided path counts in the lanes of the mask met. In other lanes all paths avoid the selection.
	met    uint64
	before [simd.SweepLanes]paths.Divided
	// after has the traffic on each path to the vertex, divided by its way onward from there. It is 0 outside the lanes
	// of the mask loaded.
	loaded uint64
	after  [simd.SweepLanes]paths.Divided
}

func newSelectLinkRouter(trips *tripRouter, job *selectLinkJob) *selectLinkRouter {
	return &selectLinkRouter{tripRouter: trips, job: job, divided: make([]dividedFrame, job.frames)}
}

// route implements router, for one batch. It divides the path counts of the upward search, and then
// walks down to the destinations and back, which delivers the trips. Last it takes their traffic back
// over the upward search, from the highest vertex down to the sources.
func (r *selectLinkRouter) route(sources []int32) (rest []int32) {
	r.searchUpward(sources)
	r.divideUpward()
	r.walkToDestinations(sources, r.enterAndDivide, r.deliverAndClose)
	for _, v := range slices.Backward(r.searchSpace) {
		if v.hasUpwardFrame() {
			r.passBack(v.upwardFrame, r.upwardEntry)
		}
	}
	return nil
}

// upwardEntry is the entry of the job's arc loads for an arc of the upward search.
func (r *selectLinkRouter) upwardEntry(arc *simd.Arc) int32 { return r.upwardEntries[arc.LoadIndex] }

// downwardEntry is the entry of the job's arc loads for an arc of the downward sweep.
func downwardEntry(arc *simd.Arc) int32 { return arc.LoadIndex }

// divideUpward is the forward pass over the upward search, whose vertices must all be open. It first
// fills upwardEntries, since the program of that search numbers its arcs by itself, tail by tail. It
// then begins the frames of the search space, lowest first, and divides the path counts of each upward
// frame.
func (r *selectLinkRouter) divideUpward() {
	r.upwardEntries = r.upwardEntries[:0]
	for _, tail := range r.upward.tails {
		first, end := r.program.upwardLoadsOf(tail.rank)
		for entry := first; entry < end; entry++ {
			r.upwardEntries = append(r.upwardEntries, entry)
		}
	}
	// The upward frames are consecutive, in the order in which their vertices were entered. They follow
	// the frames of the depths and of the sources, and each has two ops. The tight arcs of one end where
	// those of the next begin.
	upwardFramesEnd := r.tree.Height + simd.SweepLanes + len(r.upward.program.Ops)/2
	for _, v := range r.searchSpace {
		if v.isSource() {
			r.begin(r.sourceFrame(v.lane), v.rank, v.lane)
		}
		if !v.hasUpwardFrame() {
			continue
		}
		endOfArcs := r.sweep.TightArcCount()
		if next := v.upwardFrame.Index() + 1; next < upwardFramesEnd {
			endOfArcs = r.sweep.FirstTightArc(simd.FrameAt(next))
		}
		r.begin(v.upwardFrame, v.rank, graph.None)
		r.divide(v.upwardFrame, endOfArcs, r.upwardEntry)
	}
}

// enterAndDivide enters the vertex of rank v in the downward sweep, and divides its path counts.
func (r *selectLinkRouter) enterAndDivide(v int32) {
	r.enter(v)
	ownLane := int32(graph.None)
	// All sources are in the search space. Any other vertex there has the lane graph.None.
	if vertex, found := r.findInSearchSpace(v); found {
		ownLane = vertex.lane
	}
	frame := frameOfDepth(r.tree.Depth[v])
	r.begin(frame, v, ownLane)
	r.divide(frame, r.sweep.TightArcCount(), downwardEntry)
}

// begin gives a frame to the vertex of some rank, with no path that has met the selection, and no traffic.
func (r *selectLinkRouter) begin(ref simd.FrameRef, rank, ownLane int32) {
	frame := &r.divided[ref.Index()]
	for lane := range lanesOf(frame.loaded) {
		frame.after[lane] = paths.Divided{}
	}
	frame.rank = rank
	frame.ownLane = ownLane
	frame.met = 0
	frame.loaded = 0
}

// divide sets the divided path counts of an open vertex, whose tight arcs end just before the number
// endOfArcs. A first loop over those arcs finds the lanes in which some path has met the selection, on
// the arc itself or before its tail. For those lanes alone, a second loop is Brandes' sum of the path
// counts of the predecessors, in divided numbers.
func (r *selectLinkRouter) divide(ref simd.FrameRef, endOfArcs int, entryOf func(*simd.Arc) int32) {
	frame := &r.divided[ref.Index()]
	firstArc := r.sweep.FirstTightArc(ref)
	for i := firstArc; i < endOfArcs; i++ {
		arc, tight := r.sweep.TightArc(i)
		if r.job.dividedByEntry[entryOf(arc)].Meeting > 0 {
			frame.met |= tight
		} else {
			frame.met |= tight & r.divided[arc.Tail.Index()].met
		}
	}
	if frame.met == 0 {
		return
	}
	for lane := range lanesOf(frame.met) {
		frame.before[lane] = paths.Divided{}
	}
	for i := firstArc; i < endOfArcs; i++ {
		arc, tight := r.sweep.TightArc(i)
		tail := r.frameAt(arc.Tail)
		arcPaths := r.job.dividedByEntry[entryOf(arc)]
		for lane := range lanesOf(tight & frame.met) {
			frame.before[lane].Add(tail.pathsIn(lane).Joined(arcPaths))
		}
	}
}

// deliverAndClose delivers the trips that end at the open vertex of rank v, and passes its traffic
// back. It returns the total of the trips that have no route. A trip's amount is shared evenly by its
// paths, and starts as Avoiding, because no edge lies after the destination. The selection's Shares
// record, for each trip, the share of its paths that meet the selection.
func (r *selectLinkRouter) deliverAndClose(v int32) (unrouted float64) {
	ref := frameOfDepth(r.tree.Depth[v])
	frame := r.frameAt(ref)
	// Each trip has the lane of its origin, its amount, and its row in the user's table.
	for _, t := range r.takeTripsTo(v) {
		lane := int(t.lane)
		share := 0.0
		switch {
		case !frame.plain.Reached(lane):
			unrouted += t.amount
		case frame.hasMet(lane): // No other trip loads anything.
			pathCount := frame.plain.PathCount(lane)
			// The worker later checks the largest noted count, and gives up if the tie rule rejects it.
			r.sweep.NoteCount(pathCount)
			share = frame.before[lane].MeetingShare()
			frame.after[lane].Avoiding += t.amount / pathCount
			frame.loaded |= 1 << lane
		}
		r.job.selection.Shares[t.row] = share
	}
	r.passBack(ref, downwardEntry)
	return unrouted
}

// passBack closes the open vertex that was entered last. It passes the vertex's traffic back along its tight arcs, and
// adds the loads of those arcs and of their tails.
func (r *selectLinkRouter) passBack(ref simd.FrameRef, entryOf func(*simd.Arc) int32) {
	frame := &r.divided[ref.Index()]
	if frame.loaded != 0 {
		for i := r.sweep.FirstTightArc(ref); i < r.sweep.TightArcCount(); i++ {
			if arc, tight := r.sweep.TightArc(i); tight&frame.loaded != 0 {
				r.passAlong(entryOf(arc), r.frameAt(arc.Tail), frame, tight&frame.loaded)
			}
		}
	}
	r.sweep.Close(ref)
}

// passAlong passes the traffic of some lanes from the head of a tight arc to its tail. On the way it
// adds to the arc's entry of the arc loads, and to the load of the tail. The tail's load has only the
// traffic that meets the selection and does not start at the tail.
func (r *selectLinkRouter) passAlong(entry int32, tail framePair, head *dividedFrame, lanes uint64) {
	arcPaths := r.job.dividedByEntry[entry]
	// Both sums are the traffic on one path of the arc, divided by what lies before and after the arc.
	var starting, passing paths.Divided
	for lane := range lanesOf(lanes) {
		around := tail.pathsIn(lane).Joined(head.after[lane])
		if lane == int(tail.ownLane) {
			starting = around
		} else {
			passing.Add(around)
		}
		tail.after[lane].Add(arcPaths.Joined(head.after[lane]))
	}
	tail.loaded |= lanes
	if isJoiningArc := entry == r.program.dummyLoad(); isJoiningArc {
		return // Its tail and its head are the same vertex.
	}
	// The arc's entry keeps both parts of the traffic, since a path inside the arc may yet meet the
	// selection. The job's Finish settles that when it unpacks the arc.
	r.out.vertexLoads[tail.rank] += passing.Joined(arcPaths).Meeting
	r.out.addAround(entry, starting)
	r.out.addAround(entry, passing)
}

// framePair is a frame of the sweep, with the dividedFrame beside it.
type framePair struct {
	plain *simd.Frame
	*dividedFrame
}

func (r *selectLinkRouter) frameAt(ref simd.FrameRef) framePair {
	return framePair{plain: &r.sweep.Frames[ref.Index()], dividedFrame: &r.divided[ref.Index()]}
}

// hasMet reports whether any of a lane's shortest paths to the frame's vertex meets the selection.
func (f *dividedFrame) hasMet(lane int) bool { return f.met&(1<<lane) != 0 }

// pathsIn returns the divided count of a lane's shortest paths to the frame's vertex.
func (f framePair) pathsIn(lane int) paths.Divided {
	if f.hasMet(lane) {
		return f.before[lane]
	}
	return paths.Divided{Avoiding: f.plain.PathCount(lane)}
}

// lanesOf yields the lanes whose bits are set in a mask. The remainder spares its users a check of bounds.
func lanesOf(mask uint64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := mask; rest != 0; rest &= rest - 1 {
			if !yield(bits.TrailingZeros64(rest) % simd.SweepLanes) {
				return
			}
		}
	}
}
