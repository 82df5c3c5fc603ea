package lanes

import (
	"slices"

	"adaptivebc/bc/internal/simd"
)

// traceLevels runs the breadth-first searches of a batch. Each lane waits for as many levels as
// its source has a lead over the others. It reports whether the trace had room.
func (w *worker) traceLevels(batch int) bool {
	sources, targets := w.sourcesOf(batch, batch+1), w.sourcesOf(0, batch+1)
	var delays [simd.SearchLanes]int32
	if w.lead != nil {
		for lane, source := range sources {
			delays[lane] = w.lead[source]
		}
	}
	now, last := slices.Min(delays[:len(sources)]), slices.Max(delays[:len(sources)])
	w.front = w.front[:0]
	for ; (len(w.front) > 0 || now <= last) && (w.lead != nil || float64(now) < w.problem.TieRule.Cutoff); now++ {
		first := len(w.trace)
		if !w.reserve(2 * len(w.graph.Head)) { // A source can be on the front in other lanes.
			return false
		}
		for lane := 0; lane < len(sources) && now <= last; lane++ {
			if delays[lane] == now {
				w.trace = w.scan([]simd.Visit{w.begin(sources[lane], lane)}, w.trace)
			}
		}
		if len(w.trace) > first {
			w.fromSources = append(w.fromSources, span{first, len(w.trace)})
		}
		w.trace = w.scan(w.front, w.trace)
		w.advance(w.trace[first:])
		if w.members != nil {
			w.members.note(w.front, now+1, &delays)
		}
		if w.batchOf != nil {
			targets = w.unmet(targets, len(sources))
			if len(targets) == 0 {
				break
			}
		}
	}
	return true
}
