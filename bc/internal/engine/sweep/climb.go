package sweep

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/simd"
)

// peak is a vertex at which a path of the group may stop rising.
type peak struct {
	vertex     int32
	lane       int32 // if it is a source, or graph.None
	first, end int32 // its arcs in climb
	frame      simd.FrameRef
}

func (p peak) risenTo() bool { return p.end > p.first }

type origin struct{ flow, tail int32 }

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
	for a, from := range w.origins {
		w.descent.Flow[from.flow] += w.climb.Flow[a]
		if flow := w.climb.Flow[a]; from.tail != graph.None {
			if w.climb.Factors != nil {
				flow *= w.climb.Factors[a]
			}
			w.descent.Through[from.tail] += flow
		}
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
	arcs, entries := int32(0), 0
	for i := range w.peaks {
		p := &w.peaks[i]
		incoming, tails := p.end, int32(0)
		if incoming > 0 {
			tails++
		}
		if p.lane != graph.None {
			tails++
		}
		p.first, p.end, arcs = arcs, arcs, arcs+incoming
		entries += len(w.program.fallingInto(p.vertex)) + 2
		if tails > 0 {
			for _, arc := range w.program.risingFrom(p.vertex) {
				w.peaks[w.slot[arc.Tail]].end += tails
			}
		}
	}
	c := &w.climb
	c.Ops, c.Arcs, c.Flow = c.Ops[:0], resized(c.Arcs, arcs), resized(c.Flow, arcs)
	w.origins, w.entries = resized(w.origins, arcs), slices.Grow(w.entries[:0], entries)
	clear(c.Flow)

	frames := w.tree.Height + simd.SweepLanes
	for i := range w.peaks {
		p := &w.peaks[i]
		if p.risenTo() {
			p.frame, frames = simd.Ref(frames), frames+1
			c.Ops = append(c.Ops, simd.Enter(p.frame, int(p.end-p.first)))
			w.addRisingArcs(p.vertex, p.frame, p.vertex)
		}
		if p.lane != graph.None {
			w.addRisingArcs(p.vertex, w.seed(p.lane), graph.None)
		}
	}
	for _, p := range slices.Backward(w.peaks) {
		if p.risenTo() {
			c.Ops = append(c.Ops, simd.Leave(p.frame, 0))
		}
	}
	w.sweep.Reserve(frames, int(arcs)+w.program.openArcs+3*w.tree.Height+simd.SkipArcs)
}

func resized[T any](items []T, size int32) []T { return slices.Grow(items[:0], int(size))[:size] }

func (w *worker) addRisingArcs(v int32, from simd.FrameRef, passes int32) {
	for _, arc := range w.program.risingFrom(v) {
		head := &w.peaks[w.slot[arc.Tail]]
		w.origins[head.end] = origin{arc.Flow, passes}
		w.climb.Arcs[head.end] = simd.Arc{Tail: from, Flow: head.end, Length: arc.Length, Count: arc.Count}
		head.end++
	}
}
