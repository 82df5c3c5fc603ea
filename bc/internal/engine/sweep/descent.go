package sweep

import (
	"slices"

	"adaptivebc/bc/internal/graph"
	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// descend walks the trees that hold the sources. It departs from the fixed program only to enter
// peaks, which can also be reached from below, and to leave sources.
func (w *worker) descend() {
	program, lowest := w.program, w.peaks[0].vertex
	w.cursor = program.enterAt[w.peaks[len(w.peaks)-1].vertex]
	for _, p := range slices.Backward(w.peaks) {
		if p.risenTo() || p.lane != graph.None {
			w.walkTo(program.enterAt[p.vertex])
			w.enterPeak(p)
			w.cursor++
			if p.lane != graph.None {
				w.open = append(w.open, p)
			}
		}
	}
	for v := lowest; v != graph.None; v = w.tree.Parent[v] {
		if w.half { // all that is left ranks below every source
			w.cursor = program.leaveAt[v]
		}
		w.walkTo(program.leaveAt[v] + 1)
	}
}

// enter enters one vertex, whose ancestors must be in their frames.
func (w *worker) enter(v int32) {
	if p, isPeak := w.peakAt(v); isPeak {
		w.enterPeak(p)
	} else {
		w.cursor = w.program.enterAt[v]
		w.runOps(w.cursor + 1)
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
		w.entries = append(w.entries, stay)
	}
	w.one[0] = simd.Enter(simd.Ref(int(w.tree.Depth[p.vertex])), len(w.entries)-first)
	w.descent.Ops, w.descent.Arcs = w.one[:], w.entries[first:]
	w.sweep.Run(&w.descent)
}

// walkTo runs the fixed program up to the given op.
func (w *worker) walkTo(end int32) {
	for len(w.open) > 0 && w.program.leaveAt[w.open[len(w.open)-1].vertex] < end {
		source := w.open[len(w.open)-1]
		w.open = w.open[:len(w.open)-1]
		w.passCells(w.program.leaveAt[source.vertex])
		// A source's own traffic does not pass through it, so its load is cleared. A half sweep counts only
		// targets that rank above the source, so the lanes of this source and of higher ones send it nothing.
		w.sweep.Frames[w.tree.Depth[source.vertex]].Load[source.lane] = 0
		send := w.sweep.Send
		if w.half {
			clear(w.sweep.Send[source.lane:])
		}
		w.runOps(w.cursor + 1)
		w.sweep.Send = send
	}
	w.passCells(end)
}

// passCells runs the fixed program up to the given op, but for the cells that were handed over, and
// for subtrees that no lane gets into.
func (w *worker) passCells(end int32) {
	for ; len(w.handed) > 0 && w.cells[w.handed[0].cell].after <= end; w.handed = w.handed[1:] {
		c := &w.cells[w.handed[0].cell]
		w.runOps(c.at)
		w.merger.takeBack(&w.handed[0])
		w.cursor = c.after
	}
	w.program.gates.pass(&w.cursor, end, w.runOps, func(gate int) bool {
		return !w.sweep.Reaches(simd.Ref(w.tree.Height-1), w.program.gates[gate].entries)
	})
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
