package lanes

// traceLevels runs the breadth-first searches of a batch. It reports whether the trace had room.
func (w *worker) traceLevels(batch int) bool {
	sources, targets := w.sourcesOf(batch, batch+1), w.sourcesOf(0, batch+1)
	w.begin(sources)
	for depth := 1; len(w.front) > 0 && float64(depth) <= w.problem.TieRule.Cutoff; depth++ {
		first := len(w.trace)
		if !w.reserve(len(w.graph.Head)) {
			return false
		}
		w.trace = w.scan(w.front, w.trace)
		if depth == 1 {
			w.fromSources = len(w.trace)
		}
		w.advance(w.trace[first:])
		if w.members != nil {
			w.members.note(w.front, depth)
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
