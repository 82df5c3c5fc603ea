package sweep

import (
	"slices"
	"sort"

	"adaptivebc/bc/internal/halt"
)

// scoutFrom hands a group of sources over to the largest cells that hold none of them.
func (w *worker) scoutFrom(sources []int32) {
	lowest, highest := w.tree.Span(sources[0], sources[len(sources)-1])
	if w.half {
		lowest = sources[0]
	}
	risen := false
	w.deepest = -1
	number := int32(sort.Search(len(w.cells), func(i int) bool { return w.cells[i].vertex <= highest }))
	for int(number) < len(w.cells) && w.cells[number].vertex >= lowest {
		c := &w.cells[number]
		if i, _ := slices.BinarySearch(sources, c.lowest); i < len(sources) && sources[i] <= c.vertex || !w.merger.accepts(number) {
			number++
			continue
		}
		if !risen {
			w.rise(sources)
			risen = true
		}
		number = w.handOver(number, 0)
	}
	w.sweep.Abandon()
}

// scoutIn hands a group of a cell's merged lanes over to the largest cells inside it.
func (w *worker) scoutIn(outer int32) {
	top := w.tree.Depth[w.cells[outer].vertex]
	w.peaks, w.deepest = w.peaks[:0], -1
	for number := outer + 1; number < w.cells[outer].next; {
		if w.merger.accepts(number) {
			number = w.handOver(number, top)
		} else {
			number++
		}
	}
}

// handOver enters the ancestors of a cell from the depth top on, and hands the lanes over. It
// returns the next cell to look at.
func (w *worker) handOver(number, top int32) int32 {
	halt.Poll(w.ctx)
	c, t := &w.cells[number], w.tree
	bottom := t.Depth[c.vertex] - 1
	depth := bottom
	for v := t.Parent[c.vertex]; depth >= top && (depth > w.deepest || w.scouted[depth] != v); v, depth = t.Parent[v], depth-1 {
		w.scouted[depth] = v
	}
	for _, v := range w.scouted[depth+1 : bottom+1] {
		w.sweep.Abandon()
		w.enter(v)
	}
	w.sweep.Abandon()
	w.deepest = bottom
	if w.merger.handOver(number) {
		return c.next
	}
	return number + 1
}
