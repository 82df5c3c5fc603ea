package sweep

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/paths"
	"adaptivebc/bc/internal/simd"
)

// worker sweeps batches of sources. Its frames are one for each depth, then a seed for each lane,
// then one for each vertex that the batch rises to.
type worker struct {
	*Job
	ctx   context.Context
	sweep *simd.Sweep

	peaks []peak  // the sources and their ancestors, lowest first
	slot  []int32 // by vertex, its place in peaks
	climb simd.Program
	// Of each arc of climb: the flow it belongs to, and its tail unless that is a source.
	origins []origin
	descent simd.Program
	entries []simd.Arc // the arcs into peaks on the way down
	cursor  int32      // the next op of the walk
	open    []peak     // the sources that the walk has entered and not left
	one     [1]simd.Op
}

// peak is a vertex at which a path of the batch may stop rising.
type peak struct {
	vertex     int32
	lane       int32 // if it is a source, or graph.None
	first, end int32 // its arcs in climb
	frame      simd.FrameRef
}

func (p peak) risenTo() bool { return p.end > p.first }

type origin struct{ flow, tail int32 }

// NewWorker implements engine.Job.
func (j *Job) NewWorker(ctx context.Context) engine.Worker {
	w := &worker{Job: j, ctx: ctx, sweep: simd.NewSweep(j.program.format), slot: make([]int32, j.problem.N)}
	w.sweep.Reserve(2*(j.tree.height+simd.SweepLanes), 0)
	for lane := range simd.SweepLanes {
		w.sweep.Seed(j.tree.height+lane, lane)
	}
	w.climb.Receive, w.climb.Through = []float64{0}, []float64{0}
	return w
}

func (w *worker) seed(lane int32) simd.FrameRef { return simd.Ref(w.tree.height + int(lane)) }

func (w *worker) Run(first, end int, sums []float64, done func()) bool {
	if w.hierarchy.overflows {
		return false
	}
	through, flow := sums[:w.problem.N], sums[w.problem.N:]
	w.descent = simd.Program{Receive: w.program.receive, Through: through, Flow: flow}
	for sources := range slices.Chunk(w.batches(first, end), simd.SweepLanes) {
		for lane, source := range sources {
			w.sweep.Send[lane] = w.problem.Send[w.tree.vertex[source]]
			if w.half {
				w.sweep.Send[lane] *= 2
			}
		}
		w.sweep.Lanes = 1<<len(sources) - 1
		w.findPeaks(sources)
		w.planClimb()
		ops := w.climb.Ops
		w.runClimb(ops[:len(ops)/2])
		w.descend()
		w.runClimb(ops[len(ops)/2:])
		if w.sweep.LargestCount() > paths.MaxCount {
			return false
		}
		for a, from := range w.origins {
			flow[from.flow] += w.climb.Flow[a]
			if from.tail != graph.None {
				through[from.tail] += w.climb.Flow[a]
			}
		}
		done()
	}
	return true
}

func (w *worker) runClimb(ops []simd.Op) {
	part := w.climb
	part.Ops = ops
	w.sweep.Run(&part)
}

// findPeaks relies on the postorder: the ancestors of one source that are not below the next
// source are that one's too.
func (w *worker) findPeaks(sources []int32) {
	w.peaks = w.peaks[:0]
	for lane, v := range sources {
		next := int32(w.problem.N)
		if lane+1 < len(sources) {
			next = sources[lane+1]
		}
		for own := int32(lane); v != graph.None && v < next; v, own = w.tree.parent[v], graph.None {
			w.slot[v], w.peaks = int32(len(w.peaks)), append(w.peaks, peak{vertex: v, lane: own})
		}
	}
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

	frames := w.tree.height + simd.SweepLanes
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
	w.sweep.Reserve(frames, int(arcs)+w.program.openArcs+3*w.tree.height+simd.SkipArcs)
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

// descend walks the trees that hold the sources. It departs from the fixed program only to enter
// peaks, which can also be reached from below, and to leave sources.
func (w *worker) descend() {
	program, lowest := w.program, w.peaks[0].vertex
	w.cursor = program.enterAt[w.peaks[len(w.peaks)-1].vertex]
	for _, p := range slices.Backward(w.peaks) {
		if p.risenTo() || p.lane != graph.None {
			w.walkTo(program.enterAt[p.vertex])
			w.enterPeak(p)
		}
	}
	for v := lowest; v != graph.None; v = w.tree.parent[v] {
		if w.half { // all that is left ranks below every source
			w.cursor = program.leaveAt[v]
		}
		w.walkTo(program.leaveAt[v] + 1)
	}
}

func (w *worker) enterPeak(p peak) {
	first := len(w.entries)
	w.entries = append(w.entries, w.program.fallingInto(p.vertex)...)
	stay := simd.Arc{Tail: p.frame, Flow: int32(len(w.program.flowArc)), Count: 1}
	if p.risenTo() {
		w.entries = append(w.entries, stay)
	}
	if p.lane != graph.None {
		stay.Tail = w.seed(p.lane)
		w.entries, w.open = append(w.entries, stay), append(w.open, p)
	}
	w.one[0] = simd.Enter(simd.Ref(int(w.tree.depth[p.vertex])), len(w.entries)-first)
	w.descent.Ops, w.descent.Arcs = w.one[:], w.entries[first:]
	w.sweep.Run(&w.descent)
	w.cursor++
}

// walkTo runs the fixed program up to the given op.
func (w *worker) walkTo(end int32) {
	for len(w.open) > 0 && w.program.leaveAt[w.open[len(w.open)-1].vertex] < end {
		source := w.open[len(w.open)-1]
		w.open = w.open[:len(w.open)-1]
		w.passGates(w.program.leaveAt[source.vertex])
		// Its own traffic does not pass through a source, and in a half sweep it is no target of
		// the sources above it.
		w.sweep.Frames[w.tree.depth[source.vertex]].Load[source.lane] = 0
		send := w.sweep.Send
		if w.half {
			clear(w.sweep.Send[source.lane:])
		}
		w.runOps(w.cursor + 1)
		w.sweep.Send = send
	}
	w.passGates(end)
}

func (w *worker) runOps(end int32) {
	const opsPerCall = 2048
	for w.cursor < end {
		halt.Poll(w.ctx)
		stop := min(end, w.cursor+opsPerCall)
		w.descent.Ops, w.descent.Arcs = w.program.ops[w.cursor:stop], w.program.falling[w.program.arcsBefore[w.cursor]:]
		w.sweep.Run(&w.descent)
		w.cursor = stop
	}
}
