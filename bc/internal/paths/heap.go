package paths

import "math"

// heap is a binary min-heap of vertices without decrease-key: callers skip stale entries. Keys
// are the bits of non-negative floats, which order alike and compare without branches.
type heap []entry

type entry struct {
	key    uint64
	vertex int32
}

func (h *heap) push(key float64, vertex int32) {
	*h = append(*h, entry{})
	h.raise(len(*h)-1, entry{math.Float64bits(key), vertex})
}

func (h heap) raise(hole int, item entry) {
	for hole > 0 {
		parent := (hole - 1) >> 1
		if h[parent].key <= item.key {
			break
		}
		h[hole] = h[parent]
		hole = parent
	}
	h[hole] = item
}

// pop sinks the hole to the bottom before it places the last entry, which then rarely has to rise.
func (h *heap) pop() (key float64, vertex int32) {
	items := *h
	top, last := items[0], len(items)-1
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		child += int((items[child+1].key - items[child].key) >> 63)
		items[hole] = items[child]
		hole = child
	}
	items.raise(hole, items[last])
	*h = items[:last]
	return math.Float64frombits(top.key), top.vertex
}
