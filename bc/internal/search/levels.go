package search

import (
	"slices"

	"adaptivebc/bc/internal/halt"
	"adaptivebc/bc/internal/simd"
)

// traceLevels runs the breadth-first searches of a batch, all lanes level by level.
func (w *lanesWorker) traceLevels(sources []int32) {
	t := &w.trace
	for lane, source := range sources {
		w.seen[source] = 1 << lane
		t.visits = append(t.visits, simd.Visit{Vertex: source, Mask: 1 << lane})
	}
	for first, depth := 0, 1.0; first < len(t.visits) && depth <= w.problem.Ruler.Cutoff; depth++ {
		halt.Poll(w.ctx)
		end, firstStep := len(t.visits), len(t.steps)
		w.findSteps(t.visits[first:])
		w.takeSteps(t.steps[firstStep:])
		first = end
	}
}

// findSteps records the arcs that lead from a level to a vertex unseen in some lane. For now the
// steps hold the number of the arc in place of its head.
func (w *lanesWorker) findSteps(level []simd.Visit) {
	g, steps := w.graph, w.trace.steps
	for i := range level {
		visit := &level[i]
		heads := g.Neighbours(visit.Vertex)
		steps = slices.Grow(steps, len(heads))
		found := scan(heads, g.Start[visit.Vertex], visit.Mask, w.seen, steps[len(steps):cap(steps)])
		visit.Steps, steps = int32(found), steps[:len(steps)+found]
	}
	w.trace.steps = steps
}

func scan(heads []int32, firstArc int32, lanes uint32, seen []uint32, steps []simd.Step) (found int) {
	for a, head := range heads {
		mask := lanes &^ seen[head]
		steps[found] = simd.Step{Head: firstArc + int32(a), Mask: mask}
		found += nonZero(mask)
	}
	return found
}

// takeSteps appends the next level to the trace.
func (w *lanesWorker) takeSteps(steps []simd.Step) {
	t, heads, pending := &w.trace, w.graph.Head, w.pending
	if t.withEdges {
		for _, step := range steps {
			t.edges = append(t.edges, w.graph.Edge[step.Head])
		}
	}
	first := len(t.visits)
	t.visits = slices.Grow(t.visits, min(len(steps), len(pending))+1)
	level, size := t.visits[first:cap(t.visits)], 0
	for i, step := range steps {
		head := heads[step.Head]
		steps[i].Head, level[size].Vertex = head, head
		size += 1 - nonZero(pending[head])
		pending[head] |= step.Mask
	}
	if size*8 > len(pending) { // a wide level is cheap to list in the order of memory
		size = 0
		for v, mask := range pending {
			level[size].Vertex = int32(v)
			size += nonZero(mask)
		}
	}
	for i := range level[:size] {
		v := level[i].Vertex
		level[i] = simd.Visit{Vertex: v, Mask: pending[v]}
		w.seen[v] |= pending[v]
		pending[v] = 0
	}
	t.visits = t.visits[:first+size]
}
