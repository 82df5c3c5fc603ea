package sweep

import (
	"context"
	"slices"

	"adaptivebc/bc/internal/engine"
	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// distancesWorker has a row for each depth, then one for each peak of a group.
type distancesWorker struct {
	*distancesJob
	ctx    context.Context
	fall   *simd.Fall
	sink   engine.Sink
	peaks  []peak  // the sources and their ancestors, lowest first
	rowOf  []int32 // by vertex, the row of a peak
	hops   []simd.Hop
	cursor int32 // the next step of the walk

	unit            int
	folds           []fold // by gate; nil unless subtrees fold
	byDepth, byStep []float64
}

func (j *distancesJob) NewWorker(ctx context.Context) engine.Worker {
	p := j.problem
	w := &distancesWorker{distancesJob: j, ctx: ctx, sink: p.Consumer().NewSink(ctx, p, j.isa), rowOf: make([]int32, p.N)}
	w.fall = simd.NewFall(j.format, j.frames, w.sink.Rows)
	if j.folder != nil {
		w.folds, w.byDepth = j.newFolds(), make([]float64, j.tree.Height)
	}
	return w
}

func (w *distancesWorker) Run(first, end int, sums []float64, done func()) bool {
	for w.unit = first; w.unit < end; w.unit++ {
		for sources := range slices.Chunk(w.sourcesOf(w.unit, w.unit+1), simd.SweepLanes) {
			w.sink.Begin(graph.Gather(w.tree.Vertex, sources), sums)
			w.rise(sources)
			w.descend(sources)
			w.fall.Flush()
			w.sink.End()
		}
		done()
	}
	return true
}

// rise finds the distances along rising arcs, and keeps the peaks that any lane reaches so.
func (w *distancesWorker) rise(sources []int32) {
	w.peaks = w.peaks[:0]
	for v, lane := range w.tree.WithAncestors(sources) {
		w.rowOf[v], w.peaks = int32(w.tree.Height+len(w.peaks)), append(w.peaks, peak{vertex: v, lane: lane})
		w.fall.Empty(w.rowOf[v])
		if lane != graph.None {
			w.fall.Start(w.rowOf[v], int(lane))
		}
	}
	w.peaks = slices.DeleteFunc(w.peaks, func(p peak) bool {
		halt.Poll(w.ctx)
		v := p.vertex
		if !w.fall.Reaches([]simd.Hop{{Row: w.rowOf[v]}}) {
			return true
		}
		w.fall.Lift(w.rowOf[v], w.rising[w.riseStart[v]:w.riseStart[v+1]], w.rowOf)
		return false
	})
}

// descend walks the trees that hold the sources. A peak can also be reached from below.
func (w *distancesWorker) descend(sources []int32) {
	lowest, highest := w.tree.Span(sources[0], sources[len(sources)-1])
	w.cursor = w.step(highest)
	for _, p := range slices.Backward(w.peaks) {
		if !w.hasStep(p.vertex) {
			continue
		}
		at := w.step(p.vertex)
		w.gates.pass(&w.cursor, at, w.walkTo, w.skips)
		w.hops = append(append(w.hops[:0], w.falling[w.hopsBefore[at]:w.hopsBefore[at+1]]...), simd.Hop{Row: w.rowOf[p.vertex]})
		w.land([]simd.Landing{{Row: w.landings[at].Row, Hops: int32(len(w.hops))}}, w.hops)
		if p.lane != graph.None {
			w.fall.HideLast(int(p.lane))
		}
	}
	w.gates.pass(&w.cursor, w.stepsTo[lowest], w.walkTo, w.skips)
}

// skips reports whether a gate's subtree folds, or no lane gets into it.
func (w *distancesWorker) skips(gate int) bool {
	if w.folder != nil {
		return w.fold(gate)
	}
	return !w.fall.Reaches(w.gates[gate].entries)
}

func (w *distancesWorker) walkTo(end int32) {
	const stepsPerPoll = 4096
	for w.cursor < end {
		halt.Poll(w.ctx)
		w.land(w.landings[w.cursor:min(end, w.cursor+stepsPerPoll)], w.falling[w.hopsBefore[w.cursor]:])
	}
}

// land takes the next steps of the walk.
func (w *distancesWorker) land(landings []simd.Landing, hops []simd.Hop) {
	w.fall.Land(landings, hops, w.targets.Vertices[w.cursor:], w.targets.Weights[w.cursor:])
	w.cursor += int32(len(landings))
}
