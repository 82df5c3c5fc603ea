package sweep

import (
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// peak is a vertex at which a path of the group may stop rising.
type peak struct {
	vertex int32
	lane   int32         // if it is a source, or graph.None
	frame  simd.FrameRef // if any arc rises to it. Frame 0 is the root's on the way down.
}

func (p peak) risenTo() bool { return p.frame != 0 }

// departure is a frame from which the rising arcs of a vertex set off: its own, or its seed. The flows of
// the climb are those of each departure's arcs in turn.
type departure struct {
	vertex int32
	frame  simd.FrameRef
	passes bool // the traffic passes through the vertex, and does not start there
}

func (w *worker) seed(lane int32) simd.FrameRef { return simd.Ref(w.tree.Height + int(lane)) }

// rise makes the sources the sweep's lanes, and finds their distances along rising arcs.
func (w *worker) rise(sources []int32) {
	clear(w.sweep.Send[:])
	for lane, source := range sources {
		w.sweep.Send[lane] = w.problem.Send[w.tree.Vertex[source]]
		if w.half {
			w.sweep.Send[lane] *= 2
		}
	}
	w.sweep.Lanes = 1<<len(sources) - 1
	w.findPeaks(sources)
	w.planClimb()
	if w.program.factors != nil {
		w.weighClimb()
	}
	w.runClimb(w.climb.Ops[:len(w.climb.Ops)/2])
}

// returnLoads takes the loads of the peaks back down the rising arcs.
func (w *worker) returnLoads() {
	w.runClimb(w.climb.Ops[len(w.climb.Ops)/2:])
	flows := w.climb.Flow
	for _, d := range w.departures {
		first, end := w.program.risingFlows(d.vertex)
		own, through := flows[:end-first], 0.0
		engine.Add(w.descent.Flow[first:end], own)
		if w.program.factors != nil {
			for i, factor := range w.program.factors[first:end] {
				own[i] *= factor
			}
		}
		for _, flow := range own {
			through += flow
		}
		if d.passes {
			w.descent.Through[d.vertex] += through
		}
		flows = flows[len(own):]
	}
}

func (w *worker) runClimb(ops []simd.Op) {
	part := w.climb
	part.Ops = ops
	w.sweep.Run(&part)
}

func (w *worker) findPeaks(sources []int32) {
	w.peaks = w.peaks[:0]
	for v, lane := range w.tree.WithAncestors(sources) {
		w.slot[v], w.peaks = int32(len(w.peaks)), append(w.peaks, peak{vertex: v, lane: lane})
	}
}

func (w *worker) peakAt(v int32) (p peak, isPeak bool) {
	if i := int(w.slot[v]); i < len(w.peaks) && w.peaks[i].vertex == v {
		return w.peaks[i], true
	}
	return p, false
}

// planClimb writes the program for the rising arcs, sorted by head as the kernels need. A source
// sets off from its seed and not from its own frame, which keeps its own traffic apart from what
// passes through it.
func (w *worker) planClimb() {
	c, slot, next := &w.climb, w.slot, graph.Resized(w.nextArc, len(w.peaks))
	clear(next) // It counts the arcs into a peak, and then tells where the next one goes.
	c.Ops, w.departures, w.nextArc = c.Ops[:0], w.departures[:0], next
	arcs, entries, frames := int32(0), 0, w.tree.Height+simd.SweepLanes
	for i := range w.peaks {
		p, before := &w.peaks[i], len(w.departures)
		if incoming := next[i]; incoming > 0 {
			p.frame, frames = simd.Ref(frames), frames+1
			next[i], arcs = arcs, arcs+incoming
			c.Ops, w.departures = append(c.Ops, simd.Enter(p.frame, int(incoming))), append(w.departures, departure{p.vertex, p.frame, true})
		}
		if p.lane != graph.None {
			w.departures = append(w.departures, departure{p.vertex, w.seed(p.lane), false})
		}
		if tails := int32(len(w.departures) - before); tails > 0 {
			entries += len(w.program.fallingInto(p.vertex)) + 2
			for _, arc := range w.program.risingFrom(p.vertex) {
				next[slot[arc.Tail]] += tails
			}
		}
	}
	for _, p := range slices.Backward(w.peaks) {
		if p.risenTo() {
			c.Ops = append(c.Ops, simd.Leave(p.frame, 0))
		}
	}

	byHead, flow := graph.Resized(c.Arcs, int(arcs)), int32(0)
	for _, d := range w.departures {
		rising := w.program.risingFrom(d.vertex)
		for i := range rising {
			from := &rising[i]
			at := &next[slot[from.Tail]]
			to := &byHead[*at]
			to.Tail, to.Flow, to.Length, to.Count = d.frame, flow, from.Length, from.Count
			*at, flow = *at+1, flow+1
		}
	}
	c.Arcs, c.Flow, w.entries = byHead, graph.Resized(c.Flow, int(arcs)), slices.Grow(w.entries[:0], entries)
	clear(c.Flow)
	w.sweep.Reserve(frames, int(arcs)+w.program.openArcs+3*w.tree.Height)
}
